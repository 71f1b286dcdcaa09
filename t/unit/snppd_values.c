/* The server's pure parts: times, splitting, records, progress, the agenda. */
#include <stdlib.h>
#include <time.h>

#include "base/utf8.h"
#include "snpp/agenda.h"
#include "snpp/progress.h"
#include "snpp/record.h"
#include "snpp/split.h"
#include "unit.h"

static const millis monday = 1797811200000; /* 2026-12-21T00:00:00Z */
static const struct snpp_directory no_file;

static void
set_zone(const char *zone)
{
	setenv("TZ", zone, 1);
	tzset();
}

/* In minutes from that Monday; or -1. */
static int64_t
hold(const char *text)
{
	millis date;

	return snpp_hold_parse(text, false, &date)
	    ? (date - monday) / SNPP_MINUTE
	    : -1;
}

static void
holds_follow_zones_and_refuse_what_cannot_be(void)
{
	static const char *const wrong[] = {"", "261221", "26122100000",
	    "2613010000", "2702290000", "2612210060", "261221000060",
	    "2612210000 +", "2612210000 +0160", "2612210000 +1500",
	    "2612210000 EST", "2612210000 +01 00"};

	set_zone("CET-1CEST,M3.5.0,M10.5.0/3");
	CHECK_NUMBER(hold("2612210130"), 30);
	CHECK_NUMBER(hold("2707010200"), 192 * 24 * 60);
	CHECK_NUMBER(hold("261221000000 -0600"), 360);
	CHECK_NUMBER(hold("2612211200+05:30"), 390);
	CHECK_NUMBER(hold("2612211200 +7"), 300);
	CHECK(hold("2802290000") > 0);
	for (size_t i = 0; i < COUNT_OF(wrong); i++)
		CHECK_NUMBER(hold(wrong[i]), -1);
}

static void
a_night_shift_belongs_to_its_evening(void)
{
	struct snpp_shift shift;

	set_zone("UTC0");
	CHECK(snpp_shift_parse_days(&shift, "Sat-monday"));
	CHECK(snpp_shift_parse_hours(&shift, "22:30-6"));
	CHECK(snpp_shift_covers(&shift, monday));
	CHECK(!snpp_shift_covers(&shift, monday + 6 * SNPP_HOUR));
	CHECK(snpp_shift_covers(&shift, monday + 30 * SNPP_HOUR - 1));
	CHECK(!snpp_shift_covers(&shift, monday + 47 * SNPP_HOUR));
	CHECK(!snpp_shift_covers(&shift, monday - 2 * SNPP_DAY));
}

static char *
seeded_text(char *out, size_t most)
{
	static const char *const pieces[] = {"a", "word", " ", "\n", "é", "€",
	    "e\xcc\x81", "\xf0\x9f\x93\x9f"};
	const size_t length = 1 + seeded_below(most - UTF8_MAX);

	for (char *at = out; at < out + length;)
		at = stpcpy(at, pieces[seeded_below(COUNT_OF(pieces))]);
	return out;
}

static void
parts_fit_and_add_up_to_the_text(void)
{
	static char text[SNPP_TEXT_MAX + 1];
	struct snpp_split split;

	for (int round = 0; round < 300; round++) {
		const size_t most = SNPP_SPLIT_LENGTH_MIN + seeded_below(40);
		const char *at =
		    seeded_text(text, round % 10 ? 300 : SNPP_TEXT_MAX);

		for (snpp_split_start(&split, text, most);;
		     snpp_split_next(&split)) {
			CHECK(split.text == at && split.length > 0);
			CHECK(utf8_length(*at) > 0 && *at != '\xcc');
			CHECK(
			    strlen(split.mark) + utf8_count(at, split.length) <=
			    most);
			at += split.length;
			if (split.number == split.count)
				break;
		}
		CHECK_NUMBER(*at, '\0');
	}
}

static struct snpp_page
page_with(const char *text)
{
	struct snpp_page page = {.accepted = monday,
	    .recipient = "a",
	    .pin = "",
	    .coverage = "",
	    .caller = "",
	    .subject = "",
	    .login = "",
	    .choices = "",
	    .text = text};

	snpp_progress_start(&page, monday);
	return page;
}

static void
records_come_back_and_any_change_is_noticed(void)
{
	static char text[SNPP_TEXT_MAX + 1], record[SNPP_RECORD_MAX];
	struct snpp_page back;

	for (int round = 0; round < 300; round++) {
		struct snpp_page page = page_with(
		    seeded_text(text, SNPP_TEXT_MAX));
		struct snpp_served *served = &page.progress.served;

		page.pass_code = (uint32_t)seeded();
		served->count = seeded_below(SNPP_MEMBERS_MAX + 1);
		seeded_bytes(served->hashes, sizeof served->hashes);
		const size_t size = snpp_record_encode(record, &page);
		CHECK_NUMBER(snpp_record_decode(&back, record, size),
		    SNPP_RECORD_SOUND);
		CHECK_STRING(back.text, text);
		CHECK_NUMBER(back.pass_code, page.pass_code);
		CHECK_BYTES(back.progress.served.hashes,
		    4 * back.progress.served.count, served->hashes,
		    4 * served->count);
		record[round % 2 ? seeded_below(60)
				 : SNPP_SECTOR + seeded_below(strlen(text))] ^=
		    0x10;
		CHECK(snpp_record_decode(&back, record, size) !=
		    SNPP_RECORD_SOUND);
	}
}

static const char *
longest(size_t length)
{
	static char text[SNPP_TEXT_MAX + 1];

	memset(text, 'x', SNPP_TEXT_MAX);
	return text + SNPP_TEXT_MAX - length;
}

static void
the_largest_page_fits_a_record(void)
{
	static char record[SNPP_RECORD_MAX];
	struct snpp_page back, page = page_with(longest(SNPP_TEXT_MAX));

	page.recipient = page.pin = page.coverage = page.login = longest(
	    SNPP_NAME_MAX);
	page.caller = page.subject = longest(SNPP_LABEL_MAX);
	page.choices = longest(SNPP_CHOICES_MAX);
	snpp_progress_start(&page, monday);
	for (int answered = 0; answered <= 1; answered++) {
		page.progress.served.count = answered ? 0 : SNPP_MEMBERS_MAX;
		stpcpy(page.progress.note,
		    longest(answered ? SNPP_ANSWER_MAX : SNPP_REASON_MAX));
		CHECK_NUMBER(snpp_record_decode(&back, record,
				 snpp_record_encode(record, &page)),
		    SNPP_RECORD_SOUND);
		CHECK_STRING(back.progress.note, page.progress.note);
	}
}

/* Fails every try. Returns the time at which it gave up. */
static millis
fail_until_expiry(struct snpp_page *page, millis *waits, size_t count)
{
	static const struct snpp_result failed = {
	    .outcome = SNPP_OUTCOME_FAILED,
	    .pager = "a"};
	millis now = monday;

	for (size_t i = 0; !snpp_progress_advance(page, &no_file, now); i++) {
		snpp_progress_settle(page, &failed, 1, &no_file,
		    &snpp_default_policy, now);
		if (i < count)
			waits[i] = (page->progress.due - now) / SECOND;
		now = page->progress.due;
	}
	return now;
}

static void
retries_back_off_expire_and_are_forgotten(void)
{
	static const millis wanted[] = {5, 10, 20, 40, 80, 160, 320, 600, 600};
	millis waits[COUNT_OF(wanted)] = {0};
	struct snpp_page page = page_with("hi");
	const millis end = fail_until_expiry(&page, waits, COUNT_OF(waits));

	CHECK_BYTES(waits, sizeof waits, wanted, sizeof wanted);
	CHECK_NUMBER(end, monday + SNPP_DAY);
	CHECK_NUMBER(page.progress.stage, SNPP_EXPIRED);
	CHECK(!snpp_progress_advance(&page, &no_file, end + SNPP_KEEP - 1));
	CHECK(snpp_progress_advance(&page, &no_file, end + SNPP_KEEP));
	CHECK_NUMBER(page.progress.stage, SNPP_GONE);
}

static void
only_exptag_expires_a_page_that_was_never_tried(void)
{
	struct snpp_page page = page_with("hi");

	CHECK(!snpp_progress_advance(&page, &no_file, monday + 30 * SNPP_DAY));
	page.expiry_hours = 2;
	snpp_progress_start(&page, monday);
	CHECK(snpp_progress_advance(&page, &no_file, monday + 2 * SNPP_HOUR));
	CHECK_NUMBER(snpp_progress_status(&page), 780);
	snpp_progress_start(&page, monday);
	CHECK_NUMBER(fail_until_expiry(&page, NULL, 0), monday + 2 * SNPP_HOUR);
}

static void
the_agenda_is_in_order_of_time_then_id(void)
{
	struct snpp_agenda agenda = {0};
	struct snpp_appointment last = {0};

	for (uint64_t id = 5000; id > 0; id--)
		CHECK(snpp_agenda_add(&agenda, (millis)seeded_below(500), id));
	for (int i = 0; i < 5000; i++) {
		const millis due = snpp_agenda_due(&agenda);
		const uint64_t id = snpp_agenda_take(&agenda);

		CHECK(due > last.due || (due == last.due && id > last.id));
		last = (struct snpp_appointment){due, id};
	}
	CHECK_NUMBER(snpp_agenda_due(&agenda), NEVER);
	free(agenda.heap);
}

int
main(void)
{
	RUN(holds_follow_zones_and_refuse_what_cannot_be);
	RUN(a_night_shift_belongs_to_its_evening);
	RUN(parts_fit_and_add_up_to_the_text);
	RUN(records_come_back_and_any_change_is_noticed);
	RUN(the_largest_page_fits_a_record);
	RUN(retries_back_off_expire_and_are_forgotten);
	RUN(only_exptag_expires_a_page_that_was_never_tried);
	RUN(the_agenda_is_in_order_of_time_then_id);
	return finish();
}
