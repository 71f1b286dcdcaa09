/* The text of a page, as the sending programs take it. */
#ifndef SNPP_CLIENT_MESSAGE_H
#define SNPP_CLIENT_MESSAGE_H

#include "base/fault.h"

/* More than any pager shows or any gateway takes. */
enum { CLIENT_MESSAGE_MAX = 1 << 18 };

/*
 * Joins the words with blanks, or reads stdin if there are none. The result has
 * LF between lines and none at the end, and lasts until the next call. NULL if
 * it is blank, too long or unreadable.
 */
const char *client_message(const char *const *words, struct fault *);

/*
 * Where a delivery program is to send its page: the route's address, else the
 * pager's ID. NULL if this program was not started as one.
 */
const char *client_delivery_address(void);

#endif
