/* The wire, its negotiation, the keyboard, and what follows received text. */
#include <stdlib.h>

#include "nvt/record.h"
#include "nvt/state.h"
#include "unit.h"

#define BYTES(literal) (const uint8_t *)(literal), sizeof(literal) - 1
#define CHECK_HEARD(who, literal) \
	CHECK_BYTES((who).text, (who).length, literal, sizeof(literal) - 1)
#define CHECK_SENT(who, literal)                                   \
	CHECK_BYTES((who).outbox.bytes, (who).outbox.end, literal, \
	    sizeof(literal) - 1)

/* A wire and all that it has heard, with each signal as <its number>. */
static struct end {
	struct nvt_wire wire;
	struct nvt_outbox outbox;
	uint8_t text[16384];
	size_t length;
} us, them;

static void
start(struct end *end, struct nvt_wire wire)
{
	end->wire = wire;
	end->length = 0;
	nvt_outbox_drop(&end->outbox, nvt_outbox_length(&end->outbox));
}

static void
hear(struct end *end, const uint8_t *in, size_t length)
{
	for (const uint8_t *stop = in + length; in < stop;) {
		struct nvt_text text = {end->text, end->length};
		const enum nvt_signal signal = nvt_wire_receive(&end->wire, &in,
		    stop, &text, &end->outbox);

		end->length = text.length;
		if (signal != NVT_NO_SIGNAL && signal != NVT_ANSWERED)
			end->length += (size_t)sprintf(
			    (char *)end->text + end->length, "<%x>", signal);
	}
}

/* Delivers what one end has to send. False if there was nothing. */
static bool
pass(struct end *from, struct end *to)
{
	const size_t length = nvt_outbox_length(&from->outbox);

	hear(to, from->outbox.bytes + from->outbox.start, length);
	nvt_outbox_drop(&from->outbox, length);
	return length > 0;
}

static void
line_ends_and_commands_are_decoded(void)
{
	start(&us, (struct nvt_wire){0});
	hear(&us, BYTES("a\r\r\nb\r\0c\rd\ne\xff\xff\r\xff\xf1\n\xc3\xa9"));
	CHECK_HEARD(us, "a\nb\rc\rd\ne\xff<82>\n\xc3\xa9");
	CHECK_SENT(us, "");

	start(&us, (struct nvt_wire){.old = true});
	hear(&us, BYTES("a\r\x82\n\x80\x81\x85\xff"));
	CHECK_HEARD(us, "a<82>\n<80><81><85>\x1a");
}

static void
options_are_answered_once(void)
{
	start(&us, (struct nvt_wire){.telnet.type = "vt100"});
	nvt_telnet_welcome(&us.wire.telnet, NVT_US, TELOPT_TTYPE);
	nvt_telnet_welcome(&us.wire.telnet, NVT_US, TELOPT_NAWS);
	nvt_telnet_resize(&us.wire.telnet, 255, 24, &us.outbox);
	hear(&us, BYTES("\xff\xfa\x18\x01\xff\xf0\xff\xfc\x01\xff\xfe\xc8"));
	CHECK_SENT(us, "");
	hear(&us, BYTES("\xff\xfd\x18\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0"));
	hear(&us, BYTES("\xff\xfd\x1f\xff\xfd\x1f\xff\xfb\xc8"));
	CHECK_SENT(us,
	    "\xff\xfb\x18\xff\xfa\x18\0vt100\xff\xf0"
	    "\xff\xfb\x1f\xff\xfa\x1f\0\xff\xff\0\x18\xff\xf0\xff\xfe\xc8");
}

/* Both ends change their minds while answers are on the way. */
static void
negotiation_ends_in_agreement(void)
{
	for (size_t i = 0; i < 5000; i++) {
		size_t rounds = 0;

		start(&us, (struct nvt_wire){0});
		start(&them, (struct nvt_wire){0});
		seeded_bytes(us.wire.telnet.welcome, 8);
		seeded_bytes(them.wire.telnet.welcome, 8);
		for (size_t n = seeded_below(20); n > 0; n--) {
			const bool ours = seeded_below(2);
			struct end *end = ours ? &us : &them;

			if (seeded_below(3) == 0)
				pass(end, ours ? &them : &us);
			else
				nvt_telnet_ask(&end->wire.telnet,
				    ours ? NVT_US : NVT_HIM, TELOPT_ECHO,
				    seeded_below(2), &end->outbox);
		}
		while (rounds < 10 && (pass(&us, &them) || pass(&them, &us)))
			rounds++;
		const uint8_t state =
		    us.wire.telnet.options[NVT_US][TELOPT_ECHO];
		CHECK(rounds < 10 && (state == NVT_NO || state == NVT_YES));
		CHECK_NUMBER(them.wire.telnet.options[NVT_HIM][TELOPT_ECHO],
		    state);
	}
}

static void
any_bytes_cross_the_wire(void)
{
	uint8_t bytes[500];

	for (size_t i = 0; i < 500; i++) {
		struct nvt_wire wire = {0};

		wire.telnet.options[NVT_US][TELOPT_BINARY] =
		    wire.telnet.options[NVT_HIM][TELOPT_BINARY] = i % 2;
		start(&us, wire);
		start(&them, wire);
		seeded_bytes(bytes, sizeof bytes);
		nvt_wire_send_text(&us.wire, bytes, sizeof bytes, &us.outbox);
		pass(&us, &them);
		CHECK_BYTES(them.text, them.length, bytes, sizeof bytes);
	}
}

/* Writes the wire down as QUIT does, and reads it back as RESUME does. */
static void
hold_and_resume(struct nvt_wire *wire)
{
	static struct nvt_state state;
	static struct text text;
	struct fault fault = {0};
	char *bytes = NULL;
	size_t length = 0;
	FILE *file = open_memstream(&bytes, &length);

	state.wire = *wire;
	nvt_state_write(&state, file);
	fclose(file);
	text_from_memory(&text, "state", bytes, length, &fault);
	CHECK(nvt_state_read(&state, &text));
	memcpy(state.wire.telnet.welcome, wire->telnet.welcome,
	    sizeof wire->telnet.welcome);
	*wire = state.wire;
	free(bytes);
}

static void
any_split_of_the_wire_gives_the_same(void)
{
	static const uint8_t likely[] = {IAC, IAC, IAC, SB, SE, WILL, WONT, DO,
	    DONT, '\r', '\r', '\n', 0, 1, TELOPT_TTYPE, 0x85, EBCDIC_NL};
	uint8_t in[400];

	for (size_t i = 0; i < 1000; i++) {
		const struct nvt_wire wire = {.old = i % 5 == 0,
		    .ebcdic = i % 7 == 0,
		    .telnet.welcome = {UINT32_MAX, UINT32_MAX}};
		const size_t held_at = seeded_below(sizeof in);

		for (size_t n = 0; n < sizeof in; n++)
			in[n] = seeded_below(2 + i % 40) != 0
			    ? 'k'
			    : likely[seeded_below(sizeof likely)];
		start(&us, wire);
		start(&them, wire);
		hear(&us, in, sizeof in);
		for (size_t n = 0; n < sizeof in; n++) {
			if (n == held_at)
				hold_and_resume(&them.wire);
			hear(&them, in + n, 1);
		}
		CHECK_BYTES(them.text, them.length, us.text, us.length);
		CHECK_BYTES(them.outbox.bytes, them.outbox.end, us.outbox.bytes,
		    us.outbox.end);
	}
}

/* What the keys mean, when they come `step` bytes at a time. */
static const char *
type(const char *keys, size_t step, char *out)
{
	struct nvt_keyboard keyboard = {.control = "§"};
	const size_t length = strlen(keys);
	char *next = out;

	*out = '\0';
	for (size_t used = 0, come = 0; used < length;) {
		const struct nvt_key key = nvt_keyboard_next(&keyboard,
		    (const uint8_t *)keys + used, come - used,
		    come < length ? NVT_FLOWING : NVT_ENDED);
		const char *text = key.length ? (const char *)key.text : "";

		if (key.used == 0)
			come = come + step < length ? come + step : length;
		else if (key.kind == NVT_KEY_TEXT)
			next += sprintf(next, "%.*s", (int)key.length, text);
		else
			next += sprintf(next, "<%d%.*s>", key.kind,
			    (int)key.length, text);
		used += key.used;
	}
	return out;
}

static void
any_split_of_the_keys_gives_the_same(void)
{
	static const char *const pieces[] = {"§", "§", "§ ", "\n", "\r\n", "\r",
	    "a", "1", "<", "$", "é", "¬", "\xc2"};
	char whole[1024], split[1024];

	CHECK_STRING(type("a§<§$§§ b§\n§\r\n\n§ QUIT\r\n", 99, whole),
	    "a[§$§ b<5><4><6><7QUIT>");
	for (size_t i = 0; i < 5000; i++) {
		char keys[128] = "", *next = keys;

		for (size_t n = 0; n < 20; n++)
			next = stpcpy(next,
			    pieces[seeded_below(COUNT_OF(pieces))]);
		CHECK_STRING(type(keys, 1, split),
		    type(keys, sizeof keys, whole));
	}
}

static void
the_cursor_line_is_what_a_person_reads(void)
{
	static const char *const cases[][2] = {
	    {"one\ntwo> ", "two> "},
	    {"READY\n\n", "READY\n"},
	    {"--More--\r        \rR1#", "R1#"},
	    {"ab\b\bcd\a", "cd"},
	    {"\33]0;title\a\33[1;32mroot\33(B\33[m# ", "root# "},
	    {"\33]never ended\nnext", "next"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct nvt_cursor cursor = {0};

		for (const char *next = cases[i][0]; *next != '\0'; next++)
			nvt_cursor_follow(&cursor, (const uint8_t *)next, 1);
		CHECK_STRING(cursor.line, cases[i][1]);
	}
}

/* `full` characters of two bytes come first. Returns what follows them. */
static const char *
recorded(size_t full, const char *rest)
{
	static char bytes[512];
	struct nvt_record record = {0};
	FILE *file = fmemopen(bytes, sizeof bytes, "w");

	for (size_t i = 0; i < full; i++)
		nvt_record_write(&record, "@", BYTES("é"), file);
	nvt_record_write(&record, "@", (const uint8_t *)rest, strlen(rest),
	    file);
	nvt_record_finish(&record, "@", file);
	fclose(file);
	return bytes + 2 * full;
}

static void
records_follow_rfc_452(void)
{
	CHECK_STRING(recorded(0, "one\n\ntwo"), "one\n@\ntwo@\n");
	CHECK_STRING(recorded(0, "over\r"), "over\r\n");
	CHECK_STRING(recorded(129, ""), "@\n");
	CHECK_STRING(recorded(130, ""), "\n");
	CHECK_STRING(recorded(130, "\n"), "\n");
	CHECK_STRING(recorded(130, "x\n"), "\nx\n");
}

int
main(void)
{
	RUN(line_ends_and_commands_are_decoded);
	RUN(options_are_answered_once);
	RUN(negotiation_ends_in_agreement);
	RUN(any_bytes_cross_the_wire);
	RUN(any_split_of_the_wire_gives_the_same);
	RUN(any_split_of_the_keys_gives_the_same);
	RUN(the_cursor_line_is_what_a_person_reads);
	RUN(records_follow_rfc_452);
	return finish();
}
