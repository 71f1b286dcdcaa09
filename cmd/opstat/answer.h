#ifndef OPSTAT_ANSWER_H
#define OPSTAT_ANSWER_H

#include "options.h"

enum { ANSWER_BYTES = 1024 };

/* Makes what AUTH says to a challenge, asking the user if need be; or dies. */
void answer_challenge(char answer[ANSWER_BYTES], const struct options *,
    const char *challenge);

#endif
