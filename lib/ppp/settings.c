#include "ppp/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/durable.h"
#include "base/number.h"

#define FORMAT "link-settings"
#define FORMAT_VERSION "1"

enum {
	WORDS_MAX = 1 + MAC_TYPE_MAX,
	FILE_BYTES = 256 + MAC_TYPE_MAX * sizeof " 255",
	LOCK_RETRY_MS = 2
};

static const struct toggle {
	const char *name, *on, *off;
	size_t offset;
} toggles[] = {
    {"admin-status", "open", "close", offsetof(struct link_settings, open)},
    {"tinygram", "true", "false", offsetof(struct link_settings, tinygram)},
    {"ring-id", "true", "false", offsetof(struct link_settings, ring_id)},
    {"line-id", "true", "false", offsetof(struct link_settings, line_id)},
    {"lan-id", "true", "false", offsetof(struct link_settings, lan_id)},
};

struct link_settings
link_settings_default(void)
{
	struct link_settings settings = {.open = true, .tinygram = true};

	mac_types_add(&settings.types, MAC_TYPE_ETHERNET);
	return settings;
}

static bool
parse_version(struct text *text, char **words, size_t count)
{
	if (count == 0)
		return fault_input(text->fault,
		    "%s is empty: remove it to have the defaults", text->name);
	if (count != 2 || strcmp(words[0], FORMAT) != 0)
		return text_mistake(text,
		    "the first line must be `" FORMAT " " FORMAT_VERSION "`");
	return strcmp(words[1], FORMAT_VERSION) == 0 ||
	    text_mistake(text,
		"version %s is unknown; this program reads " FORMAT_VERSION,
		words[1]);
}

static bool
parse_types(struct text *text, char **words, size_t count,
    struct mac_types *types)
{
	uint64_t type;

	*types = (struct mac_types){0};
	if (count == 2 && strcmp(words[1], "none") == 0)
		return true;
	for (size_t i = 1; i < count || i == 1; i++) {
		if (i == count ||
		    !number_parse(words[i], 1, MAC_TYPE_MAX, &type))
			return text_mistake(text,
			    "mac-types takes numbers from 1 to %d, or none",
			    MAC_TYPE_MAX);
		mac_types_add(types, (uint8_t)type);
	}
	return true;
}

static bool
parse_setting(struct text *text, char **words, size_t count,
    struct link_settings *settings)
{
	if (strcmp(words[0], "mac-types") == 0)
		return parse_types(text, words, count, &settings->types);
	for (size_t i = 0; i < COUNT_OF(toggles); i++) {
		const struct toggle *toggle = &toggles[i];

		if (strcmp(words[0], toggle->name) != 0)
			continue;
		const bool on = count == 2 && strcmp(words[1], toggle->on) == 0;
		if (!on && (count != 2 || strcmp(words[1], toggle->off) != 0))
			return text_mistake(text, "%s takes %s or %s",
			    toggle->name, toggle->on, toggle->off);
		*(bool *)((char *)settings + toggle->offset) = on;
		return true;
	}
	return text_mistake(text,
	    "%s is no setting: use admin-status, tinygram, ring-id, line-id, "
	    "lan-id or mac-types",
	    words[0]);
}

bool
link_settings_parse(struct text *text, struct link_settings *settings)
{
	struct link_settings parsed = link_settings_default();
	char *words[WORDS_MAX];
	size_t count = text_words(text, words, WORDS_MAX);

	parse_version(text, words, count);
	while ((count = text_words(text, words, WORDS_MAX)) > 0)
		parse_setting(text, words, count, &parsed);
	if (!text_close(text))
		return false;
	*settings = parsed;
	return true;
}

bool
link_settings_load(const struct link_folder *folder, const char *name,
    struct link_settings *settings, struct fault *fault)
{
	static struct text text;
	const struct link_file file = link_file(name, ".settings");
	char path[PATH_MAX];

	snprintf(path, sizeof path, "%s/%s", folder->path, file.name);
	const int fd = openat(folder->fd, file.name,
	    O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
	if (fd == -1 && errno != ENOENT)
		return fault_system(fault, "cannot open %s", path);
	if (fd == -1) {
		*settings = link_settings_default();
		return true;
	}
	text_from_memory(&text, path, "", 0, fault);
	text.fd = fd;
	return link_settings_parse(&text, settings);
}

static int
try_lock(const struct link_folder *folder, const char *file)
{
	const int fd = durable_create(folder->fd, file, O_RDWR, 0600);
	struct stat locked;

	if (fd == -1)
		return -1;
	link_folder_share(folder, fd);
	if (flock(fd, LOCK_EX | LOCK_NB) == 0 && fstat(fd, &locked) == 0) {
		if (locked.st_nlink > 0)
			return fd;
		errno = EWOULDBLOCK; /* its last holder removed it */
	}
	fd_close(fd);
	return -1;
}

int
link_settings_lock(const struct link_folder *folder, const char *name,
    millis deadline, struct fault *fault)
{
	const struct link_file file = link_file(name, ".lock");
	int fd;

	while ((fd = try_lock(folder, file.name)) == -1 &&
	    errno == EWOULDBLOCK && clock_now() < deadline)
		wait_until(NULL, 0, clock_now() + LOCK_RETRY_MS);
	if (fd == -1)
		fault_system(fault, "cannot lock %s/%s", folder->path,
		    file.name);
	return fd;
}

static size_t
format(char out[FILE_BYTES], const struct link_settings *settings)
{
	char *at = stpcpy(out, FORMAT " " FORMAT_VERSION "\n");

	for (size_t i = 0; i < COUNT_OF(toggles); i++) {
		const struct toggle *toggle = &toggles[i];
		const bool on = *(
		    const bool *)((const char *)settings + toggle->offset);

		at += sprintf(at, "%s %s\n", toggle->name,
		    on ? toggle->on : toggle->off);
	}
	at = stpcpy(at, "mac-types");

	const char *list = at;
	for (unsigned type = 1; type <= MAC_TYPE_MAX; type++)
		if (mac_types_has(&settings->types, (uint8_t)type))
			at += sprintf(at, " %u", type);
	at = stpcpy(at, at == list ? " none\n" : "\n");
	return (size_t)(at - out);
}

bool
link_settings_store(const struct link_folder *folder, const char *name,
    const struct link_settings *settings, struct fault *fault)
{
	const struct link_file file = link_file(name, ".settings");
	char text[FILE_BYTES];

	return durable_replace(folder->fd, file.name, text,
		   format(text, settings), 0644) ||
	    fault_system(fault, "cannot write %s/%s", folder->path, file.name);
}

bool
link_settings_remove(const struct link_folder *folder, const char *name,
    struct fault *fault)
{
	const struct link_file file = link_file(name, ".settings");
	const struct link_file lock = link_file(name, ".lock");

	if ((unlinkat(folder->fd, file.name, 0) == -1 && errno != ENOENT) ||
	    fsync(folder->fd) == -1)
		return fault_system(fault, "cannot remove %s/%s", folder->path,
		    file.name);
	unlinkat(folder->fd, lock.name, 0);
	return true;
}
