/* The fields of RFC 1404 and RFC 1857 text, with one more in sight. */
#ifndef OPSTAT_FIELDS_H
#define OPSTAT_FIELDS_H

#include "opstat/cursor.h"
#include "opstat/series.h"

enum { FIELD_BYTES = 3 * SERIES_NAME_BYTES }; /* a name that is all %XX */

struct field {
	char text[FIELD_BYTES]; /* %XX decoded; "" at the end or on a fault */
	size_t line;
	bool is_escaped;  /* and so a name, whatever it looks like */
	bool after_gauge; /* a comment that says "gauge" came before it */
};

/*
 * Empty fields are passed over. So are RFC 1857's brackets, which tell nothing
 * that the fields do not.
 */
struct fields {
	struct cursor cursor;
	bool is_1857, at_line_start;
	struct field now, next;
};

void fields_start(struct fields *, struct text *, bool is_1857);
void fields_advance(struct fields *);

#endif
