#include "opstat/salvage.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "opstat/snapshot.h"

/* A page does not say where it ends, so this tries the end of each entry. */
static bool
measure_page(const struct page_file *file, struct page_place *place,
    struct tree_page *page)
{
	uint8_t *bytes = page->window.bytes;
	const ssize_t n =
	    pread(file->fd, bytes, PAGE_BYTES_MAX, (off_t)place->offset);

	if (n <= PAGE_CHECKSUM_BYTES)
		return false;
	page->key.length = 0;
	page->unread =
	    (struct bytes){.at = bytes, .end = bytes + n - PAGE_CHECKSUM_BYTES};
	while (tree_take_entry(page)) {
		place->length = (size_t)(page->unread.at - bytes) +
		    PAGE_CHECKSUM_BYTES;
		if (page_is_whole(file, *place, bytes))
			return true;
	}
	return false;
}

/* Above the leaves a value is a place, and in a leaf it is always longer. */
static size_t
measure_height(const struct page_file *file, struct page_place place,
    struct tree_page *page)
{
	for (size_t height = 1;
	     height <= TREE_HEIGHT_MAX && measure_page(file, &place, page);
	     height++) {
		place = page_take_place(&page->value);
		if (!bytes_done(&page->value))
			return height;
	}
	return 0;
}

/* Each tree's root is the last of its pages. */
bool
salvage_segment(struct segment *segment)
{
	static struct tree_page page;
	struct page_file *file = &segment->file;
	struct page_place place = {0};
	struct series_id id;
	struct stat status;

	segment->series = segment->blocks = (struct tree){0};
	for (; measure_page(file, &place, &page); place.offset += place.length)
		if (entry_parse_key(&id, &page.key))
			segment->series.root = place;
		else
			segment->blocks.root = place;
	if (fstat(file->fd, &status) == -1 ||
	    place.offset != (uint64_t)status.st_size ||
	    segment->series.root.length == 0 ||
	    segment->blocks.root.length == 0)
		return false;
	file->size = place.offset;
	segment->first = 1;
	segment->last = SAMPLE_TIME_MAX;
	segment->series.height =
	    measure_height(file, segment->series.root, &page);
	segment->blocks.height =
	    measure_height(file, segment->blocks.root, &page);
	return segment->series.height > 0 && segment->blocks.height > 0;
}

static int
by_number(const void *left, const void *right)
{
	const struct segment *a = left, *b = right;

	return (a->file.number > b->file.number) -
	    (a->file.number < b->file.number);
}

static bool
add_segment(struct store *store, uint64_t number, struct fault *fault)
{
	struct segments *segments = &store->manifest.segments;
	struct segment segment = {
	    .file = {.folder = store->path, .number = number}};

	if (!snapshot_open_file(store, &segment.file, fault))
		return false;
	if (segments->count < SEGMENTS_MAX && salvage_segment(&segment))
		segments->each[segments->count++] = segment;
	else
		segment_close(&segment);
	return true;
}

static bool
gather_segments(struct store *store, struct fault *fault)
{
	struct segments *segments = &store->manifest.segments;
	DIR *files = snapshot_files(store);
	const struct dirent *file;
	uint64_t number;

	if (files == NULL)
		return fault_system(fault, "cannot read %s", store->path);
	while (fault->status == EXIT_DONE && (file = readdir(files)) != NULL)
		if (snapshot_names_segment(file->d_name, &number))
			add_segment(store, number, fault);
	closedir(files);
	qsort(segments->each, segments->count, sizeof segments->each[0],
	    by_number);
	return fault->status == EXIT_DONE;
}

struct store *
salvage_open(const char *path, uint64_t *losses, struct fault *fault)
{
	struct store *store = store_open(path, fault);

	if (store == NULL && fault->error == EBADMSG) {
		*fault = (struct fault){0};
		++*losses;
		store = snapshot_empty(path, fault);
		if (store != NULL && !gather_segments(store, fault)) {
			store_close(store);
			return NULL;
		}
	}
	for (size_t i = 0; store != NULL && i < store->manifest.segments.count;
	     i++)
		store->manifest.segments.each[i].file.salvage = losses;
	return store;
}
