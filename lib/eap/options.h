/* The options that eapauth and eapradius have in common. */
#ifndef EAP_OPTIONS_H
#define EAP_OPTIONS_H

#include "base/program.h"

/* Each gives the value of the option just read, or dies of a wrong one. */
const char *eap_option_name(const struct arguments *);
unsigned eap_option_retries(const struct arguments *);

/* What we are called unless an option says otherwise. */
const char *eap_host_name(void);

#endif
