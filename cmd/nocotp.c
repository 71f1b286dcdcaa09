#include <stdio.h>
#include <string.h>

#include "auth/otp.h"
#include "auth/secret.h"
#include "base/program.h"

static const struct program program = {"nocotp",
    "[-x] [-n number] challenge ...",
    "Answers a challenge such as `otp-md5 99 ke1234` or `s/key 99 ke1234` with six\n"
    "words. The pass phrase is read on stdin, or asked for.\n"
    "\n"
    "  -x         print hex instead\n"
    "  -n number  list that many, each after its count, to print and carry\n"};

/* The challenge may be one argument or several. */
static void
read_challenge(struct otp_challenge *challenge, struct arguments *arguments)
{
	const char *word = operand_required(arguments, "challenge");
	char text[256] = "";

	for (; word != NULL; word = operand_next(arguments)) {
		const size_t length = strlen(text);

		snprintf(text + length, sizeof text - length, "%s%s",
		    length > 0 ? " " : "", word);
	}
	const char *problem = otp_challenge_parse(challenge, text);
	if (problem != NULL)
		die(EXIT_USAGE, "challenge \"%s\": %s", text, problem);
}

static void
print_password(uint64_t password, bool in_hex)
{
	char text[OTP_WORDS_BYTES];

	puts(
	    in_hex ? otp_to_hex(text, password) : otp_to_words(text, password));
}

/* In the order of use, which is the reverse of the order of making. */
static void
print_list(struct otp_challenge lowest, unsigned number, const char *phrase,
    bool in_hex)
{
	static uint64_t passwords[OTP_COUNT_MAX + 1];
	const unsigned top = lowest.count;

	lowest.count = top >= number ? top + 1 - number : 0;
	passwords[lowest.count] = otp_compute(&lowest, phrase);
	for (unsigned count = lowest.count; count < top; count++)
		passwords[count + 1] = otp_step(lowest.hash, passwords[count]);
	for (unsigned count = top + 1; count-- > lowest.count;) {
		printf("%u\t", count);
		print_password(passwords[count], in_hex);
	}
}

int
main(int argc, char **argv)
{
	char phrase[USER_SECRET_MAX + 1];
	struct otp_challenge challenge;
	struct arguments arguments;
	struct fault fault = {0};
	unsigned number = 0;
	bool in_hex = false;

	program_start(&program, &arguments, argc, argv);
	for (int letter; (letter = option_next(&arguments, "xn:")) != 0;)
		if (letter == 'x')
			in_hex = true;
		else
			number = (unsigned)option_number(&arguments, 1,
			    OTP_COUNT_MAX + 1);
	read_challenge(&challenge, &arguments);
	if (!secret_read("Pass phrase: ", phrase, &fault))
		die_fault(&fault);
	if (phrase[0] == '\0')
		die(EXIT_USAGE, "the pass phrase is empty; give it on stdin");
	if (number > 0)
		print_list(challenge, number, phrase, in_hex);
	else
		print_password(otp_compute(&challenge, phrase), in_hex);
	explicit_bzero(phrase, sizeof phrase);
	return program_finish(EXIT_DONE);
}
