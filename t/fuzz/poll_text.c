/* An agent's walk, the last poll's readings, and one against the other. */
#include "fuzz.h"
#include "opstat/poll_state.h"
#include "opstat/poll_walk.h"

static struct text text;

/* Whatever an agent says can be stored, and saved for the next poll. */
static void
check_walked(genalloc *now, const genalloc *before)
{
	struct fault fault = {0};
	stralloc saved = STRALLOC_ZERO;
	genalloc again = GENALLOC_ZERO;

	poll_sort(now);
	for (size_t i = 0; i < poll_count(now); i++) {
		struct poll_record *record = &poll_records(now)[i];

		record->time = 1797837360;
		REQUIRE(series_set_name(&(struct series_id){0}, NAME_INTERFACE,
		    record->name, &fault));
		poll_compare(poll_find(before, record), record, 60);
	}
	REQUIRE(poll_state_format(now, &saved));
	text_from_memory(&text, "saved", saved.s, saved.len, &fault);
	REQUIRE(poll_state_read(&text, &again) == POLL_STATE_READ);
	REQUIRE(poll_count(&again) == poll_count(now));
	genalloc_free(struct poll_record, &again);
	stralloc_free(&saved);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	genalloc before = GENALLOC_ZERO, now = GENALLOC_ZERO;
	struct fault state_fault = {0}, walk_fault = {0};

	text_from_memory(&text, "state", data, size, &state_fault);
	poll_state_read(&text, &before);
	text_from_memory(&text, "walk", data, size, &walk_fault);
	if (poll_walk_read(&text, &now))
		check_walked(&now, &before);
	genalloc_free(struct poll_record, &before);
	genalloc_free(struct poll_record, &now);
	return 0;
}
