#ifndef SNPPQ_H
#define SNPPQ_H

#include "base/program.h"
#include "snpp/progress.h"
#include "snpp/spool.h"

/* The options that come before the subcommand. */
struct settings {
	const char *spool, *pagers;
};

/* Each reads its own options and operands. */
typedef enum exit_status subcommand(struct settings *, struct arguments *);

subcommand list, show;           /* list.c */
subcommand cancel, reply, retry; /* change.c */
subcommand run;                  /* run.c */
subcommand check;                /* check.c */

/* The next of a subcommand's own options; -q and -c may stand among them. */
int subcommand_option(struct settings *, struct arguments *,
    const char *letters);

/* Becomes the spool's owner and opens it, or dies. */
struct snpp_spool *open_spool(const struct settings *, bool may_make);

/* Dies if the spool has a fault. */
void check_spool(const struct snpp_spool *);

/* Reads a page's id, or dies. */
uint64_t parse_id(const char *);

/* Says so, unless the spool has a fault to die of. Returns EXIT_NO. */
enum exit_status no_such_page(const struct snpp_spool *, uint64_t id);

#endif
