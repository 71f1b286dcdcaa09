#include "nvt/wire.h"

#include <string.h>

#include "base/utf8.h"
#include "nvt/bulk.h"

static bool
is_binary(const struct nvt_wire *wire, enum nvt_side side)
{
	return !wire->ebcdic &&
	    nvt_telnet_enabled(&wire->telnet, side, TELOPT_BINARY);
}

/* Whether the codes above 127 are the six controls, and nothing else. */
static bool
is_network_ascii(const struct nvt_wire *wire)
{
	return wire->ebcdic ? wire->table == NVT_RFC452 : wire->old;
}

static void
add(struct nvt_text *text, uint8_t byte)
{
	text->bytes[text->length++] = byte;
}

bool
nvt_wire_take_cr(struct nvt_wire *wire)
{
	const bool waiting = wire->after_cr && !wire->from_keyboard;

	wire->after_cr = false;
	return waiting;
}

static enum nvt_signal
receive_control(struct nvt_wire *wire, enum nvt_signal control)
{
	if (control == NVT_NOECHO)
		wire->told_echo = wire->told_hide = false;
	wire->told_echo |= control == NVT_ECHO;
	wire->told_hide |= control == NVT_HIDE;
	return control;
}

static enum nvt_signal
receive_character(struct nvt_wire *wire, uint8_t character,
    struct nvt_text *text)
{
	const bool completes_cr = wire->after_cr &&
	    (character == '\n' || character == '\0');

	/* A pty makes CR CR LF of CR LF, and the second CR moves nothing. */
	if (character == '\r' && !wire->from_keyboard)
		wire->after_cr = false;
	if (nvt_wire_take_cr(wire))
		add(text, character == '\n' ? '\n' : '\r');
	if (completes_cr)
		return NVT_NO_SIGNAL;
	if (character == '\n' && wire->tell_line_feeds)
		return NVT_LINE_FEED;
	if (character == '\r' && !is_binary(wire, NVT_HIM)) {
		wire->after_cr = true;
		if (wire->from_keyboard)
			add(text, '\n');
	} else if (wire->ebcdic) {
		text->length +=
		    utf8_encode((char *)text->bytes + text->length, character);
	} else {
		add(text, character);
	}
	return NVT_NO_SIGNAL;
}

static enum nvt_signal
receive_data(struct nvt_wire *wire, uint8_t byte, struct nvt_text *text)
{
	int code = wire->ebcdic ? nvt_code(wire->table)->from_ebcdic[byte]
				: byte;

	if (wire->ebcdic && byte == EBCDIC_NL) {
		wire->after_cr = false;
		add(text, '\n');
		return NVT_NO_SIGNAL;
	}
	if (is_network_ascii(wire) && code > ASCII_DEL) {
		if (code <= NVT_HIDE)
			return receive_control(wire, (enum nvt_signal)code);
		code = NVT_UNMAPPED;
	}
	return receive_character(wire,
	    code == NVT_UNMAPPED ? ASCII_SUB : (uint8_t)code, text);
}

/* Takes at speed what needs no thought, and returns its length. */
static size_t
receive_run(const struct nvt_wire *wire, const uint8_t *in, size_t length,
    struct nvt_text *text)
{
	uint8_t *out = text->bytes + text->length;
	size_t used, made;

	if (wire->old || wire->ebcdic || wire->after_cr ||
	    wire->tell_line_feeds || wire->telnet.phase != NVT_IN_DATA)
		return 0;
	if (is_binary(wire, NVT_HIM)) {
		const uint8_t *command = memchr(in, IAC, length);

		used = made = command ? (size_t)(command - in) : length;
		memcpy(out, in, used);
	} else {
		used = nvt_fold_lines(in, length, out, &made);
	}
	text->length += made;
	return used;
}

static enum nvt_signal
receive_byte(struct nvt_wire *wire, uint8_t byte, struct nvt_text *text,
    struct nvt_outbox *outbox)
{
	if (wire->old)
		return receive_data(wire, byte, text);
	const bool is_data = nvt_telnet_is_data(&wire->telnet, byte);
	const enum nvt_signal signal =
	    nvt_telnet_receive(&wire->telnet, byte, outbox);

	return is_data ? receive_data(wire, byte, text) : signal;
}

enum nvt_signal
nvt_wire_receive(struct nvt_wire *wire, const uint8_t **in, const uint8_t *end,
    struct nvt_text *text, struct nvt_outbox *outbox)
{
	enum nvt_signal signal = NVT_NO_SIGNAL;

	while (signal == NVT_NO_SIGNAL && *in < end) {
		*in += receive_run(wire, *in, (size_t)(end - *in), text);
		if (*in < end)
			signal = receive_byte(wire, *(*in)++, text, outbox);
	}
	return signal;
}

/* Sends a code from our side of the table. */
static void
send_code(const struct nvt_wire *wire, uint8_t code, struct nvt_outbox *outbox)
{
	if (wire->ebcdic)
		code = (uint8_t)nvt_code(wire->table)->to_ebcdic[code];
	if (code == IAC && !wire->old)
		nvt_outbox_put_byte(outbox, IAC);
	nvt_outbox_put_byte(outbox, code);
}

static size_t
send_translated(const struct nvt_wire *wire, const uint8_t *text, size_t length,
    struct nvt_outbox *outbox)
{
	const uint32_t highest = is_network_ascii(wire) ? ASCII_DEL : UINT8_MAX;
	size_t lacking = 0;

	for (size_t at = 0; at < length;) {
		uint32_t character;

		at += utf8_decode_lenient((const char *)text + at, length - at,
		    &character);
		lacking += character > highest;
		send_code(wire,
		    character > highest ? ASCII_SUB : (uint8_t)character,
		    outbox);
	}
	return lacking;
}

size_t
nvt_wire_send_text(const struct nvt_wire *wire, const uint8_t *text,
    size_t length, struct nvt_outbox *outbox)
{
	const bool binary = is_binary(wire, NVT_US);
	size_t start = 0;

	if (wire->old || wire->ebcdic)
		return send_translated(wire, text, length, outbox);
	for (size_t at = 0; at < length; at++)
		if (text[at] == IAC || (text[at] == '\r' && !binary)) {
			nvt_outbox_put(outbox, text + start, at + 1 - start);
			nvt_outbox_put_byte(outbox,
			    text[at] == IAC ? IAC : '\0');
			start = at + 1;
		}
	nvt_outbox_put(outbox, text + start, length - start);
	return 0;
}

void
nvt_wire_send_newline(const struct nvt_wire *wire, struct nvt_outbox *outbox)
{
	enum nvt_line_end end = wire->line_end;

	if (end == NVT_END_USUAL && wire->ebcdic) {
		nvt_outbox_put_byte(outbox, EBCDIC_NL);
		return;
	}
	if (end == NVT_END_USUAL)
		end = is_binary(wire, NVT_US) ? NVT_END_CR : NVT_END_CRLF;
	if (end != NVT_END_LF)
		send_code(wire, '\r', outbox);
	if (end != NVT_END_CR)
		send_code(wire, end == NVT_END_CRNUL ? '\0' : '\n', outbox);
}

static void
send_command(uint8_t command, struct nvt_outbox *outbox)
{
	nvt_outbox_put_byte(outbox, IAC);
	nvt_outbox_put_byte(outbox, command);
	if (command == DM)
		outbox->urgent_end = outbox->end;
}

/* Says in RFC 854 what the signal means. */
static void
send_equivalent(struct nvt_telnet *telnet, enum nvt_signal signal,
    struct nvt_outbox *outbox)
{
	static const uint8_t commands[] = {
	    [NVT_DATA_MARK] = DM,
	    [NVT_BREAK] = BREAK,
	    [NVT_NOP] = NOP,
	    [NVT_INTERRUPT] = IP,
	};

	if (signal == NVT_ECHO || signal == NVT_NOECHO)
		nvt_telnet_ask(telnet, NVT_HIM, TELOPT_ECHO, signal == NVT_ECHO,
		    outbox);
	else if (signal != NVT_HIDE)
		send_command(commands[signal], outbox);
	/* A peer stops its own echo for one that offers to echo. */
	if (signal == NVT_HIDE || signal == NVT_NOECHO)
		nvt_telnet_ask(telnet, NVT_US, TELOPT_ECHO, signal == NVT_HIDE,
		    outbox);
}

bool
nvt_wire_send_signal(struct nvt_wire *wire, enum nvt_signal signal,
    struct nvt_outbox *outbox)
{
	if (!wire->old) {
		send_equivalent(&wire->telnet, signal, outbox);
		return true;
	}
	if (!is_network_ascii(wire))
		return false;
	if (signal == NVT_INTERRUPT) {
		send_code(wire, NVT_BREAK, outbox);
		signal = NVT_DATA_MARK;
	}
	send_code(wire, (uint8_t)signal, outbox);
	return true;
}

bool
nvt_wire_peer_echoes(const struct nvt_wire *wire)
{
	return wire->told_echo ||
	    nvt_telnet_enabled(&wire->telnet, NVT_HIM, TELOPT_ECHO);
}

bool
nvt_wire_peer_wants_keys(const struct nvt_wire *wire)
{
	return nvt_wire_peer_echoes(wire) &&
	    (wire->old ||
		nvt_telnet_enabled(&wire->telnet, NVT_HIM, TELOPT_SGA));
}
