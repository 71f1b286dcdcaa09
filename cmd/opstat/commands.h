/* Each hands its rows to output.h. */
#ifndef OPSTAT_COMMANDS_H
#define OPSTAT_COMMANDS_H

#include "choice.h"

void command_list(struct choice *);
void command_get(struct choice *);
void command_report(struct choice *);

#endif
