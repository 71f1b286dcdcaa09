#include "nvt/telnet.h"

#include <string.h>

enum answer { SILENCE, SAY_YES, SAY_NO };

struct move {
	enum nvt_option_state next;
	enum answer answer;
};

/* RFC 1143, section 7. Each row has the move for "off", then for "on". */
static const struct move on_hearing[][2] = {
    [NVT_NO] = {{NVT_NO, SILENCE}, {NVT_YES, SAY_YES}},
    [NVT_YES] = {{NVT_NO, SAY_NO}, {NVT_YES, SILENCE}},
    [NVT_WANTNO] = {{NVT_NO, SILENCE}, {NVT_NO, SILENCE}},
    [NVT_WANTNO_OPPOSITE] = {{NVT_WANTYES, SAY_YES}, {NVT_YES, SILENCE}},
    [NVT_WANTYES] = {{NVT_NO, SILENCE}, {NVT_YES, SILENCE}},
    [NVT_WANTYES_OPPOSITE] = {{NVT_NO, SILENCE}, {NVT_WANTNO, SAY_NO}},
};

static const struct move on_wanting[][2] = {
    [NVT_NO] = {{NVT_NO, SILENCE}, {NVT_WANTYES, SAY_YES}},
    [NVT_YES] = {{NVT_WANTNO, SAY_NO}, {NVT_YES, SILENCE}},
    [NVT_WANTNO] = {{NVT_WANTNO, SILENCE}, {NVT_WANTNO_OPPOSITE, SILENCE}},
    [NVT_WANTNO_OPPOSITE] = {{NVT_WANTNO, SILENCE},
	{NVT_WANTNO_OPPOSITE, SILENCE}},
    [NVT_WANTYES] = {{NVT_WANTYES_OPPOSITE, SILENCE}, {NVT_WANTYES, SILENCE}},
    [NVT_WANTYES_OPPOSITE] = {{NVT_WANTYES_OPPOSITE, SILENCE},
	{NVT_WANTYES, SILENCE}},
};

static void
say(enum nvt_side side, uint8_t option, enum answer answer,
    struct nvt_outbox *outbox)
{
	static const uint8_t verbs[][3] = {
	    [NVT_US] = {[SAY_YES] = WILL, [SAY_NO] = WONT},
	    [NVT_HIM] = {[SAY_YES] = DO, [SAY_NO] = DONT},
	};
	const uint8_t command[] = {IAC, verbs[side][answer], option};

	if (answer != SILENCE)
		nvt_outbox_put(outbox, command, sizeof command);
}

static void
make_move(struct nvt_telnet *telnet, enum nvt_side side, uint8_t option,
    struct move move, struct nvt_outbox *outbox)
{
	telnet->options[side][option] = (uint8_t)move.next;
	say(side, option, move.answer, outbox);
}

void
nvt_telnet_welcome(struct nvt_telnet *telnet, enum nvt_side side,
    uint8_t option)
{
	telnet->welcome[side] |= UINT32_C(1) << option;
}

void
nvt_telnet_ask(struct nvt_telnet *telnet, enum nvt_side side, uint8_t option,
    bool on, struct nvt_outbox *outbox)
{
	make_move(telnet, side, option,
	    on_wanting[telnet->options[side][option]][on], outbox);
}

bool
nvt_telnet_enabled(const struct nvt_telnet *telnet, enum nvt_side side,
    uint8_t option)
{
	return telnet->options[side][option] == NVT_YES;
}

static void
subnegotiate(uint8_t option, const uint8_t *bytes, size_t length,
    struct nvt_outbox *outbox)
{
	const uint8_t begin[] = {IAC, SB, option}, end[] = {IAC, SE};

	nvt_outbox_put(outbox, begin, sizeof begin);
	for (size_t i = 0; i < length; i++) {
		if (bytes[i] == IAC)
			nvt_outbox_put_byte(outbox, IAC);
		nvt_outbox_put_byte(outbox, bytes[i]);
	}
	nvt_outbox_put(outbox, end, sizeof end);
}

static void
tell_size(const struct nvt_telnet *telnet, struct nvt_outbox *outbox)
{
	const uint8_t size[] = {(uint8_t)(telnet->columns >> 8),
	    (uint8_t)telnet->columns, (uint8_t)(telnet->rows >> 8),
	    (uint8_t)telnet->rows};

	if (nvt_telnet_enabled(telnet, NVT_US, TELOPT_NAWS))
		subnegotiate(TELOPT_NAWS, size, sizeof size, outbox);
}

static void
tell_type(const struct nvt_telnet *telnet, struct nvt_outbox *outbox)
{
	uint8_t answer[1 + sizeof telnet->type] = {TELQUAL_IS};

	memcpy(answer + 1, telnet->type, sizeof telnet->type);
	if (nvt_telnet_enabled(telnet, NVT_US, TELOPT_TTYPE))
		subnegotiate(TELOPT_TTYPE, answer, 1 + strlen(telnet->type),
		    outbox);
}

void
nvt_telnet_resize(struct nvt_telnet *telnet, uint16_t columns, uint16_t rows,
    struct nvt_outbox *outbox)
{
	if (columns == telnet->columns && rows == telnet->rows)
		return;
	telnet->columns = columns;
	telnet->rows = rows;
	tell_size(telnet, outbox);
}

static void
negotiate(struct nvt_telnet *telnet, uint8_t option, struct nvt_outbox *outbox)
{
	const uint8_t verb = telnet->verb;
	const enum nvt_side side = verb == DO || verb == DONT ? NVT_US
							      : NVT_HIM;
	const bool on = verb == DO || verb == WILL,
		   known = option < NVT_OPTIONS;
	const uint8_t state = known ? telnet->options[side][option] : NVT_NO;

	if (state == NVT_NO &&
	    !(known && telnet->welcome[side] >> option & 1)) {
		say(side, option, on ? SAY_NO : SILENCE, outbox);
		return;
	}
	make_move(telnet, side, option, on_hearing[state][on], outbox);
	if (side == NVT_US && option == TELOPT_NAWS && state != NVT_YES)
		tell_size(telnet, outbox);
}

static enum nvt_signal
command(struct nvt_telnet *telnet, uint8_t byte)
{
	static const enum nvt_signal meanings[256] = {
	    [EOR] = NVT_GO_AHEAD,
	    [NOP] = NVT_NOP,
	    [DM] = NVT_DATA_MARK,
	    [BREAK] = NVT_BREAK,
	    [IP] = NVT_INTERRUPT,
	    [AYT] = NVT_ARE_YOU_THERE,
	    [GA] = NVT_GO_AHEAD,
	};

	telnet->phase = NVT_IN_DATA;
	if (byte == SB) {
		telnet->phase = NVT_IN_SUBNEGOTIATION;
		telnet->subject_length = 0;
	} else if (byte >= WILL && byte <= DONT) {
		telnet->phase = NVT_AFTER_VERB;
		telnet->verb = byte;
	}
	return meanings[byte];
}

static enum nvt_signal
collect(struct nvt_telnet *telnet, uint8_t byte)
{
	telnet->phase = NVT_IN_SUBNEGOTIATION;
	if (telnet->subject_length == NVT_SUBNEGOTIATION_MAX)
		return NVT_ENDLESS;
	if (telnet->subject_length < sizeof telnet->subject)
		telnet->subject[telnet->subject_length] = byte;
	telnet->subject_length++;
	return NVT_NO_SIGNAL;
}

static enum nvt_signal
end_subnegotiation(struct nvt_telnet *telnet, struct nvt_outbox *outbox)
{
	telnet->phase = NVT_IN_DATA;
	if (telnet->subject_length >= sizeof telnet->subject &&
	    telnet->subject[0] == TELOPT_TTYPE &&
	    telnet->subject[1] == TELQUAL_SEND)
		tell_type(telnet, outbox);
	return NVT_ANSWERED;
}

bool
nvt_telnet_is_data(const struct nvt_telnet *telnet, uint8_t byte)
{
	return telnet->phase == (byte == IAC ? NVT_AFTER_IAC : NVT_IN_DATA);
}

enum nvt_signal
nvt_telnet_receive(struct nvt_telnet *telnet, uint8_t byte,
    struct nvt_outbox *outbox)
{
	switch (telnet->phase) {
	case NVT_IN_DATA:
		if (byte == IAC)
			telnet->phase = NVT_AFTER_IAC;
		break;
	case NVT_AFTER_IAC:
		return command(telnet, byte);
	case NVT_AFTER_VERB:
		telnet->phase = NVT_IN_DATA;
		negotiate(telnet, byte, outbox);
		return NVT_ANSWERED;
	case NVT_IN_SUBNEGOTIATION:
		if (byte != IAC)
			return collect(telnet, byte);
		telnet->phase = NVT_AFTER_SUBNEGOTIATION_IAC;
		break;
	case NVT_AFTER_SUBNEGOTIATION_IAC:
		if (byte == IAC)
			return collect(telnet, byte);
		/* Any other command ends one whose SE went missing. */
		return byte == SE ? end_subnegotiation(telnet, outbox)
				  : command(telnet, byte);
	}
	return NVT_NO_SIGNAL;
}
