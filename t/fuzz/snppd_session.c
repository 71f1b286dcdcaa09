/* The server's session, with a gateway whose answers depend on the input. */
#include <string.h>

#include "fuzz.h"
#include "snpp/record.h"
#include "snpp/session.h"

static struct snpp_directory directory;
static char record[SNPP_RECORD_MAX];
static size_t record_size;

static bool
is_down(void)
{
	return false;
}

static uint64_t
highest(uint64_t bound)
{
	return bound - 1;
}

static enum snpp_answer
log_in(const char *name, const char *password)
{
	return strcmp(name, password) == 0 ? SNPP_YES : SNPP_NO;
}

/* Whatever a session accepts, the spool must be able to read back. */
static void
send_pages(struct snpp_sending *sending)
{
	for (size_t i = 0; i < sending->count; i++) {
		struct snpp_recipient *recipient = &sending->recipients[i];
		struct snpp_page back;

		record_size = snpp_record_encode(record, &recipient->page);
		REQUIRE(snpp_record_decode(&back, record, record_size) ==
		    SNPP_RECORD_SOUND);
		REQUIRE(strcmp(back.text, recipient->page.text) == 0);
		recipient->finished = recipient->name[0] != 'x';
		if (recipient->finished)
			sending->verdict.queued++;
		else
			snpp_verdict_fail(&sending->verdict, recipient->name,
			    SNPP_OUTCOME_FAILED, "exit 1");
	}
}

static enum snpp_answer
look_up(uint64_t tag, uint32_t pass_code, bool kill, struct snpp_page *page)
{
	struct fault fault = {0};

	if (tag != pass_code ||
	    snpp_record_decode(page, record, record_size) != SNPP_RECORD_SOUND)
		return SNPP_NO;
	if (!kill && tag > 1)
		snpp_progress_acknowledge(page, page->subject, 0, &fault);
	return SNPP_YES;
}

static void
check_reply(const char *reply)
{
	const size_t length = strlen(reply);

	if (length == 0 || strncmp(reply, "214 ", 4) == 0)
		return;
	REQUIRE(strspn(reply, "0123456789") == 3 && reply[3] == ' ');
	REQUIRE(strcspn(reply, "\r\n\x1b") == length - 2);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char pagers[] = "pager *\npager p pin=1\ngroup g p\n";
	static const struct snpp_gateway gateway = {.directory = &directory,
	    .has_spool = true,
	    .is_down = is_down,
	    .random = highest,
	    .log_in = log_in,
	    .send = send_pages,
	    .look_up = look_up};
	static struct snpp_session session;
	static struct text text;
	static struct fault fault;
	char line[SNPP_LINE_MAX + 1];

	if (!directory.has_file) {
		text_from_memory(&text, "pagers", pagers, strlen(pagers),
		    &fault);
		REQUIRE(snpp_directory_read(&directory, &text));
	}
	record_size = 0;
	check_reply(snpp_session_start(&session, &gateway));
	for (const uint8_t *end; session.state != SNPP_SESSION_CLOSED &&
	     (end = memchr(data, '\n', size)) != NULL;
	     data = end + 1) {
		const size_t length = (size_t)(end - data);

		size -= length + 1;
		if (length > SNPP_LINE_MAX || memchr(data, 0, length) != NULL) {
			check_reply(snpp_session_bad_line(&session,
			    length > SNPP_LINE_MAX));
			continue;
		}
		*(char *)mempcpy(line, data, length) = '\0';
		check_reply(snpp_session_line(&session, line, 1800000000000));
	}
	return 0;
}
