/* The text reader, and all that takes a word from it. */
#include <string.h>

#include "base/escape.h"
#include "base/net.h"
#include "base/number.h"
#include "base/text.h"
#include "base/utf8.h"
#include "fuzz.h"

static void
take_word(const char *word)
{
	const size_t length = strlen(word);
	struct fault fault = {0};
	char escaped[32];

	for (size_t at = 0, n; at < length; at += n) {
		n = utf8_decode(word + at, length - at, &(uint32_t){0});
		REQUIRE(n > 0);
	}
	REQUIRE(escape_value(escaped, sizeof escaped, word, length) ==
	    strcspn(escaped, "\t\r\n\x1b"));
	number_parse(word, 0, UINT64_MAX, &(uint64_t){0});
	duration_parse(word, &(millis){0});
	endpoint_parse(&(struct endpoint){0}, word, "1", &fault);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct text text;
	struct fault fault = {0};
	char *words[16];
	size_t count;

	text_from_memory(&text, "fuzz", data, size, &fault);
	while ((count = text_words(&text, words, COUNT_OF(words))) > 0)
		while (count > 0)
			take_word(words[--count]);
	return 0;
}
