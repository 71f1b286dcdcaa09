/* The pagers file: who is behind a name, and how to reach them. */
#ifndef SNPP_DIRECTORY_H
#define SNPP_DIRECTORY_H

#include "base/text.h"
#include "snpp/page.h"
#include "snpp/when.h"

enum {
	SNPP_ROUTE_JOBS = 16,       /* a route's programs at once, by default */
	SNPP_LIMIT_PAGES_MAX = 1000 /* each is remembered */
};

#define SNPP_LIMIT_WINDOW_MAX (7 * SNPP_DAY)

struct snpp_route {
	const char *name;
	const char *const *argv;
	millis timeout;
	millis retry; /* how long to keep trying, or 0 */
	unsigned jobs;
};

struct snpp_limit {
	size_t pages; /* or 0, for no limit */
	millis window;
};

enum snpp_entry_kind {
	SNPP_ENTRY_PAGER,
	SNPP_ENTRY_GROUP,
	SNPP_ENTRY_ROTA,
	SNPP_ENTRY_ROUTE,     /* routes have names of their own, */
	SNPP_ENTRY_ESCALATION /* and these bear the name that they start from */
};

/* A line of the file. What it does not set is NULL or 0. */
struct snpp_entry {
	enum snpp_entry_kind kind;
	const char *name;
	size_t line;
	void *words; /* the memory of its strings */

	const char *pin;
	bool one_way;

	const char *route_name, *address, *fallback;
	size_t length;
	struct snpp_limit limit;

	const char *const *members; /* ends in NULL */
	struct snpp_shift shift;

	struct snpp_route route;

	const char *escalate_to;
	millis escalate_after;
};

struct snpp_directory {
	struct snpp_route default_route; /* its argv is NULL if there is none */
	bool has_file;                   /* else every name is a pager's */
	struct snpp_entry *entries;      /* in order of name, then of line */
	size_t count;
};

/* A pager, and the name that it was reached by: `pager *` has many. */
struct snpp_member {
	const char *name;
	const struct snpp_entry *pager;
};

/* Reads and checks a file into a directory that has only its default route. */
bool snpp_directory_read(struct snpp_directory *, struct text *);
bool snpp_directory_load(struct snpp_directory *, const char *path,
    struct fault *);
void snpp_directory_free(struct snpp_directory *);

/* The pager, group or rota that a page to that name goes to; or NULL. */
const struct snpp_entry *snpp_directory_find(const struct snpp_directory *,
    const char *name);

/* Stores the pagers behind a name at a date, each once, and counts them. */
size_t snpp_directory_expand(const struct snpp_directory *, const char *name,
    millis date, struct snpp_member members[SNPP_MEMBERS_MAX]);

/* NULL if the pager has no route of its own and there is no default. */
const struct snpp_route *snpp_directory_route(const struct snpp_directory *,
    const struct snpp_entry *pager);

/* Moves on to the pager's fallback. False if it has none. */
bool snpp_directory_fall_back(const struct snpp_directory *,
    struct snpp_member *);

/* The name's own escalation, else that of the first name behind it; or NULL. */
const struct snpp_entry *snpp_directory_escalation(
    const struct snpp_directory *, const char *name, millis date);

/* Could it run any program? */
bool snpp_directory_has_routes(const struct snpp_directory *);

/* Is there a route to any of the pagers behind the name? */
bool snpp_directory_reaches(const struct snpp_directory *, const char *name,
    millis date);

/* The first line that needs a spool to work, or 0. */
size_t snpp_directory_needs_spool(const struct snpp_directory *);

/* For snpp_directory_read: sorts the entries, and checks what they refer to. */
bool snpp_directory_link(struct snpp_directory *, struct text *);

#endif
