#include "options.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/program.h"

static const struct program program = {"ppplink",
    "-N | [-a command] [-p command] [-d tty] [-b tap] [-i tun] [option ...]",
    "Runs PPP on standard input and output, or on a tty.\n"
    "\n"
    "  -a command       authenticates the far end, as eapauth does\n"
    "  -p command       authenticates us, as eappeer does\n"
    "  -N               no authentication either way\n"
    "  -d tty           the line\n"
    "  -S baud          its speed\n"
    "  -b tap           bridge Ethernet through this device\n"
    "  -B bridge        add the TAP to this Linux bridge\n"
    "  -s state         bncpctl's folder (" LINK_FOLDER_DEFAULT ")\n"
    "  -i tun           carry IPv4 through this device\n"
    "  -I local:remote  its addresses; the far end gives one left empty\n"
    "  -U command       run when the link comes up\n"
    "  -D command       run when it goes down\n"
    "  -w pcap          record every frame\n"
    "  -v               log every control packet\n"
    "  -m mru           the longest packet to ask for (1500; 1600 with -b)\n"
    "  -M mtu           the devices' MTU, whatever the far end asked for\n"
    "  -t seconds       the wait before a request is repeated (3)\n"
    "  -r count         how often it is sent; 0 for ever (10)\n"
    "  -e seconds       between echo requests; 0 for none (10)\n"
    "  -E count         how many may go unanswered (4)\n"
    "  -T seconds       the limit on authentication (180)\n"
    "  -o name=value    accm=hex, compress=yes|no, tagged=yes|no,\n"
    "                   indicator=yes|no, bpdu=inline|old|none,\n"
    "                   mac=announce|ask|none, lan-id=number,\n"
    "                   ring=segment:bridge, line=segment:bridge\n"};

enum {
	BRIDGING_ROOM =
	    100,      /* Ethernet's header, tags, and all that BCP adds */
	MTU_MIN = 68, /* IPv4's */
	MTU_MAX = 9216,
	SLOW_BAUD = 64000, /* RFC 3518, 3.3 */
	SEGMENT_MAX = 0xfff,
	BRIDGE_MAX = 0xf,
	FIRST_SEGMENT_AND_BRIDGE = 0x0011,
	WORD_BYTES = 64
};

static const struct link_config defaults = {
    .restart = 3 * SECOND,
    .max_configure = 10,
    .echo_interval = 10 * SECOND,
    .max_echoes = 4,
    .authentication_limit = 180 * SECOND,
    .bcp = {.ring = FIRST_SEGMENT_AND_BRIDGE,
	.line = FIRST_SEGMENT_AND_BRIDGE,
	.lan_label = 1,
	.tagged = true,
	.indicator = true},
};

/* What decides the defaults of other options. */
static bool no_authentication, addresses_given, compress_given;

/* Copies what precedes the separator, and returns what follows it, or NULL. */
static const char *
split(const char *text, char separator, char first[WORD_BYTES])
{
	const char *at = strchr(text, separator);

	if (at == NULL || at - text >= WORD_BYTES)
		return NULL;
	memcpy(first, text, (size_t)(at - text));
	first[at - text] = '\0';
	return at + 1;
}

/* The place of a word among those that bars divide, or -1. */
static int
choice(const char *word, const char *words)
{
	for (int place = 0; *words != '\0'; place++) {
		const size_t length = strcspn(words, "|");

		if (strlen(word) == length && memcmp(word, words, length) == 0)
			return place;
		words += length + (words[length] == '|');
	}
	return -1;
}

static int
choose(const char *name, const char *value, const char *words)
{
	const int place = choice(value, words);

	if (place == -1)
		die(EXIT_USAGE, "-o %s=%s: not one of %s", name, value, words);
	return place;
}

static bool
is_yes(const char *name, const char *value)
{
	return choose(name, value, "yes|no") == 0;
}

static uint32_t
read_accm(const char *value)
{
	char *end;
	const unsigned long long accm = strtoull(value, &end, 16);

	if (!isxdigit((unsigned char)*value) || *end != '\0' ||
	    accm > UINT32_MAX)
		die(EXIT_USAGE,
		    "-o accm=%s: not 32 bits in hexadecimal, such as a0000",
		    value);
	return (uint32_t)accm;
}

static uint32_t
read_label(const char *value)
{
	uint64_t label;

	if (!number_parse(value, 1, UINT32_MAX - 1, &label))
		die(EXIT_USAGE, "-o lan-id=%s: not a number from 1 to %u",
		    value, UINT32_MAX - 1);
	return (uint32_t)label;
}

static uint16_t
read_route(const char *name, const char *value)
{
	char first[WORD_BYTES];
	const char *second = split(value, ':', first);
	uint64_t segment, bridge;

	if (second == NULL || !number_parse(first, 0, SEGMENT_MAX, &segment) ||
	    !number_parse(second, 0, BRIDGE_MAX, &bridge))
		die(EXIT_USAGE,
		    "-o %s=%s: not segment:bridge, at most %d and %d", name,
		    value, SEGMENT_MAX, BRIDGE_MAX);
	return (uint16_t)(segment << 4 | bridge);
}

static void
read_named(struct link_config *link, const char *text)
{
	struct bcp_config *bcp = &link->bcp;
	char name[WORD_BYTES];
	const char *value = split(text, '=', name);

	if (value == NULL)
		die(EXIT_USAGE, "-o %s: not name=value", text);
	if (strcmp(name, "accm") == 0) {
		link->lcp.accm = read_accm(value);
	} else if (strcmp(name, "compress") == 0) {
		link->lcp.pfc = link->lcp.acfc = is_yes(name, value);
		compress_given = true;
	} else if (strcmp(name, "tagged") == 0) {
		bcp->tagged = is_yes(name, value);
	} else if (strcmp(name, "indicator") == 0) {
		bcp->indicator = is_yes(name, value);
	} else if (strcmp(name, "bpdu") == 0) {
		bcp->bpdus =
		    (enum bcp_bpdus)choose(name, value, "inline|old|none");
	} else if (strcmp(name, "mac") == 0) {
		bcp->address_use =
		    (enum bcp_address)choose(name, value, "announce|ask|none");
	} else if (strcmp(name, "lan-id") == 0) {
		bcp->lan_label = read_label(value);
	} else if (strcmp(name, "ring") == 0) {
		bcp->ring = read_route(name, value);
	} else if (strcmp(name, "line") == 0) {
		bcp->line = read_route(name, value);
	} else {
		die(EXIT_USAGE,
		    "-o %s: the names are accm, compress, tagged, indicator, "
		    "bpdu, mac, lan-id, ring and line",
		    text);
	}
}

static uint32_t
read_address(const char *text)
{
	struct in_addr address;

	if (*text == '\0')
		return 0;
	if (inet_pton(AF_INET, text, &address) != 1 ||
	    (address.s_addr != 0 &&
		!ipcp_is_host_address(ntohl(address.s_addr))))
		die(EXIT_USAGE, "-I: %s is not a host's IPv4 address", text);
	return ntohl(address.s_addr);
}

static void
read_addresses(struct ipcp_addresses *addresses, const char *text)
{
	char local[WORD_BYTES];
	const char *remote = split(text, ':', local);

	if (remote == NULL)
		die(EXIT_USAGE,
		    "-I %s: not local:remote, such as 192.0.2.1:192.0.2.2",
		    text);
	addresses->local = read_address(local);
	addresses->remote = read_address(remote);
	if (addresses->local != 0 && addresses->local == addresses->remote)
		die(EXIT_USAGE, "-I %s: the two addresses must differ", text);
	addresses_given = true;
}

/* sh would take an empty one, as from an unset variable, for a success. */
static const char *
read_command(const struct arguments *arguments)
{
	const char *command = arguments->value;

	if (command[strspn(command, " \t\r\n")] == '\0')
		die(EXIT_USAGE, "-%c: the command is empty", arguments->letter);
	return command;
}

static void
read_link_option(struct link_config *link, const struct arguments *arguments)
{
	switch (arguments->letter) {
	case 'I':
		read_addresses(&link->addresses, arguments->value);
		break;
	case 'm':
		link->lcp.mru = (uint16_t)option_number(arguments, LCP_MRU_MIN,
		    BRIDGED_PACKET_MAX);
		break;
	case 'M':
		link->mtu = (size_t)option_number(arguments, MTU_MIN, MTU_MAX);
		break;
	case 't':
		link->restart = option_duration(arguments);
		break;
	case 'r':
		link->max_configure =
		    (unsigned)option_number(arguments, 0, UINT16_MAX);
		break;
	case 'e':
		link->echo_interval = strcmp(arguments->value, "0") == 0
		    ? 0
		    : option_duration(arguments);
		break;
	case 'E':
		link->max_echoes =
		    (unsigned)option_number(arguments, 1, UINT16_MAX);
		break;
	case 'T':
		link->authentication_limit = option_duration(arguments);
		break;
	default:
		read_named(link, arguments->value);
	}
}

static void
read_option(struct options *options, const struct arguments *arguments)
{
	switch (arguments->letter) {
	case 'a':
		options->commands[ROLE_AUTHENTICATOR] = read_command(arguments);
		break;
	case 'p':
		options->commands[ROLE_PEER] = read_command(arguments);
		break;
	case 'N':
		no_authentication = true;
		break;
	case 'd':
		options->tty = arguments->value;
		break;
	case 'S':
		options->baud =
		    (uint32_t)option_number(arguments, 1, UINT32_MAX);
		break;
	case 'b':
		options->devices[NETWORK_BRIDGE] = arguments->value;
		break;
	case 'B':
		options->bridge = arguments->value;
		break;
	case 's':
		options->state = arguments->value;
		break;
	case 'i':
		options->devices[NETWORK_IP] = arguments->value;
		break;
	case 'U':
		options->up_hook = arguments->value;
		break;
	case 'D':
		options->down_hook = arguments->value;
		break;
	case 'w':
		options->capture = arguments->value;
		break;
	case 'v':
		options->verbose = true;
		break;
	default:
		read_link_option(&options->link, arguments);
	}
}

static void
check_together(const struct options *options)
{
	const bool authenticates = options->link.lcp.eap ||
	    options->link.can_authenticate;

	if (!authenticates && !no_authentication)
		die_usage("give -a or -p, or -N for no authentication");
	if (authenticates && no_authentication)
		die_usage("-N cannot go with -a or -p");
	if (options->bridge != NULL && !options->link.wanted[NETWORK_BRIDGE])
		die_usage("-B needs -b");
	if (addresses_given && !options->link.wanted[NETWORK_IP])
		die_usage("-I needs -i");
}

static void
derive_link(struct options *options)
{
	struct link_config *link = &options->link;
	const bool bridging = options->devices[NETWORK_BRIDGE] != NULL;
	const bool slow = options->baud != 0 && options->baud <= SLOW_BAUD;
	const size_t payload = link->mtu > PPP_DEFAULT_MRU ? link->mtu
							   : PPP_DEFAULT_MRU;

	link->wanted[NETWORK_BRIDGE] = bridging;
	link->wanted[NETWORK_IP] = options->devices[NETWORK_IP] != NULL;
	link->lcp.eap = options->commands[ROLE_AUTHENTICATOR] != NULL;
	link->can_authenticate = options->commands[ROLE_PEER] != NULL;
	if (link->lcp.mru == 0)
		link->lcp.mru =
		    (uint16_t)(payload + (bridging ? BRIDGING_ROOM : 0));
	/* RFC 3518, 4 advises against compression, except on a slow line. */
	if (!compress_given)
		link->lcp.pfc = link->lcp.acfc = !bridging || slow;
}

void
options_read(struct options *options, int argc, char **argv)
{
	struct arguments arguments;

	*options = (struct options){.link = defaults};
	program_start(&program, &arguments, argc, argv);
	while (option_next(&arguments,
		   "a:p:Nd:S:b:B:s:i:I:U:D:w:vm:M:t:r:e:E:T:o:") != 0)
		read_option(options, &arguments);
	operands_end(&arguments);
	derive_link(options);
	check_together(options);
}
