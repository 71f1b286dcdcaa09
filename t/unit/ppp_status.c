/* The text of a link's status. */
#include "ppp/status.h"
#include "unit.h"

static void
fill(struct link_status *status)
{
	memset(status, 0, sizeof *status);
	status->state = (enum link_state)seeded_below(LINK_STATES);
	status->index = (uint32_t)seeded();
	status->opened_at = seeded();
	for (size_t i = seeded_below(LINK_IDENTITY_BYTES); i > 0; i--)
		status->identity[i - 1] = (char)(1 + seeded_below(255));
	status->terms.send.tinygram = seeded() & 1;
	status->terms.receive.lan_id = seeded() & 1;
	seeded_bytes(&status->terms.send.types, sizeof(struct mac_types));
	memset(&status->sent, 0xff, sizeof status->sent);
	seeded_bytes(&status->received, sizeof status->received);
	seeded_bytes(&status->line, sizeof status->line);
}

static void
any_status_comes_back(void)
{
	struct link_status written, read;
	char text[LINK_STATUS_BYTES];

	for (int round = 0; round < 500; round++) {
		fill(&written);
		CHECK(link_status_format(text, &written) < sizeof text / 2);
		CHECK_NUMBER(link_status_parse(text, &read), LINK_STATUS_OK);
		CHECK_BYTES(&read, sizeof read, &written, sizeof written);
	}
}

static void
half_of_one_write_and_half_of_the_next_is_not_believed(void)
{
	char old[LINK_STATUS_BYTES] = "", new[sizeof old], seen[sizeof old];
	struct link_status status;

	fill(&status);
	link_status_format(old, &status);
	status.index ^= 1;
	status.identity[0] = '\0';

	const size_t length = link_status_format(new, &status);
	for (size_t done = 100; done <= length; done++) {
		memcpy(seen, old, sizeof seen);
		memcpy(seen, new, done);

		const bool whole = memcmp(seen, new, length) == 0;
		CHECK_NUMBER(link_status_parse(seen, &status),
		    whole ? LINK_STATUS_OK : LINK_STATUS_TORN);
	}
}

static void
a_status_cut_short_is_not_believed(void)
{
	char text[LINK_STATUS_BYTES];
	struct link_status status = {0};

	for (size_t cut = link_status_format(text, &status) - 1; cut >= 14;
	     cut--) {
		text[cut] = '\0';
		CHECK_NUMBER(link_status_parse(text, &status),
		    LINK_STATUS_TORN);
	}
}

int
main(void)
{
	RUN(any_status_comes_back);
	RUN(half_of_one_write_and_half_of_the_next_is_not_believed);
	RUN(a_status_cut_short_is_not_believed);
	return finish();
}
