#include "eap/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/durable.h"
#include "base/number.h"

#define MAGIC "eappeer-state"

enum { VERSION_KNOWN = 1, LINE_BYTES = EAP_MEMORY_LINE_BYTES };

bool
eap_memory_parse(const char line[LINE_BYTES], char key[LINE_BYTES],
    uint64_t *number)
{
	memcpy(key, line, LINE_BYTES - 1);
	key[LINE_BYTES - 1] = '\0';

	char *blank = strchr(key, ' ');
	if (blank == NULL || line[LINE_BYTES - 1] != '\n')
		return false;
	*blank++ = '\0';
	return number_parse(blank + strspn(blank, " "), 0, UINT32_MAX, number);
}

static bool
write_line(const struct eap_memory *memory, size_t index, const char *key,
    uint64_t number, struct fault *fault)
{
	char line[2 * LINE_BYTES];

	snprintf(line, sizeof line, "%-16s %14" PRIu64 "\n", key, number);
	errno = ENOSPC; /* for a short write */
	return (pwrite(memory->fd, line, LINE_BYTES,
		    (off_t)index * LINE_BYTES) == LINE_BYTES &&
		   fsync(memory->fd) == 0) ||
	    fault_system(fault, "cannot write %s", memory->path);
}

/* False at the end, or on a fault. */
static bool
read_line(const struct eap_memory *memory, size_t index, char key[LINE_BYTES],
    uint64_t *number, struct fault *fault)
{
	char line[LINE_BYTES];
	const ssize_t n =
	    pread(memory->fd, line, sizeof line, (off_t)index * LINE_BYTES);

	if (n == -1)
		return fault_system(fault, "cannot read %s", memory->path);
	return n > 0 &&
	    ((n == sizeof line && eap_memory_parse(line, key, number)) ||
		fault_input(fault, "%s:%zu: not a line that eappeer wrote",
		    memory->path, index + 1));
}

bool
eap_memory_open(struct eap_memory *memory, const char *path,
    struct fault *fault)
{
	char key[LINE_BYTES];
	uint64_t version = 0;

	memory->path = path;
	memory->fd = durable_create(AT_FDCWD, path, O_RDWR, 0600);
	if (memory->fd == -1)
		return fault_system(fault, "cannot open %s", path);
	if (!read_line(memory, 0, key, &version, fault))
		return fault->status == EXIT_DONE &&
		    write_line(memory, 0, MAGIC, VERSION_KNOWN, fault);
	return (strcmp(key, MAGIC) == 0 && version == VERSION_KNOWN) ||
	    fault_input(fault, "%s is not an " MAGIC " file of version %d",
		path, VERSION_KNOWN);
}

bool
eap_memory_recall(struct eap_memory *memory, const char *key, uint64_t *number,
    struct fault *fault)
{
	char found[LINE_BYTES];
	uint64_t value = 0;

	if (flock(memory->fd, LOCK_EX) == -1)
		return fault_system(fault, "cannot lock %s", memory->path);
	for (memory->line = 1;
	     read_line(memory, memory->line, found, &value, fault);
	     memory->line++) {
		if (strcmp(found, key) == 0) {
			*number = value;
			break;
		}
		/* New seeds then share the last line, and push out no other. */
		if (memory->line + 1 == EAP_MEMORY_LINES)
			break;
	}
	return fault->status == EXIT_DONE;
}

bool
eap_memory_keep(struct eap_memory *memory, const char *key, uint64_t number,
    struct fault *fault)
{
	const bool kept = write_line(memory, memory->line, key, number, fault);

	flock(memory->fd, LOCK_UN);
	return kept;
}
