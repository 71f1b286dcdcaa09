/* Our regular expressions, held against the C library's. */
#include <regex.h>

#include "nvt/pattern.h"
#include "unit.h"

#define ANY_OF(choices) (choices)[seeded_below(COUNT_OF(choices))]

/* musl miscounts nested {m,n}, so the library gets each count spelt out. */
static char pattern[16384], spelt[65536];

static void
add(const char *text)
{
	strncat(pattern, text, sizeof pattern - 1 - strlen(pattern));
	strncat(spelt, text, sizeof spelt - 1 - strlen(spelt));
}

/* In the spelling, an x stands for the atom that `spelt` has from `start`. */
static void
add_count(const char *count, const char *spelling, size_t start)
{
	const size_t length = strlen(spelt) - start;
	char *end = spelt + start + length;

	strncat(pattern, count, sizeof pattern - 1 - strlen(pattern));
	for (; *spelling != '\0'; spelling++)
		end = *spelling == 'x' ? mempcpy(end, spelt + start, length)
				       : mempcpy(end, spelling, 1);
	*end = '\0';
}

/* No anchor is in a group, nor $ before |: the libraries slip on those. */
static void
add_pieces(unsigned depth) /* NOLINT(misc-no-recursion) */
{
	static const char *const atoms[] = {"a", "b", "c", " ", "#", "-", ".",
	    "\\.", "\\(", "[ab]", "[^a]", "[a-c]", "[]a]", "[^]b]", "[#-]",
	    "[[:alpha:]]", "[^[:space:]]", "[[:digit:][:punct:]]"};
	static const char *const counts[][2] = {{"", ""}, {"", ""}, {"", ""},
	    {"*", "*"}, {"+", "+"}, {"?", "?"}, {"{2}", "x"}, {"{2,}", "x+"},
	    {"{0,2}", "?x?"}, {"{1,3}", "x?x?"}};

	if (depth == 0 && seeded_below(3) == 0)
		add("^");
	for (size_t n = 1 + seeded_below(3); n > 0; n--) {
		const char *const *count = ANY_OF(counts);
		const size_t start = strlen(spelt);

		if (depth < 2 && seeded_below(3) == 0) {
			add("(");
			add_pieces(depth + 1);
			add(")");
		} else {
			add(ANY_OF(atoms));
		}
		add_count(count[0], count[1], start);
	}
	if (depth == 0 && seeded_below(3) == 0) {
		add("$");
	} else if (seeded_below(4) == 0) {
		add("|");
		add_pieces(depth);
	}
}

static bool
agrees(const regex_t *theirs, size_t *matched)
{
	static const char letters[] = "aaabbc #-.(]1";
	char line[12] = "";

	for (size_t n = seeded_below(sizeof line); n > 0; n--)
		line[n - 1] = letters[seeded_below(sizeof letters - 1)];
	const bool wanted = regexec(theirs, line, 0, NULL, 0) == 0;
	*matched += wanted;
	if (CHECK_NUMBER(nvt_pattern_matches(pattern, line), wanted))
		return true;
	printf("#   /%s/ on \"%s\"\n", pattern, line);
	return false;
}

static void
random_patterns_agree_with_regexec(void)
{
	enum { PATTERNS = 3000, LINES = 20 };
	size_t matched = 0;

	for (size_t i = 0; i < PATTERNS; i++) {
		regex_t theirs;

		pattern[0] = spelt[0] = '\0';
		add_pieces(0);
		if (!CHECK(nvt_pattern_problem(pattern) == NULL) ||
		    !CHECK_NUMBER(
			regcomp(&theirs, spelt, REG_EXTENDED | REG_NOSUB), 0))
			return;
		for (size_t n = 0; n < LINES && agrees(&theirs, &matched); n++)
			continue;
		regfree(&theirs);
	}
	CHECK(matched > PATTERNS * LINES / 5);
	CHECK(matched < PATTERNS * LINES * 4 / 5);
}

static void
what_random_patterns_leave_out(void)
{
	static const struct {
		const char *pattern, *yes, *no;
	} cases[] = {
	    {"^\\w+\\d\\s\\S\\D\\W$", "r_1 xy#", "r_x xy#"},
	    {"\\bexit\\b", "a;exit", "exited"},
	    {"^READY\\n", "READY\n", "READY"},
	    {"a\\tb", "a\tb", "atb"},
	    {"^.[é-ë]❯ $", "ñê❯ ", "ñe❯ "},
	    {"^(a?$|b?)#", "#", "a#"},
	    {"(^a|b)+c$", "abc", "xac"},
	    {"^a(|b)c{0}$", "a", "ac"},
	    {"^[[.-.][=a=]]+?)", "-a)", "b)"},
	    {"R1\\>", "R1>", "R1"},
	    {"^[\\]$", "\\", "]"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		CHECK(nvt_pattern_problem(cases[i].pattern) == NULL);
		CHECK(nvt_pattern_matches(cases[i].pattern, cases[i].yes));
		CHECK(!nvt_pattern_matches(cases[i].pattern, cases[i].no));
	}
	CHECK(nvt_pattern_matches_any_case("login:", "LogIn:"));
	CHECK(!nvt_pattern_matches("login:", "LogIn:"));
}

static void
mistakes_are_refused(void)
{
	static const char *const wrong[] = {"(", "(a", "[", "[a", "[]", "[z-a]",
	    "[[:nope:]]", "[[.ab.]]", "*a", "a|+", "a{", "a{2,1}", "a{256}",
	    "\\", "\\1", "(((((((((a)))))))))"};

	for (size_t i = 0; i < COUNT_OF(wrong); i++)
		if (!CHECK(nvt_pattern_problem(wrong[i]) != NULL))
			printf("#   /%s/\n", wrong[i]);
}

/* A matcher that backtracks would not finish. */
static void
a_long_line_cannot_stall_it(void)
{
	char line[NVT_PATTERN_LINE_MAX + 1] = "";

	memset(line, 'a', sizeof line - 1);
	CHECK(!nvt_pattern_matches("^(a+)+b", line));
	CHECK(nvt_pattern_matches("^(a|aa)*$", line));
	CHECK(nvt_pattern_matches("^(a{255}){2}a$", line));
}

int
main(void)
{
	RUN(random_patterns_agree_with_regexec);
	RUN(what_random_patterns_leave_out);
	RUN(mistakes_are_refused);
	RUN(a_long_line_cannot_stall_it);
	return finish();
}
