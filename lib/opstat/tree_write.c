#include "opstat/tree.h"

_Static_assert(TREE_PAGE_BYTES + 3 * NUMBER_BYTES_MAX + KEY_BYTES_MAX +
	    TREE_VALUE_MAX + PAGE_CHECKSUM_BYTES <=
	PAGE_BYTES_MAX,
    "an entry must fit in any page that is not full");

void
tree_build(struct tree_builder *builder, struct page_writer *writer)
{
	builder->writer = writer;
	builder->height = 0;
}

/* An entry leaves out what its key shares with the one before it. */
static void
append(struct tree_builder *builder, size_t level, const struct key *key,
    const uint8_t *value, size_t length)
{
	struct tree_draft *page = &builder->levels[level];

	if (level == builder->height) {
		builder->height++;
		page->length = 0;
	}

	const size_t shared = page->length > 0 ? key_shared(&page->key, key)
					       : 0;
	const size_t rest = key->length - shared;
	uint8_t *out = page->bytes + page->length;
	out = bytes_put_number(out, shared);
	out = bytes_put_number(out, rest);
	out = bytes_put_number(out, length);
	memcpy(out, key->bytes + shared, rest);
	memcpy(out + rest, value, length);
	page->length = (size_t)(out - page->bytes) + rest + length;
	key_set(&page->key, key->bytes, key->length);
}

/* Writes a level's page, and enters it in the level above. */
static void
promote(struct tree_builder *builder, size_t level)
{
	struct tree_draft *page = &builder->levels[level];
	uint8_t place[2 * NUMBER_BYTES_MAX];
	const uint8_t *end = page_put_place(place,
	    page_write(builder->writer, page->bytes, page->length));

	page->length = 0;
	append(builder, level + 1, &page->key, place, (size_t)(end - place));
}

void
tree_add(struct tree_builder *builder, const struct key *key,
    const uint8_t *value, size_t length)
{
	append(builder, 0, key, value, length);
	for (size_t level = 0; builder->levels[level].length >= TREE_PAGE_BYTES;
	     level++)
		promote(builder, level);
}

struct tree
tree_finish(struct tree_builder *builder)
{
	if (builder->height == 0)
		return (struct tree){0};

	const size_t top = builder->height - 1;
	for (size_t level = 0; level < top; level++)
		if (builder->levels[level].length > 0)
			promote(builder, level);
	return (struct tree){
	    .root = page_write(builder->writer, builder->levels[top].bytes,
		builder->levels[top].length),
	    .height = builder->height,
	};
}
