#include "opstat/page.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/uint32.h>
#include <skalibs/uint64.h>

#include "base/crc32c.h"

char *
page_file_name(char out[PAGE_FILE_NAME_BYTES], uint64_t number)
{
	snprintf(out, PAGE_FILE_NAME_BYTES, "%016" PRIx64 ".seg", number);
	return out;
}

bool
page_damaged(struct fault *fault, const char *folder, const char *name,
    const char *why)
{
	if (fault->status == EXIT_DONE)
		fault->error = EBADMSG;
	return fault_set(fault, EXIT_SYSTEM, "%s/%s is damaged: %s", folder,
	    name, why);
}

bool
page_file_damaged(const struct page_file *file, const char *why,
    struct fault *fault)
{
	char name[PAGE_FILE_NAME_BYTES];

	return page_damaged(fault, file->folder,
	    page_file_name(name, file->number), why);
}

uint8_t *
page_put_place(uint8_t *out, struct page_place place)
{
	return bytes_put_number(bytes_put_number(out, place.offset),
	    place.length);
}

struct page_place
page_take_place(struct bytes *in)
{
	struct page_place place;

	place.offset = bytes_number(in, INT64_MAX / 2);
	place.length = (size_t)bytes_number(in, PAGE_BYTES_MAX);
	in->bad |= place.length <= PAGE_CHECKSUM_BYTES;
	return place;
}

/* It covers the page's address too, so a good page in a wrong place fails. */
static uint32_t
checksum(uint64_t number, uint64_t offset, const uint8_t *bytes, size_t length)
{
	char address[16];

	uint64_pack_big(address, number);
	uint64_pack_big(address + 8, offset);
	return crc32c_update(crc32c_update(0, address, sizeof address), bytes,
	    length);
}

bool
page_is_whole(const struct page_file *file, struct page_place place,
    const uint8_t *bytes)
{
	const size_t length = place.length - PAGE_CHECKSUM_BYTES;
	uint32_t stored;

	uint32_unpack_big((const char *)bytes + length, &stored);
	return stored == checksum(file->number, place.offset, bytes, length);
}

/* Brings the page into the window. Returns NULL, or what is wrong. */
static const char *
move_window(const struct page_file *file, struct page_place place,
    struct page_window *window)
{
	const bool is_near = window->length > 0 &&
	    place.offset - window->offset <= window->length;

	if (is_near &&
	    place.offset + place.length <= window->offset + window->length)
		return NULL;
	if (file->fd == -1)
		return "it has vanished";

	const ssize_t n = pread(file->fd, window->bytes,
	    is_near ? sizeof window->bytes : place.length, (off_t)place.offset);
	window->offset = place.offset;
	window->length = n == -1 ? 0 : (size_t)n;
	if (n == -1)
		return strerror(errno);
	return window->length < place.length ? "it is cut short" : NULL;
}

const uint8_t *
page_read(const struct page_file *file, struct page_place place,
    struct page_window *window, struct fault *fault)
{
	const char *problem = move_window(file, place, window);

	if (problem == NULL) {
		const uint8_t *bytes = window->bytes +
		    (place.offset - window->offset);

		if (page_is_whole(file, place, bytes))
			return bytes;
		problem = "a page fails its checksum";
	}
	if (file->salvage == NULL)
		page_file_damaged(file, problem, fault);
	else
		++*file->salvage;
	return NULL;
}

bool
page_flush(struct page_writer *writer)
{
	const size_t length = writer->held;

	writer->held = 0;
	if (writer->fault->status != EXIT_DONE)
		return false;
	if (allwrite(writer->file.fd, (char *)writer->bytes, length) < length)
		return fault_system(writer->fault, "cannot write in %s",
		    writer->file.folder);
	return true;
}

struct page_place
page_write(struct page_writer *writer, const uint8_t *bytes, size_t length)
{
	const struct page_place place = {writer->file.size,
	    length + PAGE_CHECKSUM_BYTES};

	if (writer->held + place.length > sizeof writer->bytes)
		page_flush(writer);
	uint8_t *out = writer->bytes + writer->held;
	memcpy(out, bytes, length);
	uint32_pack_big((char *)out + length,
	    checksum(writer->file.number, place.offset, bytes, length));
	writer->held += place.length;
	writer->file.size += place.length;
	return place;
}
