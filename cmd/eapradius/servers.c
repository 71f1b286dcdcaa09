#include "servers.h"

#include <errno.h>
#include <sys/socket.h>

#include "base/log.h"
#include "base/net.h"
#include "base/program.h"
#include "base/text.h"

enum { DISCARDS_LOGGED = 3 }; /* for each time that a request is sent */

enum outcome { REPLIED, SILENT, UNREACHABLE };

static void
open_server(struct server *server)
{
	struct fault fault = {0};
	struct endpoint endpoint;

	if (!text_secret(server->secret_path, server->secret,
		sizeof server->secret, &fault) ||
	    !endpoint_parse(&endpoint, server->name, "1812", &fault))
		die_fault(&fault);
	server->address_count =
	    net_datagram_sockets(&endpoint, server->fds, ADDRESSES_MAX, &fault);
	if (fault.status == EXIT_USAGE)
		die_fault(&fault);
	if (server->address_count == 0)
		log_event("server-unknown server=%s cause=%s", server->name,
		    fault.text);
}

void
servers_open(struct servers *servers)
{
	for (size_t i = 0; i < servers->count; i++)
		open_server(&servers->list[i]);
}

static const char *
check_reply(const struct server *server, const struct radius_packet *request,
    struct radius_packet *reply)
{
	const char *problem = radius_verify(reply, request, server->secret);
	struct eap_packet eap;

	if (problem == NULL && radius_code(reply) == RADIUS_ACCESS_CHALLENGE &&
	    (!radius_eap(reply, &eap) || eap_code(&eap) != EAP_REQUEST ||
		eap_type(&eap) == EAP_NO_TYPE || eap_type(&eap) == EAP_NAK))
		return "no-eap-request";
	return problem;
}

static enum outcome
await_reply(const struct server *server, const struct radius_packet *request,
    struct radius_packet *reply, millis deadline)
{
	const int fd = server->fds[server->address];
	unsigned discards = 0;

	while (clock_now() < deadline && wait_for(fd, POLLIN, deadline)) {
		const ssize_t n =
		    recv(fd, reply->bytes, sizeof reply->bytes, 0);

		if (n == -1 && errno == EAGAIN)
			continue;
		if (n == -1)
			return UNREACHABLE;
		reply->length = (size_t)n;
		const char *problem = check_reply(server, request, reply);
		if (problem == NULL)
			return REPLIED;
		if (++discards <= DISCARDS_LOGGED)
			log_event("discard server=%s reason=%s", server->name,
			    problem);
	}
	return SILENT;
}

bool
servers_ask(struct servers *servers, const struct radius_packet *request,
    struct radius_packet *reply)
{
	struct server *server = &servers->list[servers->current];
	const bool has_another_address = server->address + 1 <
	    server->address_count;
	const bool is_last = !has_another_address &&
	    servers->current + 1 == servers->count;
	const int fd = server->fds[server->address];
	enum outcome outcome = UNREACHABLE;

	for (unsigned sent = 0;
	     server->address_count > 0 && sent <= servers->retries; sent++) {
		const millis deadline = clock_now() + servers->timeout;

		outcome = send(fd, request->bytes, request->length, 0) == -1
		    ? UNREACHABLE
		    : await_reply(server, request, reply, deadline);
		if (outcome == REPLIED)
			return true;
		/* The last one is worth waiting for: it may be restarting. */
		if (outcome == UNREACHABLE &&
		    (!is_last || sent == servers->retries))
			break;
		wait_until(NULL, 0, deadline);
	}
	log_event("server-down server=%s cause=%s", server->name,
	    outcome == SILENT ? "no reply; is the secret right?"
			      : "unreachable");
	if (has_another_address)
		server->address++;
	else
		servers->current++;
	return false;
}
