#include "snpp/client_message.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static char message[CLIENT_MESSAGE_MAX + 1];

static bool
append(size_t *length, const char *bytes, size_t count, struct fault *fault)
{
	if (count > CLIENT_MESSAGE_MAX - *length)
		return fault_input(fault, "the message is over %d bytes",
		    CLIENT_MESSAGE_MAX);
	memcpy(message + *length, bytes, count);
	*length += count;
	return true;
}

static bool
append_text(size_t *length, struct text *text)
{
	const char *chunk;

	while ((chunk = text_chunk(text)) != NULL &&
	    append(length, chunk, text->length, text->fault))
		continue;
	return text_close(text);
}

static bool
append_words(size_t *length, const char *const *words, struct text *text,
    struct fault *fault)
{
	for (size_t i = 0; words[i] != NULL; i++) {
		text_from_memory(text, "the message", words[i],
		    strlen(words[i]), fault);
		if ((i > 0 && !append(length, " ", 1, fault)) ||
		    !append_text(length, text))
			return false;
	}
	return true;
}

const char *
client_message(const char *const *words, struct fault *fault)
{
	static struct text text;
	size_t length = 0;

	if (words[0] != NULL) {
		if (!append_words(&length, words, &text, fault))
			return NULL;
	} else if (!text_open(&text, "-", fault) ||
	    !append_text(&length, &text)) {
		return NULL;
	}
	while (length > 0 && message[length - 1] == '\n')
		length--;
	message[length] = '\0';
	if (strspn(message, " \t\n") == length) {
		fault_input(fault, "the message is empty");
		return NULL;
	}
	return message;
}

const char *
client_delivery_address(void)
{
	const char *address = getenv("SNPP_ADDRESS");

	if (address == NULL || *address == '\0')
		address = getenv("SNPP_PAGER");
	return address != NULL && *address != '\0' ? address : NULL;
}
