#ifndef BNCPCTL_H
#define BNCPCTL_H

#include "base/program.h"
#include "mib/agent.h"

/* What each command is given. */
struct context {
	struct arguments arguments;
	struct roster roster;
	bool json, numeric;
};

enum exit_status command_show(struct context *);
enum exit_status command_walk(struct context *);
enum exit_status command_get(struct context *);
enum exit_status command_set(struct context *);
enum exit_status command_open(struct context *);
enum exit_status command_close(struct context *);
enum exit_status command_forget(struct context *);
enum exit_status command_pass(struct context *);

/* Lists the state folder, or dies. */
void list_links(struct context *);

enum purpose { TO_READ, TO_WRITE /* the link need not exist yet */ };

/* Each reads an operand, or dies saying what would have been valid. */
struct oid read_subtree(const struct roster *, const char *text);
struct mib_instance read_instance(const struct roster *, const char *text,
    enum purpose);
const char *read_link(const struct roster *, const char *text, enum purpose);
uint32_t read_value(const struct mib_object *, const char *text);

/* One element of show's JSON array. */
void print_json(const char *name, const struct mib_link *);

/* The options that a direction can have, as show names them. */
enum { WAY_OPTIONS = 5 };

extern const struct way_option {
	const char *name;
	char letter;
	size_t offset;
} way_options[WAY_OPTIONS];

bool way_has(const struct bridged_way *, const struct way_option *);
uint64_t drops_in(const struct bridged_counts *);
uint64_t seconds_opened(const struct link_status *);

#endif
