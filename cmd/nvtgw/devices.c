/*
 * READER, PRINTER and PUNCH. Each has a plain connection of its own to a
 * socket device, and works while the conversation goes on.
 */
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "nvt/convert.h"
#include "nvtgw.h"

static char paths[DEVICES][PATH_MAX];
static struct device devices[DEVICES] = {
    [READER] = {.name = "READER", .fd = -1, .path = paths[READER]},
    [PRINTER] = {.name = "PRINTER", .fd = -1, .path = paths[PRINTER]},
    [PUNCH] = {.name = "PUNCH", .fd = -1, .path = paths[PUNCH]},
};

/* A port alone is on the console's host. */
static bool
locate(const struct session *session, enum device_kind kind,
    struct endpoint *where, struct fault *fault)
{
	const char *given = session->settings->devices[kind];
	const char *host = session->state.host.host;

	if (given == NULL)
		return fault_input(fault,
		    "%s needs its port: start with -%c [host:]port",
		    devices[kind].name, "RPU"[kind]);
	if (strchr(given, ':') != NULL)
		return endpoint_parse(where, given, NULL, fault);
	return endpoint_parse(where, *host ? host : "localhost", given, fault);
}

static bool
connect_to(const struct session *session, const struct endpoint *where,
    struct device *device, struct fault *fault)
{
	if (device->fd == -1)
		device->fd = net_connect(where, SOCK_STREAM,
		    clock_now() + session->settings->patience, fault);
	device->last_active = clock_now();
	return device->fd != -1;
}

static void
disconnect(struct session *session, enum device_kind kind)
{
	struct device *device = &devices[kind];

	if (kind == READER)
		reader_drop();
	else
		listing_close(session, kind, device);
	if (device->fd != -1)
		close(device->fd);
	device->fd = -1;
}

/* Changes a copy of the device as the operands say. * is as it was last. */
static bool
read_operands(const struct session *session, struct nvt_command *command,
    struct device *device, struct fault *fault)
{
	const char *const *operands = (const char *const *)command->operands;
	const bool again = command->count > 0 && strcmp(operands[0], "*") == 0;

	if (again && device->path[0] == '\0')
		return fault_input(fault, "%s *: no file has been named",
		    device->name);
	if (!again) {
		device->path[0] = '\0';
		device->medium = session->state.wire.ebcdic ? NVT_IN_EBCDIC
							    : NVT_IN_ASCII;
		device->columns = NVT_CARD_COLUMNS;
	}
	if (!nvt_command_medium(command, &device->medium, &device->columns,
		fault))
		return false;
	if (again || command->count == 0)
		return true;
	if (command->verb == NVT_DO_READER)
		return find_input(device->path, operands[0], operands[1],
		    device->name, fault);
	return nvt_command_path(device->path, operands[0], operands[1],
		   device->name, fault) &&
	    listing_check_path(device, fault);
}

bool
devices_command(struct session *session, struct nvt_command *command,
    struct fault *fault)
{
	const enum device_kind kind = (enum device_kind)(
	    command->verb - NVT_DO_READER);
	struct device device = devices[kind];
	struct endpoint where;
	char path[PATH_MAX];

	device.path = memcpy(path, paths[kind], sizeof path);
	if (kind == READER && reader_busy())
		return fault_input(fault, "READER is still sending a deck");
	if (!locate(session, kind, &where, fault) ||
	    !read_operands(session, command, &device, fault))
		return false;
	if ((kind == READER && !reader_load(session, &device, fault)) ||
	    !connect_to(session, &where, &device, fault)) {
		if (kind == READER)
			reader_drop();
		return false;
	}
	if (kind != READER)
		listing_expect(session, kind, &devices[kind]);
	device.path = memcpy(paths[kind], path, sizeof path);
	devices[kind] = device;
	return true;
}

void
devices_watch(struct pollfd fds[DEVICES])
{
	for (size_t i = 0; i < DEVICES; i++)
		fds[i] = (struct pollfd){.fd = devices[i].fd,
		    .events = i == READER ? POLLOUT : POLLIN};
}

void
devices_serve(struct session *session, const struct pollfd fds[DEVICES])
{
	if (fds[READER].revents != 0 && !reader_send(session, &devices[READER]))
		disconnect(session, READER);
	for (enum device_kind kind = PRINTER; kind <= PUNCH; kind++)
		if (fds[kind].revents != 0 &&
		    !listing_receive(session, kind, &devices[kind]))
			disconnect(session, kind);
}

millis
devices_check(struct session *session)
{
	millis next = NEVER;

	if (reader_busy() && !reader_check(session, &devices[READER], &next))
		disconnect(session, READER);
	for (enum device_kind kind = PRINTER; kind <= PUNCH; kind++)
		next =
		    earlier(next, listing_check(session, kind, &devices[kind]));
	return next;
}

bool
devices_busy(void)
{
	return reader_busy() || listing_busy(PRINTER) || listing_busy(PUNCH);
}

void
devices_close(struct session *session)
{
	for (enum device_kind kind = READER; kind < DEVICES; kind++)
		disconnect(session, kind);
}
