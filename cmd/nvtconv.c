/* Converts text to EBCDIC and back. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>

#include "base/log.h"
#include "base/program.h"
#include "nvt/convert.h"

/* Input and output both stay in the processor's second-level cache. */
enum { READ_BYTES = 128 * 1024 };

static const struct program program = {
    "nvtconv",
    "-e | -a [-ks] [-T rfc452|cp037|cp1047] [-r length] [file]",
    "Converts UTF-8 text to EBCDIC, or back. LF is EBCDIC NL (15).\n"
    "\n"
    "  -e         to EBCDIC\n"
    "  -a         from EBCDIC\n"
    "  -T table   the code table (rfc452)\n"
    "  -r length  a line is a record of that length, padded with blanks\n"
    "  -k         with -a and -r, keep the blanks that end a record\n"
    "  -s         put SUB for what the table lacks, report it, and go on\n",
};

static struct nvt_conversion
read_options(struct arguments *arguments)
{
	struct nvt_conversion how = {.name = "stdin"};
	bool from_ebcdic = false;
	int letter;

	while ((letter = option_next(arguments, "eaT:r:ks")) != 0) {
		how.to_ebcdic |= letter == 'e';
		from_ebcdic |= letter == 'a';
		how.keep_blanks |= letter == 'k';
		how.substitute |= letter == 's';
		if (letter == 'r')
			how.record =
			    (size_t)option_number(arguments, 1, NVT_RECORD_MAX);
		if (letter == 'T' &&
		    !nvt_table_named(arguments->value, &how.table))
			die_usage("-T %s: no such table", arguments->value);
	}
	if (how.to_ebcdic == from_ebcdic)
		die_usage("give one of -e and -a");
	return how;
}

static void
write_out(const uint8_t *bytes, size_t length)
{
	while (length > 0) {
		const size_t n =
		    allwrite(STDOUT_FILENO, (const char *)bytes, length);

		if (n < length &&
		    (errno != EAGAIN ||
			!wait_for(STDOUT_FILENO, POLLOUT, NEVER)))
			die_system("cannot write to standard output");
		bytes += n;
		length -= n;
	}
}

static size_t
read_in(int fd, const char *name, uint8_t *into)
{
	ssize_t n;

	while ((n = fd_read(fd, (char *)into, READ_BYTES)) == -1)
		if (errno != EAGAIN || !wait_for(fd, POLLIN, NEVER))
			die_system("cannot read %s", name);
	return (size_t)n;
}

/* Converts and writes all that it can, and returns where it stopped. */
static const uint8_t *
convert(struct nvt_converter *converter, const uint8_t *in, const uint8_t *end,
    bool last)
{
	static _Alignas(64) uint8_t out[NVT_CONVERT_ROOM + READ_BYTES];
	struct fault fault = {0};

	for (;;) {
		struct nvt_span span = {in, end, out, out + sizeof out};
		const bool converted =
		    nvt_convert(converter, &span, last, &fault);

		write_out(out, (size_t)(span.out - out));
		if (!converted)
			die_fault(&fault);
		if (span.in == in || span.in == end)
			return span.in;
		in = span.in;
	}
}

static void
filter(struct nvt_converter *converter, int fd)
{
	static _Alignas(64) uint8_t in[NVT_CONVERT_ROOM + READ_BYTES];
	size_t kept = 0, n;

	do {
		n = read_in(fd, converter->how.name, in + kept);
		const uint8_t *end = in + kept + n;
		const uint8_t *rest = convert(converter, in, end, n == 0);

		kept = (size_t)(end - rest);
		memmove(in, rest, kept);
	} while (n > 0);
}

int
main(int argc, char **argv)
{
	struct arguments arguments;
	struct nvt_converter converter;
	int fd = STDIN_FILENO;

	program_start(&program, &arguments, argc, argv);
	struct nvt_conversion how = read_options(&arguments);
	const char *path = operand_next(&arguments);
	operands_end(&arguments);
	if (path != NULL && strcmp(path, "-") != 0) {
		how.name = path;
		if ((fd = open(path, O_RDONLY)) == -1)
			die(EXIT_USAGE, "cannot open %s: %s", path,
			    strerror(errno));
	}

	nvt_convert_start(&converter, &how);
	filter(&converter, fd);
	if (converter.substituted > 0)
		log_message("%s; wrote SUB, %" PRIu64 " in all",
		    converter.first_substituted.text, converter.substituted);
	return EXIT_DONE;
}
