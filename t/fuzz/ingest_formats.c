/* Telling the formats apart, then RFC 1404 and 1857, MRTG and RRD dumps. */
#include "ingest_sink.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct ingest_options options = {.names = {"n", "r", "i"},
	    .keep_filler = size % 2 == 0};

	ingest_bytes(&options, data, size);
	return 0;
}
