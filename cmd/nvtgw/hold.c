/*
 * QUIT and RESUME. Each held connection has a directory (see nvt-held(5)) and
 * an s6-fdholderd of its own, which lives only as long as it holds it.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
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

/* Opens the user's own directory, which nobody else may have touched. */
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
	if (directory == NULL)
		fault_system(fault, "cannot open %s", base);
	return directory;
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

	/* Without a state, it is being made or taken up. */
	if (access(state_path(place), F_OK) == -1)
		return true;
	if (holder_is_gone(place)) {
		rm_rf(place);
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
search_all(struct search *search, char base[BASE_BYTES], struct fault *fault)
{
	DIR *directory = open_base(base, fault);
	const struct dirent *entry;
	char place[PLACE_BYTES] = "";

	if (directory == NULL)
		return false;
	while ((entry = readdir(directory)) != NULL)
		if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) == 0 &&
		    snprintf(place, sizeof place, "%s/%s", base,
			entry->d_name) < PLACE_BYTES)
			examine(search, place, fault);
	closedir(directory);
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

bool
hold_store(struct session *session, struct fault *fault)
{
	static struct search search;
	struct nvt_state *state = &session->state;
	char base[BASE_BYTES], place[PLACE_BYTES];

	search = (struct search){.tag = state->tag,
	    .host = &state->host,
	    .exactly = true};
	if (!search_all(&search, base, fault))
		return false;
	if (search.count > 0)
		return fault_input(fault,
		    "tag %s already holds a connection to this host: QUIT with another tag",
		    state->tag);
	snprintf(place, sizeof place, "%s/" PREFIX "XXXXXX", base);
	if (mkdtemp(place) == NULL)
		return fault_system(fault, "cannot make a directory in %s",
		    base);

	const pid_t holder = holder_start(place, fault);
	state->holder = (uint32_t)holder;
	if (holder != -1 &&
	    holder_store(place, session->from_host, session->to_host, fault) &&
	    write_state(state, place, fault)) {
		notice(session,
		    "the connection is held under tag %s: RESUME takes it up",
		    state->tag);
		return true;
	}
	if (holder != -1)
		holder_stop(holder);
	rm_rf(place);
	return false;
}

void
hold_retrieve(struct session *session, const char *const *argv)
{
	static struct search search;
	struct fault fault = {0};
	char base[BASE_BYTES];

	search.tag = session->state.tag;
	search.host = &session->state.host;
	if (!search_all(&search, base, &fault))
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
	/* Of two that resume at once, the one that removes the state has it. */
	if (unlink(state_path(search.place)) == -1)
		die_system("cannot take up %s", search.place);
	holder_stop((pid_t)search.state.holder);
	rm_rf(search.place);
	session->state = search.state;
}
