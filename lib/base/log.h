/* One line an event, on stderr or in syslog. No text can forge a line. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include <stdarg.h>
#include <stdbool.h>

#include "base/status.h"

/*
 * Learns the peer's address, and moves to syslog if stderr is the socket on
 * stdin, as under inetd. program_start calls it.
 */
void log_start(void);

/*
 * Moves to syslog if stderr is the same file as fd, which carries a protocol.
 * stderr then becomes /dev/null, so that children cannot reach the peer either.
 */
void log_avoid(int fd);

/* Has it moved? What children write to stderr is then lost. */
bool log_is_syslog(void);

/* The peer's address, or "" when stdin is no network connection. */
const char *log_peer(void);

/*
 * Logs `program: event key=value ... peer=address`, as in
 *	log_event("login user=%s tries=%u", name, tries);
 * A %s is quoted and escaped as needed, so it may be a stranger's text;
 * %.*s takes that many bytes, NULs too. The other conversions are %d, %u and
 * %x, with l, ll or z but without flags or width.
 */
void log_event(const char *format, ...) PRINTF_LIKE(1);

/* Says `program: message` to a person. Any printf format will do. */
void log_message(const char *format, ...) PRINTF_LIKE(1);
void log_vmessage(const char *format, va_list)
    __attribute__((format(printf, 1, 0)));

#endif
