/* The client's engine. The first line is the page; the rest are replies. */
#include <string.h>

#include "fuzz.h"
#include "snpp/client.h"
#include "snpp/client_hold.h"

static bool
send_line(void *context, const char *line, size_t length, enum client_line kind,
    struct fault *fault)
{
	(void)context, (void)kind, (void)fault;
	REQUIRE(memchr(line, '\n', length) == NULL);
	return true;
}

static bool
receive_line(void *context, char *line, size_t size, struct fault *fault)
{
	const char *next = strsep(context, "\n");

	if (next == NULL || strlen(next) >= size)
		return fault_set(fault, EXIT_SYSTEM, "hung up");
	memcpy(line, next, strlen(next) + 1);
	return true;
}

static void
warn(void *context, const char *subject, const char *reply)
{
	(void)context, (void)subject;
	REQUIRE(strlen(reply) >= 3);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *input = strndup((const char *)data, size), *rest = input, *answer;
	const char *text = strsep(&rest, "\n");
	struct client_pager pagers[] = {{.id = text}, {.id = "2", .pin = text}};
	struct client_page page = {.pagers = pagers,
	    .pager_count = 2,
	    .message = text,
	    .subject = text,
	    .level = "2",
	    .two_way = size % 2 == 1};
	struct client client = {.context = &rest,
	    .send = send_line,
	    .receive = receive_line,
	    .warn = warn};
	char hold[CLIENT_HOLD_BYTES];

	client_hold(hold, text, 1797854400);
	if (client_begin(&client, "name", text) && client_send(&client, &page))
		client_status(&client, &client.ticket, &answer);
	else
		REQUIRE(client.fault.status != EXIT_DONE);
	client_end(&client);
	REQUIRE(pagers[0].state != CLIENT_ACCEPTED);
	free(input);
	return 0;
}
