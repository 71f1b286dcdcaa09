/* Patterns, against the C library's reading of them. */
#include <fnmatch.h>

#include "base/glob.h"
#include "unit.h"

static void
append_some(char *out, const char *const *pieces, size_t count)
{
	*out = '\0';
	for (size_t left = seeded_below(6); left > 0; left--)
		out = stpcpy(out, pieces[seeded_below(count)]);
}

static void
it_agrees_with_fnmatch(void)
{
	static const char *const elements[] = {"*", "*", "?", "a", "b", "/",
	    "]", "\\*", "\\[", "[ab]", "[!a]", "[^b]", "[a-c]", "[]a]", "[a-]"};
	static const char *const letters[] = {"a", "a", "b", "c", "/", "*", "[",
	    "]", "-"};
	char pattern[64], text[64];
	size_t matches = 0;

	for (int round = 0; round < 200000; round++) {
		append_some(pattern, elements, COUNT_OF(elements));
		append_some(text, letters, COUNT_OF(letters));
		const bool wanted = fnmatch(pattern, text, 0) == 0;
		if (!CHECK(glob_matches(pattern, text) == wanted)) {
			printf("# %s on %s\n", pattern, text);
			return;
		}
		matches += wanted;
	}
	CHECK(matches > 10000);
}

static void
it_takes_whole_characters_and_open_sets(void)
{
	CHECK(glob_matches("d?bit", "débit"));
	CHECK(glob_matches("*[à-ï]bit", "débit"));
	CHECK(!glob_matches("d??bit", "débit"));
	CHECK(glob_matches("eth[0", "eth[0"));
	CHECK(glob_matches("[a-", "[a-"));
	CHECK(glob_matches("a\\", "a\\"));
}

int
main(void)
{
	RUN(it_agrees_with_fnmatch);
	RUN(it_takes_whole_characters_and_open_sets);
	return finish();
}
