/* A deck is checked whole before any is sent: half a job would still run. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "nvt/convert.h"
#include "nvtgw.h"

enum { REFUSAL_MS = 200 };

static stralloc deck;
static size_t sent;

static bool
punch_ascii(struct text *text, const char *line, size_t columns)
{
	for (size_t i = 0; i < text->length; i++)
		if ((uint8_t)line[i] > ASCII_DEL)
			return text_mistake(text, "column %zu is not ASCII",
			    i + 1);
	if (text->length > columns)
		return text_mistake(text,
		    "%zu columns do not fit a card of %zu", text->length,
		    columns);
	return (stralloc_catb(&deck, line, text->length) &&
		   stralloc_catb(&deck, "\n", 1)) ||
	    fault_system(text->fault, "cannot hold %s", text->name);
}

static bool
punch_ebcdic(struct text *text, char *line, struct nvt_converter *converter)
{
	if (!stralloc_readyplus(&deck, NVT_CONVERT_ROOM))
		return fault_system(text->fault, "cannot hold %s", text->name);
	uint8_t *cards = (uint8_t *)deck.s;
	struct nvt_span span = {(uint8_t *)line,
	    (uint8_t *)line + text->length + 1, cards + deck.len,
	    cards + deck.a};

	line[text->length] = '\n';
	const bool converted = nvt_convert(converter, &span, true, text->fault);
	deck.len = (size_t)(span.out - cards);
	return converted;
}

static bool
punch_text(const struct session *session, const struct device *device,
    struct text *text)
{
	struct nvt_converter converter;
	char *line;

	nvt_convert_start(&converter,
	    &(struct nvt_conversion){
		.name = text->name,
		.table = session->state.wire.table,
		.to_ebcdic = true,
		.record = device->columns,
	    });
	while ((line = text_line(text)) != NULL &&
	    (device->medium == NVT_IN_ASCII
		    ? punch_ascii(text, line, device->columns)
		    : punch_ebcdic(text, line, &converter)))
		continue;
	return text_close(text);
}

static bool
load_text(struct session *session, const struct device *device,
    struct fault *fault)
{
	static struct text text;
	stralloc typed = STRALLOC_ZERO;

	if (device->path[0] != '\0')
		return text_open(&text, device->path, fault) &&
		    punch_text(session, device, &text);
	typing_take_rest(session, &typed);
	text_from_memory(&text, "stdin", typed.len > 0 ? typed.s : "",
	    typed.len, fault);
	const bool punched = punch_text(session, device, &text);
	stralloc_free(&typed);
	return punched;
}

static bool
load_binary(struct session *session, const struct device *device,
    struct fault *fault)
{
	if (device->path[0] == '\0')
		typing_take_rest(session, &deck);
	else if (!openslurpclose(&deck, device->path))
		return fault_system(fault, "cannot read %s", device->path);
	return deck.len % device->columns == 0 ||
	    fault_input(fault, "READER: %zu bytes are not whole cards of %zu",
		deck.len, device->columns);
}

bool
reader_load(struct session *session, const struct device *device,
    struct fault *fault)
{
	if (device->path[0] == '\0' && session->on_terminal) {
		terminal_set(session, BY_LINE);
		notice(session, "READER: type the cards, then control-D");
	}
	if (!(device->medium == NVT_IN_BINARY ? load_binary : load_text)(
		session, device, fault))
		return false;
	return deck.len > 0 || fault_input(fault, "READER: the deck is empty");
}

void
reader_drop(void)
{
	stralloc_free(&deck);
	sent = 0;
}

bool
reader_busy(void)
{
	return deck.len > 0;
}

static bool
fail(struct session *session)
{
	struct fault fault = {0};

	fault_system(&fault, "READER: sent only %zu of %zu bytes", sent,
	    deck.len);
	session_complain(session, &fault);
	return false;
}

/* A busy reader accepts the call and closes, which resets our unread cards. */
static void
finish(struct session *session, int fd)
{
	struct fault fault = {0};
	int error = 0;

	if (shutdown(fd, SHUT_WR) == 0)
		wait_for(fd, POLLERR, clock_now() + REFUSAL_MS);
	getsockopt(fd, SOL_SOCKET, SO_ERROR, &error,
	    &(socklen_t){sizeof error});
	if (error == 0) {
		notice(session, "READER: sent %zu bytes", sent);
		return;
	}
	fault_set(&fault, EXIT_SYSTEM,
	    "READER: the device closed without reading the deck");
	session_complain(session, &fault);
}

bool
reader_send(struct session *session, struct device *device)
{
	const ssize_t n = write(device->fd, deck.s + sent, deck.len - sent);

	if (n == -1)
		return errno == EAGAIN || fail(session);
	sent += (size_t)n;
	device->last_active = clock_now();
	if (sent == deck.len)
		finish(session, device->fd);
	return sent < deck.len;
}

bool
reader_check(struct session *session, const struct device *device, millis *next)
{
	*next = device->last_active + session->settings->patience;
	if (clock_now() < *next || wait_for(device->fd, POLLOUT, 0))
		return true;
	errno = ETIMEDOUT;
	return fail(session);
}
