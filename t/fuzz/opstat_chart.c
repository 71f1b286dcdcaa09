/* A chart's input, and both drawings of whatever it accepts. */
#include <string.h>

#include "fuzz.h"
#include "opstat/chart.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct chart chart;
	static struct text text;
	const struct period november = {1793491200, 1796083200};
	const struct chart_hints hints = {.unit = size % 2 == 0 ? NULL : "C",
	    .range = size % 3 == 0 ? november : PERIOD_ALL};
	struct fault fault = {0};

	memset(&chart, 0, sizeof chart);
	text_from_memory(&text, "fuzz", data, size, &fault);
	if (chart_read(&chart, &text, &hints) &&
	    chart_finish(&chart, &hints, &fault)) {
		char *picture;
		size_t length;
		FILE *out = open_memstream(&picture, &length);

		chart_svg(out, &chart, 600, 60);
		fflush(out);
		REQUIRE(strstr(picture, "<script") == NULL);
		chart_text(out, &chart, 30, 2, true);
		fclose(out);
		REQUIRE(strchr(picture, '\x1b') == NULL);
		free(picture);
	}
	chart_free(&chart);
	return 0;
}
