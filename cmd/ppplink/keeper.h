/*
 * The keeper: a child that keeps the powers that the link gives up. It runs the
 * EAP commands and the hooks, and configures the devices. It outlives a link
 * that is killed just long enough to run the down hook.
 */
#ifndef PPPLINK_KEEPER_H
#define PPPLINK_KEEPER_H

#include "message.h"
#include "options.h"

_Noreturn void keeper_main(int socket, const struct options *);

#endif
