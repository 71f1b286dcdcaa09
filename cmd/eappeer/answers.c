#include "answers.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "auth/secret.h"
#include "auth/token.h"
#include "base/escape.h"
#include "base/log.h"
#include "base/program.h"
#include "base/text.h"
#include "base/tty.h"

enum {
	DROP_MAX = 10, /* passwords used elsewhere since we last answered */
	HOTP_CODES_MAX = 2, /* a server may want the next one, to get in step */
	SHOWN_BYTES = 200
};

static void
read_secret(struct answers *a)
{
	struct fault fault = {0};
	struct token_key key;
	struct stat file;
	const char *problem;

	if (strcmp(a->secret_path, "-") == 0)
		die(EXIT_USAGE, "-s -: stdin carries the packets; name a file");
	if (!text_secret(a->secret_path, a->secret, sizeof a->secret, &fault))
		die_fault(&fault);
	if (method_in(a->method, ANY_TOKEN) &&
	    (problem = token_key_parse(&key, a->secret)) != NULL)
		die(EXIT_USAGE, "%s: %s", a->secret_path, problem);
	if (stat(a->secret_path, &file) == 0 && S_ISREG(file.st_mode) &&
	    (file.st_mode & S_IROTH) != 0)
		log_event("world-readable file=%s", a->secret_path);
}

/* Chains can do without the file that was not asked for; HOTP cannot. */
static void
open_memory(struct answers *a)
{
	static char beside[PATH_MAX];
	const char *path = a->state_path;
	struct fault fault = {0};

	if (path == NULL) {
		snprintf(beside, sizeof beside, "%s.state", a->secret_path);
		path = beside;
	}
	a->has_memory = eap_memory_open(&a->memory, path, &fault);
	if (a->has_memory)
		return;
	if (a->state_path != NULL || a->memory.fd != -1)
		die_fault(&fault);
	if (a->method == METHOD_HOTP)
		die(EXIT_USAGE, "%s; name another file with -c", fault.text);
	log_event("no-memory cause=%s", fault.text);
}

void
answers_prepare(struct answers *a)
{
	if (a->secret_path != NULL) {
		read_secret(a);
	} else {
		const int terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);

		if (terminal == -1)
			die(EXIT_USAGE,
			    "there is no terminal to ask on; give -s secret-file");
		close(terminal);
	}
	if (method_in(a->method, ANY_OTP | ONLY(METHOD_HOTP)) &&
	    (a->secret_path != NULL || a->state_path != NULL))
		open_memory(a);
}

static bool
ask(const struct answers *a, const char *question, const char *shown,
    char answer[USER_SECRET_MAX + 1], struct fault *fault)
{
	char escaped[SHOWN_BYTES], prompt[SHOWN_BYTES + 64];

	escape_text(escaped, sizeof escaped, shown, strlen(shown));
	snprintf(prompt, sizeof prompt, "%s%s: ", question, escaped);
	if (!tty_ask_until(prompt, false, answer, USER_SECRET_MAX + 1,
		STDIN_FILENO, clock_now() + a->patience, fault))
		return false;
	secret_trim(answer);
	return true;
}

/*
 * pppd changes its challenge while a person types, but keeps the Identifier.
 * A new Identifier means that what was typed was wrong.
 */
static const char *
answer_md5(struct answers *a, uint8_t id, struct fault *fault)
{
	const bool is_known = a->secret_path != NULL ||
	    (a->secret[0] != '\0' && id == a->typed_for);

	a->typed_for = id;
	return is_known || ask(a, "Secret", "", a->secret, fault) ? a->secret
								  : NULL;
}

static unsigned
first_count(struct answers *a, const struct otp_challenge *asked,
    uint64_t remembered)
{
	for (size_t i = 0; i < a->seed_count; i++)
		if (strcmp(a->seeds[i].seed, asked->seed) == 0)
			return a->seeds[i].count;
	a->seeds[a->seed_count] = *asked;
	return a->seeds[a->seed_count++].count = (unsigned)remembered;
}

/* A low count gives away every password above it, so it must fall slowly. */
static const char *
admit_count(struct answers *a, const struct otp_challenge *asked,
    struct fault *fault)
{
	uint64_t lowest = asked->count;

	if (asked->count < a->floor)
		return "the count is under the floor; get new passwords, or see -f";
	if (a->seed_count == SEEDS_MAX)
		return "there were too many seeds";
	if (a->has_memory &&
	    !eap_memory_recall(&a->memory, asked->seed, &lowest, fault))
		return fault->text;
	const bool has_dropped = asked->count + DROP_MAX <
	    first_count(a, asked, lowest);
	if (!has_dropped && asked->count < lowest)
		lowest = asked->count;
	if (a->has_memory &&
	    !eap_memory_keep(&a->memory, asked->seed, lowest, fault))
		return fault->text;
	return has_dropped ? "the count fell by more than 10" : NULL;
}

static const char *
answer_otp(struct answers *a, const char *text, struct fault *fault)
{
	struct otp_challenge asked;
	const char *problem = otp_challenge_parse(&asked, text);
	uint64_t passwords[2];

	if (problem == NULL && asked.hash != method_hash(a->method))
		problem = "the hash is not that of -m";
	if (problem == NULL)
		problem = admit_count(a, &asked, fault);
	if (problem != NULL) {
		log_event("declined challenge=%s cause=%s", text, problem);
		return NULL;
	}
	if (a->secret_path == NULL &&
	    !ask(a, "Pass phrase or password for ", text, a->secret, fault))
		return NULL;
	if (a->secret_path != NULL || otp_readings(a->secret, passwords) == 0)
		passwords[0] = otp_compute(&asked, a->secret);
	return a->in_hex ? otp_to_hex(a->text, passwords[0])
			 : otp_to_words(a->text, passwords[0]);
}

static const char *
answer_token(struct answers *a, struct fault *fault)
{
	uint64_t counter = 0;
	struct token_key key;

	/* More would stock a false server, or outrun a true one's window. */
	if (a->method == METHOD_HOTP && a->codes_given++ >= HOTP_CODES_MAX) {
		log_event("declined cause=%s", "two codes were not enough");
		return NULL;
	}
	if (a->method == METHOD_TOTP)
		counter = (uint64_t)(clock_date() / SECOND) /
		    TOKEN_STEP_SECONDS;
	else if (!eap_memory_recall(&a->memory, EAP_MEMORY_HOTP, &counter,
		     fault) ||
	    !eap_memory_keep(&a->memory, EAP_MEMORY_HOTP, counter + 1, fault))
		return NULL;
	token_key_parse(&key, a->secret);
	token_code(a->text, &key, counter);
	explicit_bzero(&key, sizeof key);
	return a->text;
}

const char *
answers_find(struct answers *a, const struct eap_packet *request,
    struct fault *fault)
{
	char text[SHOWN_BYTES];

	if (a->method == METHOD_MD5)
		return answer_md5(a, eap_id(request), fault);
	eap_text(request, text, sizeof text);
	if (method_in(a->method, ANY_OTP))
		return answer_otp(a, text, fault);
	/* Say who is asking, lest the prompt pass for one of the system's. */
	if (a->secret_path == NULL)
		return ask(a, "The far end asks: ", text, a->text, fault)
		    ? a->text
		    : NULL;
	return method_in(a->method, ANY_TOKEN) ? answer_token(a, fault)
					       : a->secret;
}
