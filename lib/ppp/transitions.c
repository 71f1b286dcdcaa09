#include "ppp/transitions.h"

/*
 * States go by number, as in the RFC, so that the two can be compared:
 *
 *   0 Initial    1 Starting   2 Closed     3 Stopped    4 Closing
 *   5 Stopping   6 Req-Sent   7 Ack-Rcvd   8 Ack-Sent   9 Opened
 *
 * This-Layer-Started is left out: the line is up before any automaton is.
 */
/* clang-format off */
const uint16_t automaton_transitions[AUTOMATON_EVENTS][AUTOMATON_STATES] = {
[EVENT_UP] = {
	2,         IRC|SCR|6, ILLEGAL,   ILLEGAL,       ILLEGAL,
	ILLEGAL,   ILLEGAL,   ILLEGAL,   ILLEGAL,       ILLEGAL},
[EVENT_DOWN] = {
	ILLEGAL,   ILLEGAL,   0,         1,             0,
	1,         1,         1,         1,             TLD|1},
[EVENT_OPEN] = {
	1,         1,         IRC|SCR|6, 3,             5,
	5,         6,         7,         8,             9},
[EVENT_CLOSE] = {
	0,         TLF|0,     2,         2,             4,
	4,         IRC|STR|4, IRC|STR|4, IRC|STR|4,     TLD|IRC|STR|4},
[EVENT_TIMEOUT] = {
	ILLEGAL,   ILLEGAL,   ILLEGAL,   ILLEGAL,       STR|4,
	STR|5,     SCR|6,     SCR|6,     SCR|8,         ILLEGAL},
[EVENT_LAST_TIMEOUT] = {
	ILLEGAL,   ILLEGAL,   ILLEGAL,   ILLEGAL,       TLF|2,
	TLF|3,     TLF|3,     TLF|3,     TLF|3,         ILLEGAL},
[EVENT_GOOD_REQUEST] = {
	ILLEGAL,   ILLEGAL,   STA|2,     IRC|SCR|SCA|8, 4,
	5,         SCA|8,     SCA|TLU|9, SCA|8,         TLD|SCR|SCA|8},
[EVENT_BAD_REQUEST] = {
	ILLEGAL,   ILLEGAL,   STA|2,     IRC|SCR|SCN|6, 4,
	5,         SCN|6,     SCN|7,     SCN|6,         TLD|SCR|SCN|6},
[EVENT_ACK] = {
	ILLEGAL,   ILLEGAL,   STA|2,     STA|3,         4,
	5,         IRC|7,     SCR|6,     IRC|TLU|9,     TLD|SCR|6},
[EVENT_NAK] = {
	ILLEGAL,   ILLEGAL,   STA|2,     STA|3,         4,
	5,         IRC|SCR|6, SCR|6,     IRC|SCR|8,     TLD|SCR|6},
[EVENT_TERMINATE] = {
	ILLEGAL,   ILLEGAL,   STA|2,     STA|3,         STA|4,
	STA|5,     STA|6,     STA|6,     STA|6,         TLD|ZRC|STA|5},
[EVENT_TERMINATED] = {
	ILLEGAL,   ILLEGAL,   2,         3,             TLF|2,
	TLF|3,     6,         6,         8,             TLD|SCR|6},
[EVENT_UNKNOWN_CODE] = {
	ILLEGAL,   ILLEGAL,   SCJ|2,     SCJ|3,         SCJ|4,
	SCJ|5,     SCJ|6,     SCJ|7,     SCJ|8,         SCJ|9},
[EVENT_HARMLESS_REJECT] = {
	ILLEGAL,   ILLEGAL,   2,         3,             4,
	5,         6,         6,         8,             9},
[EVENT_FATAL_REJECT] = {
	ILLEGAL,   ILLEGAL,   TLF|2,     TLF|3,         TLF|2,
	TLF|3,     TLF|3,     TLF|3,     TLF|3,         TLD|IRC|STR|5},
[EVENT_ECHO] = {
	ILLEGAL,   ILLEGAL,   2,         3,             4,
	5,         6,         7,         8,             SER|9},
};
/* clang-format on */
