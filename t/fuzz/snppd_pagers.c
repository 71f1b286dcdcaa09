/* The pagers file, and what is done with one that passes. */
#include <string.h>

#include "base/utf8.h"
#include "fuzz.h"
#include "snpp/directory.h"
#include "snpp/split.h"

static void
try_split(const char *text, size_t most)
{
	struct snpp_split split;
	size_t length = 0;

	for (snpp_split_start(&split, text, most);; snpp_split_next(&split)) {
		REQUIRE(split.text == text + length);
		REQUIRE(most == 0 ||
		    strlen(split.mark) + utf8_count(split.text, split.length) <=
			most);
		length += split.length;
		if (split.number == split.count)
			break;
	}
	REQUIRE(length == strlen(text));
}

static void
try_name(const struct snpp_directory *directory, const char *name, millis date)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];
	size_t count = snpp_directory_expand(directory, name, date, members);

	snpp_directory_escalation(directory, name, date);
	snpp_date_parse(name, date, &(millis){0});
	while (count-- > 0) {
		const struct snpp_entry *pager = members[count].pager;

		if (pager->address != NULL)
			try_split(pager->address, pager->length);
		while (snpp_directory_fall_back(directory, &members[count]))
			REQUIRE(members[count].pager->kind == SNPP_ENTRY_PAGER);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct text text;
	struct snpp_directory directory = {0};
	struct fault fault = {0};

	text_from_memory(&text, "fuzz", data, size, &fault);
	if (snpp_directory_read(&directory, &text))
		for (size_t i = 0; i < directory.count; i++)
			try_name(&directory, directory.entries[i].name,
			    (millis)size * SNPP_HOUR);
	else
		REQUIRE(fault.status == EXIT_USAGE);
	snpp_directory_free(&directory);
	return 0;
}
