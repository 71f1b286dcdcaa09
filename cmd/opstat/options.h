#ifndef OPSTAT_OPTIONS_H
#define OPSTAT_OPTIONS_H

#include "base/clock.h"
#include "opstat/period.h"
#include "opstat/query.h"

enum command { COMMAND_LIST, COMMAND_GET, COMMAND_REPORT };

enum format {
	FORMAT_TABLE,
	FORMAT_PLAIN,
	FORMAT_CSV,
	FORMAT_JSON,
	FORMAT_OPENMETRICS
};

enum { VARIABLES_MAX = 32 };

struct options {
	const char *store, *server; /* one of them */
	const char *user, *login_type, *secret_file;
	millis timeout;

	enum command command;
	enum format format;
	/* Patterns: the network, device and interface, then any variables. */
	const char *names[NAME_VARIABLE + VARIABLES_MAX];
	size_t name_count;
	struct period period;
	uint32_t granularity; /* or 0, for the samples as they are stored */
	enum aggregate aggregate;
	enum condition condition;
	uint64_t operand;
	bool octets; /* every counter counts them, whatever its name */
};

/* As SELECT spells them, by enum condition. */
extern const char *const condition_names[];

void options_read(struct options *, int argc, char **argv);

#endif
