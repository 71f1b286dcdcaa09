#include "nvt/state.h"

#include <inttypes.h>
#include <string.h>

#include <skalibs/fmtscan.h>

#include "base/number.h"

#define FORMAT "nvt-held"
#define FORMAT_VERSION "1"

enum kind { NUMBER, STRING, BYTES };

#define AT(member)                          \
	offsetof(struct nvt_state, member), \
	    sizeof(((struct nvt_state *)0)->member)

static const struct field {
	const char *name;
	size_t offset, size;
	enum kind kind;
	uint32_t most; /* of the number, or of each byte */
} fields[] = {
    {"tag", AT(tag), STRING, UINT8_MAX},
    {"host", AT(host.host), STRING, UINT8_MAX},
    {"port", AT(host.port), STRING, UINT8_MAX},
    {"old", AT(wire.old), NUMBER, true},
    {"ebcdic", AT(wire.ebcdic), NUMBER, true},
    {"table", AT(wire.table), NUMBER, NVT_CP1047},
    {"line-end", AT(wire.line_end), NUMBER, NVT_END_LF},
    {"after-cr", AT(wire.after_cr), NUMBER, true},
    {"told-echo", AT(wire.told_echo), NUMBER, true},
    {"told-hide", AT(wire.told_hide), NUMBER, true},
    {"phase", AT(wire.telnet.phase), NUMBER, NVT_AFTER_SUBNEGOTIATION_IAC},
    {"verb", AT(wire.telnet.verb), NUMBER, UINT8_MAX},
    {"subject", AT(wire.telnet.subject), BYTES, UINT8_MAX},
    {"subject-length", AT(wire.telnet.subject_length), NUMBER,
	NVT_SUBNEGOTIATION_MAX},
    {"us", AT(wire.telnet.options[NVT_US]), BYTES, NVT_WANTYES_OPPOSITE},
    {"him", AT(wire.telnet.options[NVT_HIM]), BYTES, NVT_WANTYES_OPPOSITE},
    {"control", AT(keyboard.control), STRING, UINT8_MAX},
    {"1973", AT(keyboard.is_2741), NUMBER, true},
    {"cursor-line", AT(cursor.line), STRING, UINT8_MAX},
    {"cursor-returned", AT(cursor.returned), NUMBER, true},
    {"half-duplex", AT(half_duplex), NUMBER, true},
    {"locked", AT(locked), NUMBER, true},
    {"input", AT(input_path), STRING, UINT8_MAX},
    {"input-lines", AT(input_lines), NUMBER, UINT32_MAX},
    {"output", AT(output.path), STRING, UINT8_MAX},
    {"output-off", AT(output.off), NUMBER, true},
    {"output-term", AT(output.to_terminal), NUMBER, true},
    {"output-typed", AT(output.files_typed), NUMBER, true},
    {"output-received", AT(output.files_received), NUMBER, true},
    {"filing", AT(filing), NUMBER, true},
    {"discarding", AT(discarding), NUMBER, true},
};

/* A number of any of the sizes that the fields have. */
union number {
	uint8_t small;
	uint16_t medium;
	uint32_t large;
};

static uint32_t
get_number(const char *member, size_t size)
{
	union number number = {.large = 0};

	memcpy(&number, member, size);
	if (size == sizeof number.small)
		return number.small;
	return size == sizeof number.medium ? number.medium : number.large;
}

static void
set_number(char *member, size_t size, uint32_t value)
{
	union number number = {.large = value};

	if (size == sizeof number.small)
		number.small = (uint8_t)value;
	else if (size == sizeof number.medium)
		number.medium = (uint16_t)value;
	memcpy(member, &number, size);
}

static void
write_value(const struct field *field, const char *member, FILE *file)
{
	const size_t length = field->kind == STRING ? strlen(member)
						    : field->size;

	if (field->kind == NUMBER) {
		fprintf(file, "%" PRIu32, get_number(member, field->size));
		return;
	}
	putc('x', file);
	for (size_t i = 0; i < length; i++)
		fprintf(file, "%02x", (uint8_t)member[i]);
}

void
nvt_state_write(const struct nvt_state *state, FILE *file)
{
	fputs(FORMAT " " FORMAT_VERSION "\n", file);
	for (size_t i = 0; i < COUNT_OF(fields); i++) {
		fprintf(file, "%s ", fields[i].name);
		write_value(&fields[i], (const char *)state + fields[i].offset,
		    file);
		putc('\n', file);
	}
}

static bool
read_bytes(const struct field *field, const char *digits, char *member)
{
	const size_t length = strlen(digits) / 2;

	if (strlen(digits) % 2 != 0 ||
	    (field->kind == STRING ? length >= field->size
				   : length != field->size) ||
	    ucharn_scan(digits, member, length) != 2 * length)
		return false;
	for (size_t i = 0; i < length; i++)
		if ((uint8_t)member[i] > field->most)
			return false;
	return true;
}

static bool
read_value(const struct field *field, const char *value, char *member)
{
	uint64_t number;

	if (field->kind != NUMBER)
		return value[0] == 'x' && read_bytes(field, value + 1, member);
	if (!number_parse(value, 0, field->most, &number))
		return false;
	set_number(member, field->size, (uint32_t)number);
	return true;
}

/* The value on the next line, if that line has this name. */
static const char *
value_of(struct text *text, const char *name)
{
	char *words[2];

	if (text_words(text, words, COUNT_OF(words)) != COUNT_OF(words) ||
	    strcmp(words[0], name) != 0)
		return NULL;
	return words[1];
}

bool
nvt_state_read(struct nvt_state *state, struct text *text)
{
	const char *value = value_of(text, FORMAT);

	memset(state, 0, sizeof *state);
	if (value == NULL || strcmp(value, FORMAT_VERSION) != 0)
		return text_mistake(text,
		    "not version " FORMAT_VERSION " of " FORMAT
		    ", the one that this program reads");
	for (size_t i = 0; i < COUNT_OF(fields); i++) {
		value = value_of(text, fields[i].name);
		if (value == NULL ||
		    !read_value(&fields[i], value,
			(char *)state + fields[i].offset))
			return text_mistake(text, "%s is missing or wrong",
			    fields[i].name);
	}
	return true;
}
