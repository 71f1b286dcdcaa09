#include "opstat/render.h"

#include <endian.h>
#include <string.h>

#include "base/civil.h"

enum {
	DAY = 86400,
	OUTPUT_BYTES = 65536, /* what a pipe holds */
	ROW_BYTES_MAX = 128,
	PIECE_BYTES = 32,
	SHORT_END = 100000000 /* the first number of nine digits */
};

const char *const render_names[RENDERINGS] = {"1404", "1857", "csv"};

static const struct layout {
	const char *before_value, *after_value, *ending;
} layouts[RENDERINGS] = {
    [RENDER_1404] = {",", "\n", "END_DATA\n"},
    [RENDER_1857] = {":(", ");\n", "END_DATA\n"},
    [RENDER_CSV] = {"Z,", "\n", ""},
};

/* Text that many rows share. It is copied whole, which is quickest. */
struct piece {
	char text[PIECE_BYTES];
	size_t length;
};

struct printer {
	enum rendering rendering;
	const char *tag;
	int64_t day;       /* the time at which `date` begins */
	uint32_t interval; /* that is in `middle` */
	struct piece date, middle, tail;
};

static char *
put_piece(char *out, const struct piece *piece)
{
	memcpy(out, piece->text, sizeof piece->text);
	return out + piece->length;
}

/*
 * The eight digits of a number below 10^8, one a byte and the first lowest. It
 * halves the number three times, each time in all parts of the word at once:
 * 10486 / 2^20 serves for 1/100, and 103 / 2^10 for 1/10.
 */
static inline uint64_t
eight_digits(uint32_t number)
{
	const uint64_t fours = number / 10000 |
	    (uint64_t)(number % 10000) << 32;
	const uint64_t hundreds = fours * 10486 >> 20 & 0x0000007f0000007f;
	const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
	const uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;

	return tens | (twos - 10 * tens) << 8;
}

static void
put_word(char *out, uint64_t text)
{
	memcpy(out, &(uint64_t){htole64(text)}, sizeof text);
}

/* Writes eight bytes, of which the digits from the `skip`th on count. */
static char *
put_digits(char *out, uint64_t digits, unsigned skip)
{
	put_word(out, (digits | 0x3030303030303030) >> 8 * skip);
	return out + sizeof digits - skip;
}

static inline char *
put_short_number(char *out, uint32_t number)
{
	const uint64_t digits = eight_digits(number);

	/* The last digit stays, even if it is a zero too. */
	return put_digits(out, digits,
	    (unsigned)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8);
}

static char *
put_number(char *out, uint64_t number)
{
	uint32_t groups[2];
	size_t count = 0;

	for (; number >= SHORT_END; number /= SHORT_END)
		groups[count++] = (uint32_t)(number % SHORT_END);
	out = put_short_number(out, (uint32_t)number);
	while (count > 0)
		out = put_digits(out, eight_digits(groups[--count]), 0);
	return out;
}

/* Writes hh:mm:ss or hhmmss, splitting the three numbers at once. */
static inline char *
put_clock(char *out, uint32_t second, bool has_colons)
{
	const uint64_t hour = second / 3600, minutes = second / 60;
	const unsigned step = has_colons ? 24 : 16;
	const uint64_t twos = hour | (minutes - 60 * hour) << step |
	    (second - 60 * minutes) << 2 * step;
	const uint64_t tens = twos * 103 >> 10 &
	    (has_colons ? 0x000f00000f00000f : 0x0000000f000f000f);

	put_word(out,
	    tens | (twos - 10 * tens) << 8 |
		(has_colons ? 0x30303a30303a3030 : 0x0000303030303030));
	return out + (has_colons ? 8 : 6);
}

static void
set_date(struct printer *printer, int64_t time)
{
	char iso[CIVIL_ISO_BYTES], *out = printer->date.text;

	printer->day = time - time % DAY;
	civil_format(iso, time);
	for (size_t i = 0; i < sizeof "YYYY-MM-DDT" - 1; i++)
		if (printer->rendering == RENDER_CSV ||
		    (iso[i] != '-' && iso[i] != 'T'))
			*out++ = iso[i];
	printer->date.length = (size_t)(out - printer->date.text);
}

static void
set_middle(struct printer *printer, uint32_t interval)
{
	char *out = printer->middle.text;

	printer->interval = interval;
	if (printer->rendering != RENDER_CSV) {
		*out++ = ',';
		out = stpcpy(out, printer->tag);
		*out++ = ',';
		out = put_number(out, interval);
	}
	out = stpcpy(out, layouts[printer->rendering].before_value);
	printer->middle.length = (size_t)(out - printer->middle.text);
}

static char *
put_row(char *out, struct printer *printer, const struct sample *row)
{
	if (row->time - printer->day >= DAY)
		set_date(printer, row->time);
	if (row->interval != printer->interval)
		set_middle(printer, row->interval);

	const uint32_t second = (uint32_t)(row->time - printer->day);
	out = put_piece(out, &printer->date);
	out = printer->rendering == RENDER_CSV ? put_clock(out, second, true)
					       : put_clock(out, second, false);
	out = put_piece(out, &printer->middle);
	out = row->value < SHORT_END
	    ? put_short_number(out, (uint32_t)row->value)
	    : put_number(out, row->value);
	return put_piece(out, &printer->tail);
}

static bool
print_rows(struct printer *printer, const struct plan *plan, struct rows *rows,
    struct sink sink, struct fault *fault)
{
	char output[OUTPUT_BYTES];
	char *at = output +
	    render_head(output, plan, printer->rendering, printer->tag);
	const struct sample *row;
	size_t count = rows_next(rows, &row);

	if (count == 0)
		return fault_set(fault, EXIT_NO,
		    "data has vanished since it was selected");
	for (; count > 0; count = rows_next(rows, &row))
		for (const struct sample *end = row + count; row < end; row++) {
			at = put_row(at, printer, row);
			if (at < output + sizeof output - ROW_BYTES_MAX)
				continue;
			if (!sink.write(sink.context, output,
				(size_t)(at - output)))
				return false;
			at = output;
		}
	at = stpcpy(at, layouts[printer->rendering].ending);
	return fault->status == EXIT_DONE &&
	    sink.write(sink.context, output, (size_t)(at - output));
}

bool
render_rows(const struct store *store, const struct plan *plan,
    enum rendering rendering, const char *tag, struct sink sink,
    struct fault *fault)
{
	struct printer printer = {.rendering = rendering,
	    .tag = tag,
	    .day = -DAY};
	struct rows *rows = rows_open(store, plan, fault);

	if (rows == NULL)
		return false;
	printer.tail.length =
	    (size_t)(stpcpy(printer.tail.text, layouts[rendering].after_value) -
		printer.tail.text);

	const bool written = print_rows(&printer, plan, rows, sink, fault);
	rows_close(rows);
	return written;
}
