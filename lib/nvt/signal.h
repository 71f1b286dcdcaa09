/* What a connection carries besides text. */
#ifndef NVT_SIGNAL_H
#define NVT_SIGNAL_H

enum nvt_signal {
	NVT_NO_SIGNAL,

	/* The six controls of RFC 318, by their codes. */
	NVT_DATA_MARK = 0x80,
	NVT_BREAK,
	NVT_NOP,
	NVT_NOECHO,
	NVT_ECHO,
	NVT_HIDE,

	/* RFC 854. */
	NVT_INTERRUPT,
	NVT_GO_AHEAD,
	NVT_ARE_YOU_THERE,

	NVT_LINE_FEED, /* with no CR: down a line, in the same column */
	NVT_ANSWERED,  /* a negotiation, which may have added to the outbox */
	NVT_ENDLESS    /* a subnegotiation passed its limit */
};

#endif
