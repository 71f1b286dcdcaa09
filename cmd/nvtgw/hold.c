/*
 * QUIT and RESUME. Each held connection has a directory (see nvt-held(5)) and
 * an s6-fdholderd of its own, which lives only as long as it holds it.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/durable.h"
#include "holder.h"
#include "nvtgw.h"

#define PREFIX "held."

/* The directories are short, since a socket's path must be. */
enum { BASE_BYTES = 80, PLACE_BYTES = BASE_BYTES + sizeof "/" PREFIX "XXXXXX" };

struct search {
	const char *tag;
	const struct endpoint *host; /* an empty host, or port *, fits any */
	bool exactly;
	size_t count;
	char place[PLACE_BYTES];
	struct nvt_state state;
};

bool
hold_check_tag(const char *tag, struct fault *fault)
{
	return (*tag != '\0' && strlen(tag) <= NVT_TAG_MAX) ||
	    fault_input(fault, "a tag has 1 to %d characters", NVT_TAG_MAX);
}

/* Opens and locks the user's directory, which nobody else may have touched. */
static DIR *
open_base(char base[BASE_BYTES], struct fault *fault)
{
	const char *temporary = getenv("TMPDIR");
	struct stat found;

	if (temporary == NULL || *temporary != '/')
		temporary = "/tmp";
	if (snprintf(base, BASE_BYTES, "%s/nvtgw-%u", temporary,
		(unsigned)geteuid()) >= BASE_BYTES) {
		fault_input(fault, "TMPDIR is too long a path for a socket");
		return NULL;
	}
	if ((mkdir(base, 0700) == -1 && errno != EEXIST) ||
	    lstat(base, &found) == -1) {
		fault_system(fault, "cannot make %s", base);
		return NULL;
	}
	if (!S_ISDIR(found.st_mode) || found.st_uid != geteuid() ||
	    (found.st_mode & 077) != 0) {
		fault_input(fault,
		    "%s must be a directory of yours, with mode 700", base);
		return NULL;
	}
	DIR *directory = opendir(base);
	if (directory != NULL && flock(dirfd(directory), LOCK_EX) == 0)
		return directory;
	fault_system(fault, "cannot lock %s", base);
	if (directory != NULL)
		closedir(directory);
	return NULL;
}

static const char *
state_path(const char *place)
{
	static char path[PLACE_BYTES + sizeof "/state"];

	snprintf(path, sizeof path, "%s/state", place);
	return path;
}

static bool
fits(const struct search *search, const struct nvt_state *state)
{
	const struct endpoint *wanted = search->host;

	if (strcmp(search->tag, state->tag) != 0)
		return false;
	if (wanted->host[0] == '\0' && !search->exactly)
		return true;
	return strcmp(wanted->host, state->host.host) == 0 &&
	    (strcmp(wanted->port, "*") == 0 ||
		strcmp(wanted->port, state->host.port) == 0);
}

static bool
examine(struct search *search, const char *place, struct fault *fault)
{
	static struct text text;
	static struct nvt_state state;

	/* One with no state is what a killed QUIT or RESUME has left. */
	if ((access(state_path(place), F_OK) == -1 && errno == ENOENT) ||
	    holder_is_gone(place)) {
		holder_remove(place);
		return true;
	}
	if (!text_open(&text, state_path(place), fault))
		return false;
	if (nvt_state_read(&state, &text) && fits(search, &state)) {
		search->count++;
		search->state = state;
		memcpy(search->place, place, sizeof search->place);
	}
	return text_close(&text);
}

/* Counts the held connections that fit, and clears away those that died. */
static bool
search_all(struct search *search, DIR *directory, const char *base,
    struct fault *fault)
{
	const struct dirent *entry;
	char place[PLACE_BYTES] = "";

	while ((entry = readdir(directory)) != NULL)
		if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) == 0 &&
		    snprintf(place, sizeof place, "%s/%s", base,
			entry->d_name) < PLACE_BYTES)
			examine(search, place, fault);
	/* One that cannot be read matters only if it may be the one. */
	if (search->count > 0 || search->exactly)
		*fault = (struct fault){0};
	return fault->status == EXIT_DONE;
}

static bool
write_state(const struct nvt_state *state, const char *place,
    struct fault *fault)
{
	const int directory = open(place, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	char *bytes = NULL;
	size_t length = 0;
	FILE *memory = open_memstream(&bytes, &length);

	if (memory != NULL)
		nvt_state_write(state, memory);
	const bool written =
	    (memory != NULL && fclose(memory) == 0 &&
		durable_replace(directory, "state", bytes, length, 0600)) ||
	    fault_system(fault, "cannot write %s", state_path(place));
	free(bytes);
	fd_close(directory);
	return written;
}

static bool
store(const struct session *session, const char *base, struct fault *fault)
{
	char place[PLACE_BYTES];

	snprintf(place, sizeof place, "%s/" PREFIX "XXXXXX", base);
	if (mkdtemp(place) == NULL)
		return fault_system(fault, "cannot make a directory in %s",
		    base);
	if (holder_start(place, fault) &&
	    holder_store(place, session->from_host, session->to_host, fault) &&
	    write_state(&session->state, place, fault))
		return true;
	holder_remove(place);
	return false;
}

bool
hold_store(const struct session *session, struct fault *fault)
{
	static struct search search;
	const struct nvt_state *state = &session->state;
	char base[BASE_BYTES];
	DIR *directory = open_base(base, fault);

	if (directory == NULL)
		return false;
	search = (struct search){.tag = state->tag,
	    .host = &state->host,
	    .exactly = true};
	search_all(&search, directory, base, fault);
	if (search.count > 0)
		fault_input(fault,
		    "tag %s already holds a connection to this host: QUIT with another tag",
		    state->tag);
	else if (store(session, base, fault))
		notice(session,
		    "the connection is held under tag %s: RESUME takes it up",
		    state->tag);
	closedir(directory);
	return fault->status == EXIT_DONE;
}

void
hold_retrieve(struct session *session, const char *const *argv)
{
	static struct search search;
	struct fault fault = {0};
	char base[BASE_BYTES];
	DIR *directory = open_base(base, &fault);

	search.tag = session->state.tag;
	search.host = &session->state.host;
	if (directory == NULL || !search_all(&search, directory, base, &fault))
		die_fault(&fault);
	if (search.count == 0)
		die(EXIT_NO, "no connection%s%s is held under tag %s",
		    *search.host->host ? " to " : "", search.host->host,
		    search.tag);
	if (search.count > 1)
		die(EXIT_USAGE,
		    "tag %s holds %zu connections: give the host and the port",
		    search.tag, search.count);

	holder_retrieve(search.place, argv, &session->from_host,
	    &session->to_host);
	holder_remove(search.place);
	closedir(directory);
	session->state = search.state;
}
