/* A link's files, and snmpd's requests about a folder of them. */
#include <stdio.h>
#include <string.h>

#include "base/crc32c.h"
#include "fuzz.h"
#include "mib/pass.h"

static void
parse_settings(const uint8_t *data, size_t size)
{
	static struct text text;
	struct link_settings settings;
	struct fault fault = {0};

	text_from_memory(&text, "fuzz", data, size, &fault);
	if (link_settings_parse(&text, &settings))
		REQUIRE(!mac_types_has(&settings.types, MAC_TYPE_NONE));
}

/* With the right checksum added, so that what it guards is reached. */
static void
parse_status(const uint8_t *data, size_t size)
{
	char text[LINK_STATUS_BYTES];
	struct link_status status;

	memcpy(text, data, size);
	sprintf(text + size, "end %08x\n", crc32c_update(0, data, size));
	if (link_status_parse(text, &status) != LINK_STATUS_OK)
		return;
	link_status_format(text, &status);
	REQUIRE(link_status_parse(text, &status) == LINK_STATUS_OK);
}

/* The links are only in the roster: with no folder, nothing can be stored. */
static void
serve(char *requests)
{
	static struct roster_link links[] = {{.name = "a", .index = 2},
	    {.name = "b", .index = UINT32_MAX}};
	static struct roster roster = {.folder = {-1, "/dev/null"},
	    .links = links,
	    .count = COUNT_OF(links),
	    .settled = true};
	struct pass pass = {.roster = &roster};

	REQUIRE(stat(roster.folder.path, &roster.listed) == 0);
	while (requests != NULL) {
		const bool is_set = pass.wants == PASS_VALUE;
		const char *reply = pass_line(&pass, strsep(&requests, "\n"),
		    &(struct fault){0});

		REQUIRE(!is_set || strchr(reply, '-') != NULL);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char requests[LINK_STATUS_BYTES / 2];

	parse_settings(data, size);
	if (size >= sizeof requests)
		return 0;
	parse_status(data, size);
	memcpy(requests, data, size);
	requests[size] = '\0';
	serve(requests);
	return 0;
}
