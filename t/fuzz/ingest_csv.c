/* CSV, with its dates, numbers and units. The size chooses the options. */
#include "ingest_sink.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct ingest_options options = {
	    .names = {"n", "r", "i", size % 5 == 0 ? "v" : NULL},
	    .format = INGEST_CSV,
	    .kind = size % 3 == 0 ? VALUES_COUNTER : VALUES_UNSTATED,
	    .policy = size % 2 == 0 ? IMPORT_LAST : IMPORT_REFUSE,
	    .granularity = size % 11 == 0 ? 60 : 0,
	    .times_are_starts = size % 7 == 0};

	ingest_bytes(&options, data, size);
	return 0;
}
