/*
 * A store's files, with good checksums over bad contents. The input is a
 * manifest; and it is a byte of tree heights, then pages behind a length byte.
 * The last two pages are the roots.
 */
#include <sys/mman.h>
#include <unistd.h>

#include <skalibs/uint32.h>

#include "base/crc32c.h"
#include "fuzz.h"
#include "opstat/check.h"
#include "opstat/merge.h"
#include "opstat/render.h"
#include "opstat/salvage.h"
#include "opstat/snapshot.h"

static struct store store = {.path = "fuzz"};

static void
read_as_manifest(const uint8_t *data, size_t size)
{
	static uint8_t bytes[MANIFEST_BYTES_MAX];

	if (size + 4 > sizeof bytes)
		return;
	memcpy(bytes, data, size);
	uint32_pack_big((char *)bytes + size, crc32c_update(0, data, size));
	manifest_parse(&store.manifest, bytes, size + 4, "fuzz",
	    &(struct fault){0});
}

static struct page_file
new_file(void)
{
	return (struct page_file){.folder = "fuzz", .fd = memfd_create("", 0)};
}

static bool
make_segment(struct segment *segment, struct bytes in)
{
	static struct page_writer writer;
	const uint8_t *heights = bytes_take(&in, 1), *length, *page;
	struct fault fault = {0};

	if (heights == NULL)
		return false;
	*segment = (struct segment){
	    .series.height = 1 + (*heights & 1U),
	    .blocks.height = 1 + (*heights >> 1 & 3U),
	    .last = SAMPLE_TIME_MAX,
	};
	writer.file = new_file();
	writer.fault = &fault;
	while ((length = bytes_take(&in, 1)) != NULL && *length > 0 &&
	    (page = bytes_take(&in, *length)) != NULL) {
		segment->blocks.root = segment->series.root;
		segment->series.root = page_write(&writer, page, *length);
	}
	REQUIRE(page_flush(&writer));
	segment->file = writer.file;
	if (segment->blocks.root.length == 0)
		segment_close(segment);
	return segment->file.fd != -1;
}

static void
ignore_problem(const struct series_id *id, const struct fault *problem)
{
	(void)id;
	REQUIRE(problem->status == EXIT_SYSTEM);
}

static bool
ignore_bytes(void *context, const char *bytes, size_t length)
{
	(void)context;
	(void)bytes;
	return length > 0;
}

static void
query_all(enum aggregate aggregate)
{
	struct fault fault = {0};
	struct catalog *catalog = catalog_open(&store, &fault);
	const struct series *series;
	struct plan plan;

	while ((series = catalog_next(catalog)) != NULL) {
		const struct query query = {.id = series->id,
		    .to = SAMPLE_TIME_MAX,
		    .aggregate = aggregate};

		if (query_plan(&store, &query, &plan, &fault))
			render_rows(&store, &plan, RENDER_1404, "T1",
			    (struct sink){ignore_bytes, NULL}, &fault);
	}
	catalog_close(catalog);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct segment *segments = store.manifest.segments.each, merged;
	struct fault fault = {0};

	read_as_manifest(data, size);
	if (!make_segment(segments,
		(struct bytes){.at = data, .end = data + size}))
		return 0;
	segments[1] = segments[0];
	if (!salvage_segment(&segments[1]))
		segments[1] = segments[0];
	store.manifest.segments.count = 1 + size % 2;
	REQUIRE(check_store(&store, &(struct check){.complain = ignore_problem},
		    &fault) ||
	    fault.status == EXIT_SYSTEM);
	query_all(AGGREGATE_NONE);
	query_all(AGGREGATE_TOTAL);
	fault = (struct fault){0};
	if (merge_segments(segment_start(new_file(), &fault), segments,
		store.manifest.segments.count, NULL, &merged, &fault))
		segment_close(&merged);
	segment_close(segments);
	return 0;
}
