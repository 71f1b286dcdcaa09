/*
 * What passes between the link, which reads a stranger's bytes and is confined,
 * and its keeper, which is not. No message can name a command or a device.
 */
#ifndef PPPLINK_MESSAGE_H
#define PPPLINK_MESSAGE_H

#include "ppp/link.h"

/* The hooks follow each network; or, if there is none, the bare link. */
enum { BARE_LINK = NETWORKS, HOOK_SUBJECTS };

enum message_kind {
	/* To the keeper. */
	MESSAGE_START, /* the command of a role */
	MESSAGE_INPUT, /* bytes for it */
	MESSAGE_STOP,  /* both commands */
	MESSAGE_UP,    /* of a hook's subject, with facts */
	MESSAGE_DOWN,
	/* From it. */
	MESSAGE_OUTPUT, /* bytes from a command */
	MESSAGE_ENDED   /* its status, with the identity for bytes */
};

struct facts {
	uint32_t mtu;
	struct ipcp_addresses addresses;
	uint8_t assigned_mac[BRIDGED_ADDRESS_BYTES]; /* each may be zeros */
	uint8_t remote_mac[BRIDGED_ADDRESS_BYTES];
	uint64_t bytes_in, bytes_out;
};

struct message {
	enum message_kind kind;
	unsigned subject; /* a role, or a hook's subject */
	unsigned run;     /* tells a command from the last one in its role */
	int status;       /* as the shell gives it */
	struct facts facts;
	size_t length;
	uint8_t bytes[LINK_EAP_MAX];
};

/* Each is false once the other process is gone, or stuck. */
bool message_send(int socket, const struct message *);
bool message_receive(int socket, struct message *);

#endif
