/* The state transition table of RFC 1661, 4.1, with its names for actions. */
#ifndef PPP_TRANSITIONS_H
#define PPP_TRANSITIONS_H

#include "ppp/automaton.h"

/* In the order in which they are carried out. */
enum automaton_action {
	TLD = 1 << 4,  /* This-Layer-Down */
	IRC = 1 << 5,  /* Initialize-Restart-Count */
	ZRC = 1 << 6,  /* Zero-Restart-Count */
	SCR = 1 << 7,  /* Send-Configure-Request */
	SCA = 1 << 8,  /* Send-Configure-Ack */
	SCN = 1 << 9,  /* Send-Configure-Nak, or -Reject */
	STR = 1 << 10, /* Send-Terminate-Request */
	STA = 1 << 11, /* Send-Terminate-Ack */
	SCJ = 1 << 12, /* Send-Code-Reject */
	SER = 1 << 13, /* Send-Echo-Reply */
	TLU = 1 << 14, /* This-Layer-Up */
	TLF = 1 << 15  /* This-Layer-Finished */
};

enum { NEXT_STATE = 0xf, ILLEGAL = NEXT_STATE };

/* An entry is its actions and the next state, or else ILLEGAL. */
extern const uint16_t automaton_transitions[AUTOMATON_EVENTS][AUTOMATON_STATES];

#endif
