/* What the parts of a link share. */
#ifndef PPP_LINK_PRIVATE_H
#define PPP_LINK_PRIVATE_H

#include "ppp/link.h"

/* link.c */
void link_send(struct link *, enum ppp_protocol, const struct ppp_packet *);
void link_enter(struct link *, enum phase);

/* link_network.c */
void link_networks_start(struct link *);
void link_networks_up(struct link *);
void link_networks_down(struct link *);
void link_network_changed(struct link *, struct automaton *, enum layer_change);
void link_network_rejected(struct link *, uint16_t protocol);
bool link_network_receive(struct link *, uint16_t protocol, const uint8_t *,
    size_t);

/* link_eap.c */
void link_eap_start_clock(struct link *);
void link_eap_begin(struct link *);
void link_eap_stop(struct link *);
enum link_end link_eap_why_terminated(const struct link *);
void link_eap_tick(struct link *);
void link_eap_heard_network(struct link *);
bool link_eap_receive(struct link *, const uint8_t *, size_t);

#endif
