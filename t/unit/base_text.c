#include "base/decoder.h"
#include "base/text.h"
#include "base/words.h"
#include "unit.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static struct text text;
static struct fault fault;

static void
start(const char *bytes, size_t length)
{
	fault = (struct fault){0};
	text_from_memory(&text, "file", bytes, length, &fault);
}

static void
every_saved_form_reads_alike(void)
{
	static const struct {
		const char *bytes;
		size_t length;
	} forms[] = {
	    {BYTES("z\xc3\xa9\n\xe2\x82\xac\n")},
	    {BYTES("\xef\xbb\xbfz\xc3\xa9\r\n\xe2\x82\xac")},
	    {BYTES("z\xe9\r\x80\r\x1a")},
	    {BYTES("\xff\xfez\0\xe9\0\r\0\n\0\xac\x20")},
	    {BYTES("\xfe\xff\0z\0\xe9\0\n\x20\xac\0\n")},
	    {BYTES("z\0\xe9\0\n\0\xac\x20")},
	};

	for (size_t i = 0; i < COUNT_OF(forms); i++) {
		start(forms[i].bytes, forms[i].length);
		CHECK_STRING(text_line(&text), "z\xc3\xa9");
		CHECK_STRING(text_line(&text), "\xe2\x82\xac");
		CHECK(text_line(&text) == NULL);
		CHECK(text_close(&text));
	}
}

static void
what_is_not_text_is_named_with_its_line(void)
{
	static char long_line[TEXT_LINE_MAX + 1];

	start(BYTES("one\ntw\0o\n"));
	CHECK_STRING(text_line(&text), "one");
	CHECK(text_line(&text) == NULL);
	CHECK_STRING(fault.text,
	    "file:2: a NUL byte: this is not text in UTF-8, UTF-16 or Latin-1");

	start(BYTES("\xff\xfez\0y"));
	CHECK(text_line(&text) == NULL);
	CHECK_STRING(fault.text, "file:1: its UTF-16 is cut short");

	memset(long_line, 'x', sizeof long_line);
	start(long_line, TEXT_LINE_MAX);
	CHECK(text_line(&text) != NULL);
	start(long_line, TEXT_LINE_MAX + 1);
	CHECK(text_line(&text) == NULL);
	CHECK_STRING(fault.text, "file:1: the line is over 16384 bytes");
}

static size_t
decode_in_steps(const char *in, size_t length, size_t step, char *out)
{
	struct decoder decoder = {0};
	const char *at = in;
	size_t written = 0;

	for (size_t given = step; given < length; given += step)
		written +=
		    decode(&decoder, &at, in + given, false, out + written);
	return written +
	    decode(&decoder, &at, in + length, true, out + written);
}

static void
any_split_decodes_alike(void)
{
	static const char alphabet[] =
	    "aaaaaaaaaaaa\r\n\n\t\xc3\xa9\xe2\x82\xff\xfe\xd8\xdc";
	char in[100], whole[300], split[300];

	for (int round = 0; round < 20000; round++) {
		for (size_t i = 0; i < sizeof in; i++)
			in[i] = alphabet[seeded_below(sizeof alphabet - 1)];
		const size_t want =
		    decode_in_steps(in, sizeof in, sizeof in, whole);
		const size_t got =
		    decode_in_steps(in, sizeof in, 1 + seeded_below(20), split);
		CHECK_BYTES(split, got, whole, want);
	}
}

static void
words_are_split_and_unquoted(void)
{
	char *words[5];

	start(BYTES(
	    "# none\n\n a\xc2\xa0\"b c\" 'd\\' e\\ f#g \"\" # h\n\"open\n"));
	if (CHECK_NUMBER(text_words(&text, words, 5), 5)) {
		CHECK_STRING(words[0], "a");
		CHECK_STRING(words[1], "b c");
		CHECK_STRING(words[2], "d\\");
		CHECK_STRING(words[3], "e f#g");
		CHECK_STRING(words[4], "");
	}
	CHECK_NUMBER(text_words(&text, words, 5), 0);
	CHECK_STRING(fault.text, "file:4: a quote is not closed");
	CHECK_STRING(words_trim((char[]){" \ta b\xc2\xa0 "}), "a b");
}

int
main(void)
{
	RUN(every_saved_form_reads_alike);
	RUN(what_is_not_text_is_named_with_its_line);
	RUN(any_split_decodes_alike);
	RUN(words_are_split_and_unquoted);
	return finish();
}
