#include "opstat/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

#include "opstat/spare.h"

enum { OPEN_FOLDER = O_RDONLY | O_DIRECTORY | O_CLOEXEC };

/* Non-blocking, so that a FIFO in a file's place cannot hold a reader. */
enum { OPEN_FILE = O_RDONLY | O_NONBLOCK | O_CLOEXEC };

struct manifest_file {
	bool exists;
	size_t length;
	uint8_t bytes[MANIFEST_BYTES_MAX];
};

DIR *
snapshot_files(const struct store *store)
{
	const int fd = openat(store->directory, ".", OPEN_FOLDER);
	DIR *files = fd == -1 ? NULL : fdopendir(fd);

	if (files == NULL && fd != -1)
		fd_close(fd);
	return files;
}

bool
snapshot_names_segment(const char *name, uint64_t *number)
{
	char proper[PAGE_FILE_NAME_BYTES];

	*number = strtoull(name, NULL, 16);
	return strcmp(name, page_file_name(proper, *number)) == 0;
}

static bool
read_manifest(const struct store *store, struct manifest_file *file,
    struct fault *fault)
{
	const int fd = openat(store->directory, MANIFEST_NAME, OPEN_FILE);

	file->exists = fd != -1;
	file->length = 0;
	if (fd == -1 && errno == ENOENT)
		return true;
	if (fd != -1) {
		errno = 0;
		file->length =
		    allread(fd, (char *)file->bytes, sizeof file->bytes);
		fd_close(fd);
		if (errno == 0 || errno == EPIPE) /* the end of the file */
			return true;
	}
	return fault_system(fault, "cannot read %s/" MANIFEST_NAME,
	    store->path);
}

/* The manifest is made before any segment, so one without it is damage. */
static bool
has_no_segment(const struct store *store, struct fault *fault)
{
	DIR *files = snapshot_files(store);
	const struct dirent *file;

	if (files == NULL)
		return fault_system(fault, "cannot read %s", store->path);
	do
		file = readdir(files);
	while (file != NULL &&
	    !snapshot_names_segment(file->d_name, &(uint64_t){0}));
	closedir(files);
	return file == NULL;
}

bool
snapshot_open_file(const struct store *store, struct page_file *file,
    struct fault *fault)
{
	char name[PAGE_FILE_NAME_BYTES];

	file->fd = openat(store->directory, page_file_name(name, file->number),
	    OPEN_FILE);
	return file->fd != -1 || errno == ENOENT ||
	    fault_system(fault, "cannot open %s/%s", store->path, name);
}

static bool
open_segments(struct store *store, struct fault *fault)
{
	bool all = true;

	for (size_t i = 0; i < store->manifest.segments.count; i++) {
		struct page_file *file = &store->manifest.segments.each[i].file;

		if (!snapshot_open_file(store, file, fault))
			return false;
		all &= file->fd != -1;
	}
	return all;
}

/* False without a fault if the manifest and the files disagree. */
static bool
follow(struct store *store, const struct manifest_file *file,
    struct fault *fault)
{
	struct segments *segments = &store->manifest.segments;

	segments_replace(segments, 0, segments->count, NULL);
	store->is_new = !file->exists;
	if (store->is_new)
		return has_no_segment(store, fault);
	if (!manifest_parse(&store->manifest, file->bytes, file->length,
		store->path, fault) ||
	    !open_segments(store, fault))
		return false;
	/* The checksum tells a store from another that has taken its place. */
	store->edition = store->manifest.last_number << 32 |
	    store->manifest.checksum;
	return true;
}

/*
 * A writer may replace segments after we read the manifest. If one is missing
 * and the manifest stays the same, it is lost: whoever needs it will say so.
 */
static bool
load(struct store *store, struct fault *fault)
{
	struct manifest_file file;

	for (uint64_t tried = UINT64_MAX; read_manifest(store, &file, fault);) {
		if (follow(store, &file, fault))
			return true;
		if (fault->status != EXIT_DONE)
			return false;

		const uint64_t state =
		    file.exists ? store->manifest.last_number + 1 : 0;
		if (state == tried)
			return file.exists ||
			    page_damaged(fault, store->path, MANIFEST_NAME,
				"it has vanished");
		tried = state;
	}
	return false;
}

struct store *
snapshot_empty(const char *path, struct fault *fault)
{
	struct store *store = spare_take(sizeof *store);

	if (store == NULL) {
		fault_system(fault, "cannot open the store %s", path);
		return NULL;
	}
	store->path = path;
	store->edition = store->manifest.last_number = 0;
	store->manifest.sum_count = store->manifest.segments.count = 0;
	store->directory = open(path, OPEN_FOLDER);
	if (store->directory != -1)
		return store;
	if (errno == ENOENT || errno == ENOTDIR)
		fault_input(fault, "there is no store at %s", path);
	fault_system(fault, "cannot open the store %s", path);
	store_close(store);
	return NULL;
}

struct store *
store_open(const char *path, struct fault *fault)
{
	struct store *store = snapshot_empty(path, fault);

	if (store == NULL || load(store, fault))
		return store;
	store_close(store);
	return NULL;
}

void
store_close(struct store *store)
{
	if (store == NULL)
		return;
	segments_replace(&store->manifest.segments, 0,
	    store->manifest.segments.count, NULL);
	if (store->directory != -1)
		fd_close(store->directory);
	spare_give(store);
}
