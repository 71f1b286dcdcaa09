#include "opstat/poll_state.h"

#include <string.h>

#include <skalibs/uint64.h>

#include "base/number.h"

enum { HEAD_NUMBERS = 4, WORDS = 1 + HEAD_NUMBERS + 2 * POLL_COUNTERS };

static const char magic[] = "opstat-poll", version[] = "1";

static bool
parse_record(char **words, struct poll_record *record)
{
	uint64_t bits;

	if (strlen(words[0]) >= sizeof record->name)
		return false;
	memcpy(record->name, words[0], strlen(words[0]) + 1);
	if (!number_parse(words[1], 0, UINT32_MAX, &record->index) ||
	    !number_parse(words[2], 0, SAMPLE_TIME_MAX, &record->time) ||
	    !number_parse(words[3], 0, UINT32_MAX, &record->uptime) ||
	    !number_parse(words[4], 0, UINT64_MAX, &record->era))
		return false;
	words += 1 + HEAD_NUMBERS;
	for (size_t i = 0; i < POLL_COUNTERS; i++, words += 2) {
		if (!number_parse(words[0], 0, 64, &bits) || bits % 32 != 0 ||
		    !number_parse(words[1], 0, UINT64_MAX, &record->values[i]))
			return false;
		record->bits[i] = (uint8_t)bits;
	}
	return true;
}

static bool
read_records(struct text *text, genalloc *records)
{
	char *words[WORDS];
	size_t count;

	while ((count = text_words(text, words, WORDS)) == WORDS) {
		struct poll_record record = {0};

		if (!parse_record(words, &record))
			break;
		if (!genalloc_append(struct poll_record, records, &record))
			return fault_system(text->fault, "cannot hold %s",
			    text->name);
	}
	/* Without the last line, the last number could be cut short. */
	return (count == 1 && strcmp(words[0], "end") == 0) ||
	    text_mistake(text, "the readings are damaged");
}

enum poll_state_result
poll_state_read(struct text *text, genalloc *records)
{
	char *words[WORDS];

	if (text_words(text, words, WORDS) < 2 ||
	    strcmp(words[0], magic) != 0) {
		text_mistake(text, "these are not a poll's readings");
		return POLL_STATE_DAMAGED;
	}
	if (strcmp(words[1], version) != 0) {
		text_mistake(text,
		    "version %s is unknown; this program reads %s", words[1],
		    version);
		return POLL_STATE_UNKNOWN_VERSION;
	}
	if (!read_records(text, records)) {
		genalloc_setlen(struct poll_record, records, 0);
		return POLL_STATE_DAMAGED;
	}
	poll_sort(records);
	return POLL_STATE_READ;
}

static bool
put_name(stralloc *out, const char *name)
{
	bool fits = stralloc_cats(out, "\"");

	for (; *name != '\0' && fits; name++)
		fits = (strchr("\"\\", *name) == NULL ||
			   stralloc_cats(out, "\\")) &&
		    stralloc_catb(out, name, 1);
	return fits && stralloc_cats(out, "\"");
}

static bool
put_number(stralloc *out, uint64_t number)
{
	char text[1 + UINT64_FMT] = " ";

	return stralloc_catb(out, text, 1 + uint64_fmt(text + 1, number));
}

static bool
put_record(stralloc *out, const struct poll_record *record)
{
	bool fits = put_name(out, record->name) &&
	    put_number(out, record->index) && put_number(out, record->time) &&
	    put_number(out, record->uptime) && put_number(out, record->era);

	for (size_t i = 0; i < POLL_COUNTERS && fits; i++)
		fits = put_number(out, record->bits[i]) &&
		    put_number(out, record->values[i]);
	return fits && stralloc_cats(out, "\n");
}

bool
poll_state_format(const genalloc *records, stralloc *out)
{
	bool fits = stralloc_cats(out, magic) && stralloc_cats(out, " ") &&
	    stralloc_cats(out, version) && stralloc_cats(out, "\n");

	for (size_t i = 0; i < poll_count(records) && fits; i++)
		fits = put_record(out, &poll_records(records)[i]);
	return fits && stralloc_cats(out, "end\n");
}
