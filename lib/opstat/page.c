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

/* Returns NULL, or what is wrong. */
static const char *
read_checked(const struct page_file *file, struct page_place place,
    uint8_t *out)
{
	const size_t length = place.length - PAGE_CHECKSUM_BYTES;
	uint32_t stored;

	if (file->fd == -1)
		return "it has vanished";
	const ssize_t n =
	    pread(file->fd, out, place.length, (off_t)place.offset);
	if (n == -1)
		return strerror(errno);
	if ((size_t)n < place.length)
		return "it is cut short";
	uint32_unpack_big((const char *)out + length, &stored);
	if (stored != checksum(file->number, place.offset, out, length))
		return "a page fails its checksum";
	return NULL;
}

bool
page_read(const struct page_file *file, struct page_place place,
    uint8_t out[PAGE_BYTES_MAX], struct fault *fault)
{
	const char *problem = read_checked(file, place, out);

	if (problem == NULL)
		return true;
	if (file->salvage == NULL)
		return page_file_damaged(file, problem, fault);
	++*file->salvage;
	return false;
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
