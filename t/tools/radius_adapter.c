/* A RADIUS server whose EAP is done by a command, such as eapauth. */
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/allreadwrite.h>
#include <skalibs/djbunix.h>

#include "base/child.h"
#include "base/log.h"
#include "base/program.h"
#include "base/text.h"
#include "eap/radius.h"

static const struct program program = {"radius_adapter",
    "-s secret-file [-f fault] [-u name] command ...",
    "Prints a loopback port, and serves one conversation at a time there.\n"
    "  -f fault  lossy, dying, unsigned, bad-mac, bad-authenticator, accepting,\n"
    "            rejecting or hurrying\n"
    "  -u name   put this User-Name in an Access-Accept\n"};

enum {
	AUTHENTICATOR_AT = 4,
	MAC_TYPE_AT = 20,
	MAC_AT = 22,
	REPLY_MESSAGE = 18
};

static struct {
	const char *const *command;
	const char *fault, *user_name;
	char secret[256];
	pid_t child;
	int line;
	uint32_t state;
} self = {.fault = ""};

static bool
has_fault(const char *name)
{
	return strcmp(self.fault, name) == 0;
}

static void
read_packet(struct eap_packet *packet)
{
	char *bytes = (char *)packet->bytes;

	if (allread(self.line, bytes, EAP_HEADER_BYTES) != EAP_HEADER_BYTES)
		die(EXIT_NO, "the command ended without a result");
	packet->length = eap_claimed_length(packet->bytes);
	if (packet->length < EAP_HEADER_BYTES ||
	    packet->length > EAP_PACKET_MAX)
		die(EXIT_NO, "the command wrote a wrong Length");
	allread(self.line, bytes + EAP_HEADER_BYTES,
	    packet->length - EAP_HEADER_BYTES);
}

static void
start_command(void)
{
	struct fault fault = {0};
	int ends[2];

	if (self.child > 0) {
		close(self.line);
		wait_pid(self.child, &(int){0});
	}
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == -1)
		die_system("cannot make a socket pair");
	self.child = child_start(&(struct child_setup){.argv = self.command,
				     .in = ends[1],
				     .out = ends[1]},
	    &fault);
	if (self.child == -1)
		die_fault(&fault);
	close(ends[1]);
	self.line = ends[0];
}

/*
 * The client has asked the identity already, so it is made to answer the
 * command's question. The next Request must not look like a duplicate.
 */
static void
begin_conversation(struct eap_packet *identity)
{
	struct eap_packet asked;

	do {
		start_command();
		read_packet(&asked);
	} while ((uint8_t)(eap_id(&asked) + 1) == eap_id(identity));
	identity->bytes[1] = eap_id(&asked);
}

static enum radius_code
code_for(const struct eap_packet *eap)
{
	if (eap_code(eap) == EAP_REQUEST)
		return RADIUS_ACCESS_CHALLENGE;
	if (has_fault("accepting") ||
	    (eap_code(eap) == EAP_SUCCESS && !has_fault("rejecting")))
		return RADIUS_ACCESS_ACCEPT;
	return RADIUS_ACCESS_REJECT;
}

/* Breaks one signature, and leaves the other right. */
static void
spoil(struct radius_packet *reply, const struct radius_packet *request)
{
	const struct bytes parts[] = {{reply->bytes, reply->length},
	    {self.secret, strlen(self.secret)}};

	if (has_fault("unsigned"))
		reply->bytes[MAC_TYPE_AT] = REPLY_MESSAGE;
	reply->bytes[MAC_AT] ^= has_fault("bad-mac");
	memcpy(reply->bytes + AUTHENTICATOR_AT,
	    request->bytes + AUTHENTICATOR_AT, RADIUS_AUTHENTICATOR_BYTES);
	digest_parts(DIGEST_MD5, parts, COUNT_OF(parts),
	    reply->bytes + AUTHENTICATOR_AT);
	reply->bytes[AUTHENTICATOR_AT] ^= has_fault("bad-authenticator");
}

static void
answer(const struct radius_packet *request, struct radius_packet *reply)
{
	const struct bytes state = radius_find(request, RADIUS_STATE);
	struct eap_packet eap;

	if (!radius_eap(request, &eap))
		die(EXIT_NO, "a request held no EAP packet");
	if (state.length == 0)
		begin_conversation(&eap);
	else if (has_fault("dying"))
		die(EXIT_DONE, "dying as asked");
	else if (state.length != sizeof self.state ||
	    memcmp(state.data, &self.state, state.length) != 0)
		die(EXIT_NO, "a request held the wrong State");
	allwrite(self.line, (const char *)eap.bytes, eap.length);
	read_packet(&eap);

	radius_begin_reply(reply, code_for(&eap), request);
	radius_add(reply, RADIUS_EAP_MESSAGE, eap.bytes, eap.length);
	self.state++;
	if (eap_code(&eap) == EAP_REQUEST)
		radius_add(reply, RADIUS_STATE, &self.state, sizeof self.state);
	else if (self.user_name != NULL)
		radius_add(reply, RADIUS_USER_NAME, self.user_name,
		    strlen(self.user_name));
	if (has_fault("hurrying"))
		radius_add(reply, RADIUS_SESSION_TIMEOUT, "\0\0\0\1", 4);
	radius_sign(reply, self.secret);
	spoil(reply, request);
}

static _Noreturn void
serve(int fd)
{
	static struct radius_packet request, last, reply;

	for (;;) {
		struct sockaddr_in client;
		socklen_t size = sizeof client;
		const ssize_t n = recvfrom(fd, request.bytes,
		    sizeof request.bytes, 0, (struct sockaddr *)&client, &size);

		request.length = n > 0 ? (size_t)n : 0;
		const char *problem =
		    radius_verify(&request, NULL, self.secret);
		const bool is_new =
		    memcmp(request.bytes, last.bytes, request.length) != 0;
		log_event("request problem=%s new=%d",
		    problem ? problem : "none", is_new);
		if (problem != NULL)
			continue;
		if (is_new)
			answer(&request, &reply);
		last = request;
		if (!is_new || !has_fault("lossy"))
			sendto(fd, reply.bytes, reply.length, 0,
			    (struct sockaddr *)&client, size);
	}
}

int
main(int argc, char **argv)
{
	struct sockaddr_in address = {.sin_family = AF_INET,
	    .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	socklen_t size = sizeof address;
	struct arguments arguments;
	struct fault fault = {0};

	program_start(&program, &arguments, argc, argv);
	for (int letter; (letter = option_next(&arguments, "s:f:u:")) != 0;)
		if (letter == 'f')
			self.fault = arguments.value;
		else if (letter == 'u')
			self.user_name = arguments.value;
		else if (!text_secret(arguments.value, self.secret,
			     sizeof self.secret, &fault))
			die_fault(&fault);
	self.command = operands_rest(&arguments);
	operand_required(&arguments, "command");
	signal(SIGPIPE, SIG_IGN);

	const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd == -1 || bind(fd, (struct sockaddr *)&address, size) == -1 ||
	    getsockname(fd, (struct sockaddr *)&address, &size) == -1)
		die_system("cannot listen");
	printf("%u\n", ntohs(address.sin_port));
	fflush(stdout);
	serve(fd);
}
