#include "opstat/update.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include <skalibs/djbunix.h>
#include <skalibs/random.h>

#include "base/durable.h"

#define SCRATCH "scratch."

/* The umask decides: the server may read as another user. */
enum { FILE_MODE = 0666 };

static bool
is_garbage(const struct segments *live, const char *name)
{
	uint64_t number;

	if (!snapshot_names_segment(name, &number))
		return strncmp(name, SCRATCH, sizeof SCRATCH - 1) == 0;
	for (size_t i = 0; i < live->count; i++)
		if (live->each[i].file.number == number)
			return false;
	return true;
}

/*
 * Removes the files that the snapshot does not name. Until its manifest is
 * known to be on disk, a power cut could bring back one that does name them.
 * What cannot be removed now waits for the next writer.
 */
static void
sweep(const struct store *store, bool is_synced)
{
	DIR *files = snapshot_files(store);
	const struct dirent *file;

	if (files == NULL)
		return;
	while ((file = readdir(files)) != NULL) {
		if (!is_garbage(&store->manifest.segments, file->d_name))
			continue;
		is_synced = is_synced || fsync(store->directory) == 0;
		if (is_synced)
			unlinkat(store->directory, file->d_name, 0);
	}
	closedir(files);
}

static bool
write_manifest(const struct store *store, struct fault *fault)
{
	uint8_t bytes[MANIFEST_BYTES_MAX];

	return durable_replace(store->directory, MANIFEST_NAME, bytes,
		   manifest_pack(bytes, &store->manifest), FILE_MODE) ||
	    fault_system(fault, "cannot write %s/" MANIFEST_NAME, store->path);
}

bool
update_begin(struct update *update, const char *path, struct fault *fault)
{
	/* This first look keeps a lock file out of what is not our store. */
	struct store *unlocked = store_open(path, fault);

	*update = (struct update){.lock = -1, .is_tidy = true};
	if (unlocked == NULL)
		return false;
	update->lock = durable_lock(unlocked->directory, "lock");
	store_close(unlocked);
	if (update->lock == -1)
		return fault_system(fault, "cannot lock %s", path);
	update->store = store_open(path, fault);
	if (update->store == NULL)
		return false;
	update->last_number = update->store->manifest.last_number;
	sweep(update->store, false);
	return !update->store->is_new || write_manifest(update->store, fault);
}

static struct segment_writer *
start(const struct store *store, const char *name, uint64_t number,
    struct fault *fault)
{
	const struct page_file file = {
	    .folder = store->path,
	    .number = number,
	    .fd = durable_create(store->directory, name, O_RDWR | O_TRUNC,
		FILE_MODE),
	};

	if (file.fd != -1)
		return segment_start(file, fault);
	fault_system(fault, "cannot write in %s", store->path);
	return NULL;
}

struct segment_writer *
update_segment(struct update *update, struct fault *fault)
{
	const uint64_t number = ++update->store->manifest.last_number;
	char name[PAGE_FILE_NAME_BYTES];

	update->is_tidy = false;
	return start(update->store, page_file_name(name, number), number,
	    fault);
}

struct segment_writer *
update_scratch(const struct store *store, struct fault *fault)
{
	char name[sizeof SCRATCH + 16];
	uint64_t unique;

	random_buf((char *)&unique, sizeof unique);
	snprintf(name, sizeof name, SCRATCH "%016" PRIx64, unique);

	struct segment_writer *writer = start(store, name, 0, fault);
	unlinkat(store->directory, name, 0);
	return writer;
}

void
update_discard(const struct update *update)
{
	char name[PAGE_FILE_NAME_BYTES];

	unlinkat(update->store->directory,
	    page_file_name(name, update->store->manifest.last_number), 0);
}

static bool
sync_new_segments(const struct update *update)
{
	const struct segments *segments = &update->store->manifest.segments;

	for (size_t i = 0; i < segments->count; i++) {
		const struct page_file *file = &segments->each[i].file;

		if (file->number > update->last_number && fsync(file->fd) == -1)
			return false;
	}
	return fsync(update->store->directory) == 0;
}

bool
update_publish(struct update *update, struct fault *fault)
{
	struct store *store = update->store;

	update->is_tidy = false;
	if (!sync_new_segments(update))
		return fault_system(fault, "cannot sync %s", store->path);
	/* Readers tell one manifest from the next by this number. */
	if (store->manifest.last_number == update->last_number)
		store->manifest.last_number++;
	if (!write_manifest(store, fault))
		return false;
	update->last_number = store->manifest.last_number;
	sweep(store, true);
	update->is_tidy = true;
	return true;
}

void
update_end(struct update *update)
{
	/* After a failure, only the disk knows which manifest is in force. */
	if (!update->is_tidy) {
		struct store *store =
		    store_open(update->store->path, &(struct fault){0});

		if (store != NULL)
			sweep(store, false);
		store_close(store);
	}
	store_close(update->store);
	if (update->lock != -1)
		fd_close(update->lock);
}
