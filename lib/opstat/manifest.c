#include "opstat/manifest.h"

#include <skalibs/uint32.h>

#include "base/crc32c.h"

#define TITLE "nocutils opstat store "
#define HEADING TITLE "1\n"

enum { HEADING_BYTES = sizeof HEADING - 1, CHECKSUM_BYTES = 4 };

static uint8_t *
put_tree(uint8_t *out, struct tree tree)
{
	return bytes_put_number(page_put_place(out, tree.root), tree.height);
}

static struct tree
take_tree(struct bytes *in)
{
	struct tree tree = {.root = page_take_place(in)};

	tree.height = (size_t)bytes_number(in, TREE_HEIGHT_MAX);
	in->bad |= tree.height == 0;
	return tree;
}

static uint8_t *
put_segment(uint8_t *out, const struct segment *segment)
{
	out = bytes_put_number(out, segment->file.number);
	out = bytes_put_number(out, segment->file.size);
	out = bytes_put_number(out, (uint64_t)segment->first);
	out = bytes_put_number(out, (uint64_t)segment->last);
	return put_tree(put_tree(out, segment->series), segment->blocks);
}

static void
take_segment(struct bytes *in, struct segment *segment, uint64_t last_number)
{
	segment->file.number = bytes_number(in, last_number);
	segment->file.size = bytes_number(in, INT64_MAX / SEGMENTS_MAX);
	segment->first = (int64_t)bytes_number(in, SAMPLE_TIME_MAX);
	segment->last = (int64_t)bytes_number(in, SAMPLE_TIME_MAX);
	segment->series = take_tree(in);
	segment->blocks = take_tree(in);
}

size_t
manifest_pack(uint8_t out[MANIFEST_BYTES_MAX], const struct manifest *manifest)
{
	uint8_t *at = mempcpy(out, HEADING, HEADING_BYTES);

	at = bytes_put_number(at, manifest->last_number);
	at = bytes_put_number(at, manifest->sum_count);
	for (size_t i = 0; i < manifest->sum_count; i++)
		at = bytes_put_number(at, manifest->sums[i]);
	at = bytes_put_number(at, manifest->segments.count);
	for (size_t i = 0; i < manifest->segments.count; i++)
		at = put_segment(at, &manifest->segments.each[i]);

	const size_t length = (size_t)(at - out);
	uint32_pack_big((char *)at, crc32c_update(0, out, length));
	return length + CHECKSUM_BYTES;
}

static bool
parse_body(struct manifest *manifest, struct bytes in, const char *folder)
{
	manifest->last_number = bytes_number(&in, INT64_MAX);
	manifest->sum_count = (size_t)bytes_number(&in, MANIFEST_SUMS_MAX);
	for (size_t i = 0; i < manifest->sum_count; i++)
		manifest->sums[i] = bytes_number(&in, UINT64_MAX);
	manifest->segments.count = (size_t)bytes_number(&in, SEGMENTS_MAX);
	for (size_t i = 0; i < manifest->segments.count; i++) {
		struct segment *segment = &manifest->segments.each[i];

		segment->file = (struct page_file){.folder = folder, .fd = -1};
		take_segment(&in, segment, manifest->last_number);
	}
	return bytes_done(&in);
}

bool
manifest_parse(struct manifest *manifest, const uint8_t *bytes, size_t length,
    const char *folder, struct fault *fault)
{
	if (length < HEADING_BYTES + CHECKSUM_BYTES ||
	    memcmp(bytes, TITLE, sizeof TITLE - 1) != 0)
		return page_damaged(fault, folder, MANIFEST_NAME,
		    "it is not the manifest of a statistics store");
	if (memcmp(bytes, HEADING, HEADING_BYTES) != 0)
		return fault_input(fault,
		    "%s is a store of an unknown version: this program reads "
		    "version 1",
		    folder);
	length -= CHECKSUM_BYTES;
	uint32_unpack_big((const char *)bytes + length, &manifest->checksum);
	if (manifest->checksum != crc32c_update(0, bytes, length))
		return page_damaged(fault, folder, MANIFEST_NAME,
		    "it fails its checksum");
	return parse_body(manifest,
		   (struct bytes){.at = bytes + HEADING_BYTES,
		       .end = bytes + length},
		   folder) ||
	    page_damaged(fault, folder, MANIFEST_NAME, "it is malformed");
}
