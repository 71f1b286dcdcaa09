/* Where eappeer's answers come from: a secret in a file, or a person. */
#ifndef ANSWERS_H
#define ANSWERS_H

#include "auth/user.h"
#include "base/clock.h"
#include "eap/memory.h"
#include "eap/peer.h"

enum { SEEDS_MAX = 8 }; /* a true server needs one */

struct answers {
	/* METHOD_PASSWORD stands for `gtc`, whose text is sent as it is. */
	enum method method;
	const char *secret_path, *state_path; /* or NULL */
	unsigned floor;
	bool in_hex;
	millis patience;

	bool has_memory;
	struct eap_memory memory;
	/* Each seed of this call, with the count that it had at the start. */
	struct otp_challenge seeds[SEEDS_MAX];
	size_t seed_count;
	unsigned codes_given;
	uint8_t typed_for; /* the Identifier of the last MD5-Challenge */
	char secret[USER_SECRET_MAX + 1];
	char text[USER_SECRET_MAX + 1];
};

/* Reads and opens all that is needed later, but for the terminal. Or dies. */
void answers_prepare(struct answers *);

/*
 * What to give eap_peer_answer for this Request. NULL if it is refused, which
 * is logged; or with the fault set.
 */
const char *answers_find(struct answers *, const struct eap_packet *request,
    struct fault *);

#endif
