/* The text that opstat-store restores. Nothing is committed. */
#include "../lib/scratch_store.h"
#include "fuzz.h"
#include "opstat/dump.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *path;
	static struct text text;
	struct import_report report;
	struct fault fault = {0};

	if (path == NULL)
		path = scratch_store();

	struct import *import = import_open(path, IMPORT_SUM, &report, &fault);
	REQUIRE(import != NULL);
	text_from_memory(&text, "fuzz", data, size, &fault);
	REQUIRE(dump_read(&text, import) || fault.status == EXIT_USAGE);
	import_close(import);
	return 0;
}
