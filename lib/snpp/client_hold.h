#ifndef SNPP_CLIENT_HOLD_H
#define SNPP_CLIENT_HOLD_H

#include <stdbool.h>
#include <stdint.h>

enum { CLIENT_HOLD_BYTES = sizeof "YYMMDDHHMMSS +0000" };

/*
 * Makes HOLDuntil's argument from a delay (15m), the next HH:MM, or
 * YYYY-MM-DD HH:MM[:SS]; in local time unless Z follows. What is in the RFC's
 * own form is left for the server to judge.
 */
bool client_hold(char out[CLIENT_HOLD_BYTES], const char *when, int64_t now);

#endif
