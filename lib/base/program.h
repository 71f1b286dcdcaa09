/* What every main does: start, read its arguments, and end. */
#ifndef BASE_PROGRAM_H
#define BASE_PROGRAM_H

#include <stdint.h>

#include <skalibs/sgetopt.h>

#include "base/clock.h"
#include "base/fault.h"

struct program {
	const char *name;
	const char *usage; /* what follows the name; one line a form */
	const char *help;  /* the rest of -h, in lines that end in \n */
};

struct arguments {
	const char *value; /* of the option just returned */
	int letter;
	int count;
	const char *const *words;
	subgetopt parser;
};

/* Opens any of descriptors 0 to 2 that is closed, and starts the log. */
void program_start(const struct program *, struct arguments *, int argc,
    char **argv);

/* Returns status for main to return, unless stdout could not be written. */
int program_finish(enum exit_status);

/*
 * The next option among getopt's letters, or 0 at an operand or the end.
 * Answers -h and -V, and dies of a wrong option. It may be called again after
 * operand_next, for a subcommand's options.
 */
int option_next(struct arguments *, const char *letters);

/* The value of that option, or death with what it should have been. */
uint64_t option_number(const struct arguments *, uint64_t least, uint64_t most);
millis option_duration(const struct arguments *); /* never 0 */

/* The next operand, or NULL. */
const char *operand_next(struct arguments *);

/* The next operand, or death with "missing <what>". */
const char *operand_required(struct arguments *, const char *what);

/* Those that are left, ending in NULL. */
const char *const *operands_rest(const struct arguments *);

/* Dies if any is left. */
void operands_end(struct arguments *);

_Noreturn void die(enum exit_status, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void die_fault(const struct fault *);

/* EXIT_USAGE, with the usage after the message. */
_Noreturn void die_usage(const char *format, ...) PRINTF_LIKE(1);

/* EXIT_SYSTEM, with errno's text after the message. */
_Noreturn void die_system(const char *format, ...) PRINTF_LIKE(1);

#endif
