/* The grammar of the pagers file; see snpp-pagers(5). */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "snpp/directory.h"
#include "snpp/split.h"

enum { WORDS_MAX = 128, JOBS_MAX = 256 };

enum {
	OF_PAGER = 1 << SNPP_ENTRY_PAGER,
	OF_GROUP = 1 << SNPP_ENTRY_GROUP,
	OF_ROUTE = 1 << SNPP_ENTRY_ROUTE
};

static bool
set_route(struct snpp_entry *entry, const char *value)
{
	entry->route_name = value;
	return true;
}

static bool
set_address(struct snpp_entry *entry, const char *value)
{
	entry->address = value;
	return true;
}

static bool
set_fallback(struct snpp_entry *entry, const char *value)
{
	entry->fallback = value;
	return true;
}

static bool
set_pin(struct snpp_entry *entry, const char *value)
{
	entry->pin = value;
	return snpp_name_valid(value);
}

static bool
set_two_way(struct snpp_entry *entry, const char *value)
{
	entry->one_way = strcasecmp(value, "no") == 0;
	return entry->one_way || strcasecmp(value, "yes") == 0;
}

static bool
set_length(struct snpp_entry *entry, const char *value)
{
	uint64_t length = 0;

	number_parse(value, SNPP_SPLIT_LENGTH_MIN, SNPP_TEXT_MAX, &length);
	entry->length = (size_t)length;
	return length > 0;
}

static bool
parse_time(const char *value, millis *time)
{
	return duration_parse(value, time) && *time > 0 &&
	    *time <= 365 * SNPP_DAY;
}

static bool
set_limit(struct snpp_entry *entry, const char *value)
{
	char *slash;
	const unsigned long pages = strtoul(value, &slash, 10);

	entry->limit.pages = pages;
	return pages > 0 && pages <= SNPP_LIMIT_PAGES_MAX && *slash == '/' &&
	    parse_time(slash + 1, &entry->limit.window) &&
	    entry->limit.window <= SNPP_LIMIT_WINDOW_MAX;
}

static bool
set_timeout(struct snpp_entry *entry, const char *value)
{
	return parse_time(value, &entry->route.timeout);
}

static bool
set_retry(struct snpp_entry *entry, const char *value)
{
	return parse_time(value, &entry->route.retry);
}

static bool
set_jobs(struct snpp_entry *entry, const char *value)
{
	uint64_t jobs = 0;

	number_parse(value, 1, JOBS_MAX, &jobs);
	entry->route.jobs = (unsigned)jobs;
	return jobs > 0;
}

static const struct setting {
	const char *key;
	unsigned kinds;
	bool (*set)(struct snpp_entry *, const char *value);
	const char *wanted;
} settings[] = {
    {"route=", OF_PAGER, set_route, "a route's name"},
    {"address=", OF_PAGER, set_address, "an address"},
    {"fallback=", OF_PAGER, set_fallback, "another pager's name"},
    {"length=", OF_PAGER, set_length, "a number from 16 to 16384"},
    {"limit=", OF_PAGER, set_limit,
	"up to 1000 pages in up to a week, as in 10/1h"},
    {"pin=", OF_PAGER | OF_GROUP, set_pin, "one word of up to 64 bytes"},
    {"twoway=", OF_PAGER | OF_GROUP, set_two_way, "yes or no"},
    {"timeout=", OF_ROUTE, set_timeout, "a time such as 30s or 2m"},
    {"retry=", OF_ROUTE, set_retry, "a time such as 30m or 4h"},
    {"jobs=", OF_ROUTE, set_jobs, "a number from 1 to 256"},
};

static bool
is_setting(const char *word)
{
	return word[strcspn(word, "=/")] == '=';
}

/* `seen` has a bit for each setting that the line has had. */
static bool
apply_setting(struct text *text, struct snpp_entry *entry, const char *word,
    unsigned *seen)
{
	const int length = (int)strcspn(word, "=") + 1;
	char known[128] = "", *end = known;

	for (size_t i = 0; i < COUNT_OF(settings); i++) {
		const struct setting *setting = &settings[i];

		if ((setting->kinds & 1U << entry->kind) == 0)
			continue;
		end = stpcpy(stpcpy(end, " "), setting->key);
		if (strncasecmp(word, setting->key, (size_t)length) != 0)
			continue;
		if (*seen & 1U << i)
			return text_mistake(text, "%s is given twice",
			    setting->key);
		*seen |= 1U << i;
		return (word[length] && setting->set(entry, word + length)) ||
		    text_mistake(text, "%s needs %s", setting->key,
			setting->wanted);
	}
	return text_mistake(text, "unknown setting %.*s; this line takes%s",
	    length, word, known);
}

static bool
parse_pager(struct text *text, struct snpp_entry *entry, const char **words)
{
	for (unsigned seen = 0; *words != NULL; words++)
		if (!apply_setting(text, entry, *words, &seen))
			return false;
	return true;
}

static bool
parse_group(struct text *text, struct snpp_entry *entry, const char **words)
{
	size_t count = 0;
	unsigned seen = 0;

	for (size_t i = 0; words[i] != NULL; i++)
		if (!is_setting(words[i]))
			words[count++] = words[i];
		else if (!apply_setting(text, entry, words[i], &seen))
			return false;
	words[count] = NULL;
	entry->members = words;
	return count > 0 || text_mistake(text, "the group has no members");
}

static bool
parse_rota(struct text *text, struct snpp_entry *entry, const char **words)
{
	if (!snpp_shift_parse_days(&entry->shift, words[0]))
		return text_mistake(text,
		    "%s: not days such as mon-fri, sat,sun or daily", words[0]);
	if (!snpp_shift_parse_hours(&entry->shift, words[1]))
		return text_mistake(text,
		    "%s: not hours such as 9-17, 22:30-06:00 or 0-24",
		    words[1]);
	entry->members = words + 2;
	return true;
}

static bool
parse_route(struct text *text, struct snpp_entry *entry, const char **words)
{
	for (unsigned seen = 0; *words != NULL && is_setting(*words); words++)
		if (!apply_setting(text, entry, *words, &seen))
			return false;
	entry->route.name = entry->name;
	entry->route.argv = words;
	return *words != NULL || text_mistake(text, "the route has no program");
}

static bool
parse_escalation(struct text *text, struct snpp_entry *entry,
    const char **words)
{
	if (strcasecmp(words[0], "after") != 0 ||
	    strcasecmp(words[2], "to") != 0 || words[4] != NULL)
		return text_mistake(text,
		    "write: escalate name after time to name");
	entry->escalate_to = words[3];
	return parse_time(words[1], &entry->escalate_after) ||
	    text_mistake(text, "%s: not a time such as 90s or 10m", words[1]);
}

/* A parser gets the words after the name. */
static const struct {
	const char *keyword, *form;
	size_t least_words;
	bool (*parse)(struct text *, struct snpp_entry *, const char **words);
} grammar[] = {
    [SNPP_ENTRY_PAGER] = {"pager", "name [setting ...]", 2, parse_pager},
    [SNPP_ENTRY_GROUP] = {"group", "name member ...", 3, parse_group},
    [SNPP_ENTRY_ROTA] = {"rota", "name days hours member ...", 5, parse_rota},
    [SNPP_ENTRY_ROUTE] = {"route", "name [setting ...] program [arg ...]", 3,
	parse_route},
    [SNPP_ENTRY_ESCALATION] = {"escalate", "name after time to name", 6,
	parse_escalation},
};

/* One allocation: the list, which ends in NULL, and then the strings. */
static const char **
copy_words(char *const *words, size_t count)
{
	size_t size = (count + 1) * sizeof(char *);

	for (size_t i = 0; i < count; i++)
		size += strlen(words[i]) + 1;
	const char **copy = malloc(size);
	if (copy == NULL)
		return NULL;
	char *at = (char *)(copy + count + 1);
	for (size_t i = 0; i < count; i++) {
		copy[i] = at;
		at = stpcpy(at, words[i]) + 1;
	}
	copy[count] = NULL;
	return copy;
}

static struct snpp_entry *
new_entry(struct snpp_directory *directory)
{
	const size_t count = directory->count;

	/* The array doubles, so it is full at each power of two. */
	if ((count & (count - 1)) == 0) {
		struct snpp_entry *entries = reallocarray(directory->entries,
		    count > 0 ? 2 * count : 1, sizeof *entries);

		if (entries == NULL)
			return NULL;
		directory->entries = entries;
	}
	return &directory->entries[directory->count++];
}

static bool
read_line(struct snpp_directory *directory, struct text *text,
    char *const *words, size_t count)
{
	size_t kind = 0;

	while (strcasecmp(words[0], grammar[kind].keyword) != 0)
		if (++kind == COUNT_OF(grammar))
			return text_mistake(text,
			    "%s: not route, pager, group, rota or escalate",
			    words[0]);
	if (count < grammar[kind].least_words || is_setting(words[1]))
		return text_mistake(text, "write: %s %s", grammar[kind].keyword,
		    grammar[kind].form);
	if (!snpp_name_valid(words[1]))
		return text_mistake(text,
		    "%s: a name is one word of up to %d bytes", words[1],
		    SNPP_NAME_MAX);

	const char **copy = copy_words(words, count);
	struct snpp_entry *entry = copy ? new_entry(directory) : NULL;
	if (entry == NULL) {
		free(copy);
		return fault_system(text->fault, "cannot read %s", text->name);
	}
	*entry = (struct snpp_entry){.kind = (enum snpp_entry_kind)kind,
	    .name = copy[1],
	    .line = text->line,
	    .words = copy,
	    .route = {.timeout = directory->default_route.timeout,
		.jobs = SNPP_ROUTE_JOBS}};
	return grammar[kind].parse(text, entry, copy + 2);
}

bool
snpp_directory_read(struct snpp_directory *directory, struct text *text)
{
	char *words[WORDS_MAX];
	size_t count;

	directory->has_file = true;
	while ((count = text_words(text, words, WORDS_MAX)) > 0)
		if (!read_line(directory, text, words, count))
			break;
	return text_close(text) && snpp_directory_link(directory, text);
}

bool
snpp_directory_load(struct snpp_directory *directory, const char *path,
    struct fault *fault)
{
	static struct text text;

	return text_open(&text, path, fault) &&
	    snpp_directory_read(directory, &text);
}

void
snpp_directory_free(struct snpp_directory *directory)
{
	while (directory->count > 0)
		free(directory->entries[--directory->count].words);
	free(directory->entries);
	directory->entries = NULL;
}
