/*
 * What a printer or a punch sends. A socket device marks no job's end, so a
 * pause or a close is taken for one.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>

#include "nvt/convert.h"
#include "nvtgw.h"

static struct listing {
	bool expected; /* no job has come since the command */
	bool in_job;
	int fd;
	char path[PATH_MAX + sizeof ".4294967295"];
	uint64_t written;
	struct nvt_converter converter;
	size_t kept; /* the start of a record */
	uint8_t received[2 * NVT_RECORD_MAX];
} listings[DEVICES];

/* Once a job is coming, it is too late to find that it has nowhere to go. */
bool
listing_check_path(const struct device *device, struct fault *fault)
{
	char path[PATH_MAX];

	memcpy(path, device->path, sizeof path);
	return access(dirname(path), W_OK | X_OK) == 0 ||
	    fault_input(fault, "cannot write %s: %s", device->path,
		strerror(errno));
}

/* No file is overwritten: later jobs are name.2, name.3 and so on. */
static void
create(struct listing *listing, const char *name)
{
	snprintf(listing->path, sizeof listing->path, "%s", name);
	for (unsigned number = 2;; number++) {
		listing->fd = open(listing->path,
		    O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (listing->fd != -1)
			return;
		if (errno != EEXIST)
			die_system("cannot make %s", listing->path);
		snprintf(listing->path, sizeof listing->path, "%s.%u", name,
		    number);
	}
}

static void
begin_job(const struct session *session, struct listing *listing,
    const struct device *device)
{
	listing->expected = false;
	listing->in_job = true;
	listing->written = 0;
	listing->fd = -1;
	if (device->path[0] != '\0')
		create(listing, device->path);
	nvt_convert_start(&listing->converter,
	    &(struct nvt_conversion){
		.name = device->name,
		.table = session->state.wire.table,
		.record = device->columns,
		.substitute = true,
	    });
}

static void
store(const struct session *session, struct listing *listing,
    const uint8_t *bytes, size_t length)
{
	if (listing->fd == -1)
		terminal_write(session, bytes, length);
	else if (allwrite(listing->fd, (const char *)bytes, length) < length)
		die_system("cannot write %s", listing->path);
	listing->written += length;
}

static void
store_records(struct session *session, struct listing *listing, bool last)
{
	static uint8_t lines[NVT_CONVERT_ROOM];
	struct nvt_span span = {listing->received,
	    listing->received + listing->kept, lines, lines + sizeof lines};
	struct fault fault = {0};

	do {
		span.out = lines;
		nvt_convert(&listing->converter, &span, last, &fault);
		store(session, listing, lines, (size_t)(span.out - lines));
	} while (span.out > lines);
	listing->kept = (size_t)(span.end - span.in);
	memmove(listing->received, span.in, listing->kept);
	if (fault.status != EXIT_DONE)
		session_complain(session, &fault);
}

static void
end_job(struct session *session, struct listing *listing,
    const struct device *device)
{
	if (!listing->in_job)
		return;
	listing->in_job = false;
	store_records(session, listing, true);
	if (listing->converter.substituted > 0)
		session_complain(session,
		    &listing->converter.first_substituted);
	if (listing->fd == -1)
		return;
	if (fsync(listing->fd) == -1 || close(listing->fd) == -1)
		die_system("cannot write %s", listing->path);
	notice(session, "%s: wrote %s, %" PRIu64 " bytes", device->name,
	    listing->path, listing->written);
}

/* The next job goes where a new command says. */
void
listing_expect(struct session *session, enum device_kind kind,
    const struct device *before)
{
	end_job(session, &listings[kind], before);
	listings[kind].expected = true;
}

bool
listing_busy(enum device_kind kind)
{
	return listings[kind].expected || listings[kind].in_job;
}

/* False when the device has closed. */
bool
listing_receive(struct session *session, enum device_kind kind,
    struct device *device)
{
	struct listing *listing = &listings[kind];
	const ssize_t n = read(device->fd, listing->received + listing->kept,
	    sizeof listing->received - listing->kept);
	struct fault fault = {0};

	if (n == -1 && errno != EAGAIN) {
		fault_system(&fault, "%s: cannot read from the device",
		    device->name);
		session_complain(session, &fault);
		return false;
	}
	if (n <= 0)
		return n == -1;
	if (!listing->in_job)
		begin_job(session, listing, device);
	if (device->medium == NVT_IN_EBCDIC) {
		listing->kept += (size_t)n;
		store_records(session, listing, false);
	} else {
		store(session, listing, listing->received, (size_t)n);
	}
	device->last_active = clock_now();
	return true;
}

void
listing_close(struct session *session, enum device_kind kind,
    const struct device *device)
{
	struct fault fault = {0};

	end_job(session, &listings[kind], device);
	if (listings[kind].expected) {
		fault_set(&fault, EXIT_NO, "%s: no job came", device->name);
		session_complain(session, &fault);
	}
	listings[kind].expected = false;
}

/* A script that has reached its end still waits for its first job. */
millis
listing_check(struct session *session, enum device_kind kind,
    const struct device *device)
{
	const struct settings *settings = session->settings;
	millis deadline = NEVER;

	if (listings[kind].in_job)
		deadline = device->last_active + settings->job_gap;
	else if (listings[kind].expected &&
	    (session->phase > TALKING || session->host_closed))
		deadline = session->phase_began +
		    (session_is_script(session) ? settings->patience : 0);
	/* We may have been busy, rather than the device quiet. */
	if (clock_now() < deadline || wait_for(device->fd, POLLIN, 0))
		return deadline;
	listing_close(session, kind, device);
	return NEVER;
}
