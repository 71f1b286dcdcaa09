#include "pagers.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "base/log.h"
#include "base/program.h"

struct version {
	struct snpp_directory directory;
	struct version *older;
};

static const char *path;
static struct version *newest;
static struct stat last_seen;

static bool
has_changed(void)
{
	struct stat file = {0};

	stat(path, &file);
	const bool changed = file.st_ino != last_seen.st_ino ||
	    file.st_size != last_seen.st_size ||
	    file.st_ctim.tv_sec != last_seen.st_ctim.tv_sec ||
	    file.st_ctim.tv_nsec != last_seen.st_ctim.tv_nsec;
	last_seen = file;
	return changed;
}

static void
free_version(struct version *version)
{
	snpp_directory_free(&version->directory);
	free(version);
}

static bool
load(const struct snpp_route *default_route, struct fault *fault)
{
	struct version *version = calloc(1, sizeof *version);

	if (version == NULL)
		return fault_system(fault, "cannot read the pagers file");
	version->directory.default_route = *default_route;
	if (path && !snpp_directory_load(&version->directory, path, fault)) {
		free_version(version);
		return false;
	}
	version->older = newest;
	newest = version;
	return true;
}

void
pagers_open(const char *file, const struct snpp_route *default_route)
{
	struct fault fault = {0};

	path = file;
	if (path != NULL)
		has_changed();
	if (!load(default_route, &fault))
		die_fault(&fault);
}

const struct snpp_directory *
pagers_current(void)
{
	return &newest->directory;
}

bool
pagers_refresh(const struct snpp_dispatch *dispatch, bool force)
{
	struct fault fault = {0};

	for (struct version **link = &newest->older, *old; (old = *link);)
		if (snpp_dispatch_uses(dispatch, &old->directory)) {
			link = &old->older;
		} else {
			*link = old->older;
			free_version(old);
		}
	if (path == NULL || (!has_changed() && !force))
		return false;
	if (!load(&newest->directory.default_route, &fault)) {
		log_event("not-reloaded cause=%s", fault.text);
		return false;
	}
	log_event("reloaded file=%s", path);
	return true;
}
