#include "opstat/xml.h"

#include <ctype.h>
#include <string.h>

#include "base/words.h"

static bool
cut_short(const struct xml *xml)
{
	return text_mistake(xml->cursor.text, "the XML is cut short in <%s>",
	    *xml->path ? strrchr(xml->path, '/') + 1 : "");
}

/* Keeps what fits, with any run of white space as one blank. */
static bool
keep(struct xml *xml, char c)
{
	if (isspace((unsigned char)c)) {
		if (xml->length == 0 || xml->text[xml->length - 1] == ' ')
			return true;
		c = ' ';
	}
	if (xml->length == sizeof xml->text - 1)
		return false;
	xml->text[xml->length++] = c;
	return true;
}

static enum xml_event
deliver(struct xml *xml, enum xml_event event)
{
	xml->text[xml->length] = '\0';
	xml->content = words_trim(xml->text);
	xml->length = 0;
	xml->must_leave = event == XML_CLOSED;
	return event;
}

/* After the opening <!--. One within a value is dropped, to keep the value. */
static bool
read_comment(struct xml *xml, bool is_wanted)
{
	size_t dashes = 0;

	for (char c; (c = cursor_take(&xml->cursor)) != '>' || dashes < 2;) {
		if (c == '\0')
			return cut_short(xml);
		dashes = c == '-' ? dashes + 1 : 0;
		if (is_wanted && c != '-')
			keep(xml, c);
	}
	return true;
}

/* Reads up to and past >. Stores the first word, and the last character. */
static bool
read_tag(struct xml *xml, char name[XML_PATH_BYTES], char *last)
{
	size_t length = 0;
	bool in_name = true;

	*name = *last = '\0';
	for (char c; (c = cursor_take(&xml->cursor)) != '>'; *last = c) {
		if (c == '\0')
			return cut_short(xml);
		in_name &= !isspace((unsigned char)c) &&
		    (c != '/' || length == 0) && length < XML_PATH_BYTES - 1;
		if (in_name) {
			name[length++] = c;
			name[length] = '\0';
		}
		if (length == strlen("!--") && strcmp(name, "!--") == 0)
			break;
	}
	return true;
}

static bool
enter(struct xml *xml, const char *name)
{
	const size_t length = strlen(xml->path);

	xml->length = 0;
	if (length + 1 + strlen(name) >= sizeof xml->path)
		return text_mistake(xml->cursor.text,
		    "the XML is nested too deeply");
	xml->path[length] = '/';
	memcpy(xml->path + length + 1, name, strlen(name) + 1);
	return true;
}

static bool
check_closes(const struct xml *xml, const char *tag)
{
	const char *open = strrchr(xml->path, '/');

	return (open != NULL && strcmp(open, tag) == 0) ||
	    text_mistake(xml->cursor.text, "<%s> closes no open element", tag);
}

static bool
read_content(struct xml *xml)
{
	for (char c; (c = cursor_take(&xml->cursor)) != '<';) {
		if (c == '\0')
			return *xml->path != '\0' && cut_short(xml);
		if (!keep(xml, c))
			return text_mistake(xml->cursor.text,
			    "a value is over %d bytes", XML_TEXT_BYTES - 1);
	}
	return true;
}

enum xml_event
xml_next(struct xml *xml)
{
	char name[XML_PATH_BYTES], last;

	if (xml->must_leave)
		*strrchr(xml->path, '/') = '\0';
	xml->must_leave = false;
	while (read_content(xml) && read_tag(xml, name, &last)) {
		if (strcmp(name, "!--") == 0) {
			const bool is_wanted = xml->length == 0;

			if (!read_comment(xml, is_wanted))
				break;
			if (is_wanted)
				return deliver(xml, XML_COMMENT);
		} else if (*name == '/') {
			if (!check_closes(xml, name))
				break;
			return deliver(xml, XML_CLOSED);
		} else if (*name != '?' && *name != '!') {
			if (!enter(xml, name))
				break;
			if (last == '/')
				return deliver(xml, XML_CLOSED);
		}
	}
	return XML_END;
}
