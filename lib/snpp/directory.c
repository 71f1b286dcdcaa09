/* Looking names up, and making sure beforehand that this will work. */
#include "snpp/directory.h"

#include <stdlib.h>
#include <strings.h>

enum {
	REACH_MAX = 2 * SNPP_MEMBERS_MAX, /* pagers, and the groups between */
	FALLBACKS_MAX = 8
};

#define ANY_DATE NEVER /* at which every shift is on */

/* All that is behind a name, nearest first, starting with itself. */
struct reach {
	const struct snpp_entry *entries[REACH_MAX];
	size_t count, pagers;
	bool too_large, loops;
};

/* Pagers, groups and rotas share their names. */
static int
name_space(enum snpp_entry_kind kind)
{
	return kind <= SNPP_ENTRY_ROTA ? SNPP_ENTRY_PAGER : (int)kind;
}

static int
compare_name(enum snpp_entry_kind kind, const char *name,
    const struct snpp_entry *entry)
{
	const int order = name_space(kind) - name_space(entry->kind);

	return order != 0 ? order : strcasecmp(name, entry->name);
}

static int
compare_entries(const void *left, const void *right)
{
	const struct snpp_entry *a = left, *b = right;
	const int order = compare_name(a->kind, a->name, b);

	return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

/* The first line that defines the name, or NULL. */
static const struct snpp_entry *
listed(const struct snpp_directory *directory, enum snpp_entry_kind kind,
    const char *name)
{
	size_t low = 0, high = directory->count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;

		if (compare_name(kind, name, &directory->entries[middle]) > 0)
			low = middle + 1;
		else
			high = middle;
	}
	if (low == directory->count ||
	    compare_name(kind, name, &directory->entries[low]) != 0)
		return NULL;
	return &directory->entries[low];
}

const struct snpp_entry *
snpp_directory_find(const struct snpp_directory *directory, const char *name)
{
	static const struct snpp_entry anyone = {.name = "*"};
	const struct snpp_entry *entry =
	    listed(directory, SNPP_ENTRY_PAGER, name);

	if (!directory->has_file)
		return &anyone;
	return entry ? entry : listed(directory, SNPP_ENTRY_PAGER, anyone.name);
}

static void
reach_add(struct reach *reach, const struct snpp_entry *entry)
{
	if (entry == NULL)
		return;
	for (size_t i = 0; i < reach->count; i++)
		if (reach->entries[i] == entry) {
			reach->loops |= i == 0;
			return;
		}
	const bool is_pager = entry->kind == SNPP_ENTRY_PAGER;
	reach->too_large |= reach->count == REACH_MAX ||
	    (is_pager && reach->pagers == SNPP_MEMBERS_MAX);
	if (reach->too_large)
		return;
	reach->entries[reach->count++] = entry;
	reach->pagers += is_pager;
}

/* Adds a group's members, or those of a rota's first shift that is on. */
static void
reach_members(const struct snpp_directory *directory, struct reach *reach,
    const struct snpp_entry *first, millis date)
{
	const struct snpp_entry *end = directory->entries + directory->count;

	for (const struct snpp_entry *line = first;
	     line < end && compare_name(first->kind, first->name, line) == 0;
	     line++) {
		if (line->kind == SNPP_ENTRY_ROTA && date != ANY_DATE &&
		    !snpp_shift_covers(&line->shift, date))
			continue;
		for (size_t i = 0; line->members[i] != NULL; i++)
			reach_add(reach,
			    snpp_directory_find(directory, line->members[i]));
		if (date != ANY_DATE)
			return;
	}
}

static void
reach_from(const struct snpp_directory *directory, struct reach *reach,
    const char *name, millis date)
{
	reach->count = reach->pagers = 0;
	reach->too_large = reach->loops = false;
	reach_add(reach, snpp_directory_find(directory, name));
	for (size_t i = 0; i < reach->count; i++)
		if (reach->entries[i]->kind != SNPP_ENTRY_PAGER)
			reach_members(directory, reach, reach->entries[i],
			    date);
}

size_t
snpp_directory_expand(const struct snpp_directory *directory, const char *name,
    millis date, struct snpp_member members[SNPP_MEMBERS_MAX])
{
	struct reach reach;
	size_t count = 0;

	reach_from(directory, &reach, name, date);
	for (size_t i = 0; i < reach.count; i++) {
		const struct snpp_entry *entry = reach.entries[i];
		const bool anyone = i == 0 &&
		    strcasecmp(entry->name, name) != 0;

		if (entry->kind == SNPP_ENTRY_PAGER)
			members[count++] = (struct snpp_member){
			    anyone ? name : entry->name, entry};
	}
	return count;
}

const struct snpp_route *
snpp_directory_route(const struct snpp_directory *directory,
    const struct snpp_entry *pager)
{
	if (pager->route_name == NULL)
		return directory->default_route.argv ? &directory->default_route
						     : NULL;
	const struct snpp_entry *entry =
	    listed(directory, SNPP_ENTRY_ROUTE, pager->route_name);
	return entry ? &entry->route : NULL;
}

bool
snpp_directory_fall_back(const struct snpp_directory *directory,
    struct snpp_member *member)
{
	const char *name = member->pager->fallback;
	const struct snpp_entry *next =
	    name ? listed(directory, SNPP_ENTRY_PAGER, name) : NULL;

	if (next != NULL)
		*member = (struct snpp_member){next->name, next};
	return next != NULL;
}

const struct snpp_entry *
snpp_directory_escalation(const struct snpp_directory *directory,
    const char *name, millis date)
{
	const struct snpp_entry *found = NULL;
	struct reach reach;

	reach_from(directory, &reach, name, date);
	for (size_t i = 0; i < reach.count && found == NULL; i++)
		found = listed(directory, SNPP_ENTRY_ESCALATION,
		    reach.entries[i]->name);
	return found;
}

bool
snpp_directory_has_routes(const struct snpp_directory *directory)
{
	for (size_t i = 0; i < directory->count; i++)
		if (directory->entries[i].kind == SNPP_ENTRY_ROUTE)
			return true;
	return directory->default_route.argv != NULL;
}

bool
snpp_directory_reaches(const struct snpp_directory *directory, const char *name,
    millis date)
{
	struct snpp_member members[SNPP_MEMBERS_MAX];
	size_t count = snpp_directory_expand(directory, name, date, members);

	while (count > 0)
		if (snpp_directory_route(directory, members[--count].pager))
			return true;
	return false;
}

size_t
snpp_directory_needs_spool(const struct snpp_directory *directory)
{
	size_t first = 0;

	for (size_t i = 0; i < directory->count; i++) {
		const struct snpp_entry *entry = &directory->entries[i];

		if ((entry->route.retry > 0 || entry->limit.pages > 0 ||
			entry->escalate_to != NULL) &&
		    (first == 0 || entry->line < first))
			first = entry->line;
	}
	return first;
}

static bool
check_listed(const struct snpp_directory *directory, struct text *text,
    const char *name)
{
	return listed(directory, SNPP_ENTRY_PAGER, name) != NULL ||
	    text_mistake(text, "no pager, group or rota is named %s", name);
}

static bool
check_pager(const struct snpp_directory *directory, struct text *text,
    const struct snpp_entry *pager)
{
	struct snpp_member hop = {pager->name, pager};

	if (pager->route_name && !snpp_directory_route(directory, pager))
		return text_mistake(text, "no route is named %s",
		    pager->route_name);
	if (pager->fallback == NULL)
		return true;
	if (!snpp_directory_fall_back(directory, &hop) ||
	    hop.pager->kind != SNPP_ENTRY_PAGER)
		return text_mistake(text, "the fallback %s is not a pager",
		    pager->fallback);
	for (int hops = 1; snpp_directory_fall_back(directory, &hop); hops++)
		if (hops == FALLBACKS_MAX)
			return text_mistake(text,
			    "the fallbacks of %s form a loop, or are more than %d",
			    pager->name, FALLBACKS_MAX);
	return true;
}

static bool
check_references(const struct snpp_directory *directory, struct text *text,
    const struct snpp_entry *entry)
{
	const struct snpp_entry *first =
	    listed(directory, entry->kind, entry->name);

	if (first != NULL && first != entry &&
	    (first->kind != SNPP_ENTRY_ROTA || entry->kind != SNPP_ENTRY_ROTA))
		return text_mistake(text, "%s is already on line %zu",
		    entry->name, first->line);
	if (entry->kind == SNPP_ENTRY_ESCALATION)
		return check_listed(directory, text, entry->name) &&
		    check_listed(directory, text, entry->escalate_to);
	for (size_t i = 0; entry->members && entry->members[i]; i++)
		if (!check_listed(directory, text, entry->members[i]))
			return false;
	return check_pager(directory, text, entry);
}

static bool
check_reach(const struct snpp_directory *directory, struct text *text,
    const struct snpp_entry *entry)
{
	struct reach reach;

	if (entry->members == NULL)
		return true;
	reach_from(directory, &reach, entry->name, ANY_DATE);
	if (reach.loops)
		return text_mistake(text, "%s is a member of itself",
		    entry->name);
	return !reach.too_large ||
	    text_mistake(text, "%s has more than %d members", entry->name,
		SNPP_MEMBERS_MAX);
}

static bool
check_each(const struct snpp_directory *directory, struct text *text,
    bool check(const struct snpp_directory *, struct text *,
	const struct snpp_entry *))
{
	for (size_t i = 0; i < directory->count; i++) {
		text->line = directory->entries[i].line;
		if (!check(directory, text, &directory->entries[i]))
			return false;
	}
	return true;
}

bool
snpp_directory_link(struct snpp_directory *directory, struct text *text)
{
	if (directory->count > 0)
		qsort(directory->entries, directory->count,
		    sizeof *directory->entries, compare_entries);
	return check_each(directory, text, check_references) &&
	    check_each(directory, text, check_reach);
}
