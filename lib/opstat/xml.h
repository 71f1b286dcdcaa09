/* As much XML as `rrdtool dump` writes: elements, text and comments. */
#ifndef OPSTAT_XML_H
#define OPSTAT_XML_H

#include "opstat/cursor.h"

enum { XML_PATH_BYTES = 128, XML_TEXT_BYTES = 256 };

enum xml_event {
	XML_END, /* or the text's fault is set */
	XML_CLOSED,
	XML_COMMENT
};

/* Start it with a cursor, and the rest zero. */
struct xml {
	struct cursor cursor;
	char path[XML_PATH_BYTES]; /* of the element, as in /rrd/step */
	const char *content;       /* trimmed; cut short only in a comment */

	bool must_leave;
	size_t length;
	char text[XML_TEXT_BYTES];
};

/* Goes on to the next comment, or the end of the next element. */
enum xml_event xml_next(struct xml *);

#endif
