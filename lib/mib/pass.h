/* net-snmp's pass_persist protocol, a line at a time. */
#ifndef MIB_PASS_H
#define MIB_PASS_H

#include "mib/agent.h"

enum { PASS_LINE_BYTES = OID_TEXT_BYTES + 1, PASS_REPLY_BYTES = 128 };

enum pass_wants {
	PASS_COMMAND,
	PASS_OID_TO_GET,
	PASS_OID_TO_FOLLOW,
	PASS_OID_TO_SET,
	PASS_VALUE
};

/* Start it as {.roster = ...}. */
struct pass {
	struct roster *roster;
	enum pass_wants wants;
	struct oid oid; /* empty if it was malformed */
	char reply[PASS_REPLY_BYTES];
};

/*
 * Takes a line without its end, and returns what to send, which may be "". Each
 * request gets one reply, whatever fails; the fault is only for the log.
 */
const char *pass_line(struct pass *, const char *line, struct fault *);

#endif
