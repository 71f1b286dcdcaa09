/* What the client reads: a server's lines, and a range from its user. */
#include <string.h>

#include "fuzz.h"
#include "opstat/period.h"
#include "opstat/reply.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *input = strndup((const char *)data, size), *rest = input, *line;
	struct reply_stream stream = {0};
	const struct sample *row;
	struct period period;
	int64_t last = 0;

	while ((line = strsep(&rest, "\n")) != NULL) {
		char *const start = line;

		if (period_parse(&period, line, 1797854400) == NULL)
			REQUIRE(0 <= period.start &&
			    period.start < period.end &&
			    period.end <= SAMPLE_TIME_MAX);
		REQUIRE(reply_code(line) < 1000);
		reply_time(line, "00:00:00", &(int64_t){0});
		while ((row = reply_stream_next(&stream, &line)) != NULL) {
			REQUIRE(row->time > last && row->interval > 0 &&
			    stream.traits.period > 0);
			last = row->time;
		}
		REQUIRE(reply_text(start) >= start);
	}
	free(input);
	return 0;
}
