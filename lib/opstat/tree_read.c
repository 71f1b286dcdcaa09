#include "opstat/spare.h"
#include "opstat/tree.h"

struct tree_cursor *
tree_open(const struct page_file *file, struct tree tree, struct fault *fault)
{
	struct tree_cursor *cursor = spare_take(
	    sizeof *cursor + tree.height * sizeof cursor->levels[0]);

	if (cursor == NULL) {
		fault_system(fault, "cannot read %s", file->folder);
		return NULL;
	}
	cursor->file = file;
	cursor->tree = tree;
	cursor->fault = fault;
	cursor->state = CURSOR_NEW;
	for (size_t level = 0; level < tree.height; level++) {
		cursor->levels[level].start = NULL;
		cursor->levels[level].window.length = 0;
	}
	return cursor;
}

void
tree_close(struct tree_cursor *cursor)
{
	spare_give(cursor);
}

/* Puts a level before the first entry of a page. */
static bool
enter(struct tree_cursor *cursor, size_t level, struct page_place place)
{
	struct tree_page *page = &cursor->levels[level];

	if (page->start == NULL || page->place.offset != place.offset ||
	    page->place.length != place.length)
		page->start = page_read(cursor->file, place, &page->window,
		    cursor->fault);
	if (page->start == NULL)
		return false;
	page->place = place;
	page->key.length = 0;
	page->unread = (struct bytes){.at = page->start,
	    .end = page->start + place.length - PAGE_CHECKSUM_BYTES};
	return true;
}

static bool
malformed(const struct tree_cursor *cursor)
{
	return page_file_damaged(cursor->file, "a page is malformed",
	    cursor->fault);
}

bool
tree_take_entry(struct tree_page *page)
{
	struct bytes *in = &page->unread;
	const size_t shared = (size_t)bytes_number(in, page->key.length);
	const size_t rest = (size_t)bytes_number(in, KEY_BYTES_MAX - shared);
	const size_t length = (size_t)bytes_number(in, TREE_VALUE_MAX);
	const uint8_t *bytes = bytes_take(in, rest + length);

	if (bytes == NULL)
		return false;
	memcpy(page->key.bytes + shared, bytes, rest);
	page->key.length = shared + rest;
	page->value = (struct bytes){.at = bytes + rest, .end = in->at};
	return true;
}

/* Reads on at that level, and then down, to the entry that is sought. */
static bool
advance(struct tree_cursor *cursor, size_t level)
{
	while (
	    level < cursor->tree.height && cursor->fault->status == EXIT_DONE) {
		struct tree_page *page = &cursor->levels[level];

		if (bytes_done(&page->unread)) {
			level++;
			continue;
		}
		if (!tree_take_entry(page))
			return malformed(cursor);
		if (key_compare(&page->key, &cursor->sought) < 0)
			continue;
		if (level == 0)
			return true;

		const struct page_place below = page_take_place(&page->value);
		if (!bytes_done(&page->value))
			return malformed(cursor);
		if (enter(cursor, level - 1, below))
			level--;
	}
	return false;
}

static bool
seek_forward(struct tree_cursor *cursor)
{
	size_t behind = 0;

	while (behind < cursor->tree.height &&
	    key_compare(&cursor->levels[behind].key, &cursor->sought) < 0)
		behind++;
	return behind == 0 || advance(cursor, behind - 1);
}

bool
tree_seek(struct tree_cursor *cursor, const struct key *key)
{
	const size_t top = cursor->tree.height - 1;
	const bool from_root = cursor->state == CURSOR_NEW ||
	    key_compare(key, &cursor->sought) < 0;
	bool found;

	key_set(&cursor->sought, key->bytes, key->length);
	if (from_root)
		found = enter(cursor, top, cursor->tree.root) &&
		    advance(cursor, top);
	else
		found = cursor->state == CURSOR_AT_ENTRY &&
		    seek_forward(cursor);
	cursor->state = found ? CURSOR_AT_ENTRY : CURSOR_ENDED;
	return found;
}
