/* The command line. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/peer.h"
#include "nvt/pattern.h"
#include "nvtgw.h"

enum {
	PATIENCE = 30 * SECOND,
	QUIET = 5 * SECOND,
	IDLE = 3600 * SECOND,
	JOB_GAP = 2 * SECOND,
};

static const char *
option_pattern(const struct arguments *given)
{
	const char *problem = nvt_pattern_problem(given->value);

	if (problem != NULL)
		die(EXIT_USAGE,
		    "-%c %s: not an extended regular expression: %s",
		    given->letter, given->value, problem);
	return given->value;
}

static int
line_end_named(const char *name)
{
	static const char *const names[] = {
	    [NVT_END_CRLF] = "crlf",
	    [NVT_END_CRNUL] = "crnul",
	    [NVT_END_CR] = "cr",
	    [NVT_END_LF] = "lf",
	};

	for (int i = NVT_END_CRLF; i <= NVT_END_LF; i++)
		if (strcasecmp(name, names[i]) == 0)
			return i;
	die_usage("-E %s: not crlf, crnul, cr or lf", name);
}

static int
table_named(const char *name)
{
	enum nvt_table table;

	if (!nvt_table_named(name, &table))
		die_usage("-T %s: not rfc452, cp037 or cp1047", name);
	return (int)table;
}

static void
read_script_option(struct settings *settings, const struct arguments *given)
{
	switch (given->letter) {
	case 'w':
		settings->prompt = option_pattern(given);
		break;
	case 'm':
		settings->more = option_pattern(given);
		break;
	case 'l':
		settings->user = given->value;
		break;
	case 'p':
		settings->password_file = given->value;
		break;
	case 't':
		settings->patience = settings->quiet = settings->idle =
		    option_duration(given);
		break;
	case 'd':
		settings->character_gap = option_duration(given);
		break;
	case 'D':
		settings->line_gap = option_duration(given);
		break;
	case 'j':
		settings->job_gap = option_duration(given);
		break;
	case 'R':
		settings->devices[READER] = given->value;
		break;
	case 'P':
		settings->devices[PRINTER] = given->value;
		break;
	default:
		settings->devices[PUNCH] = given->value;
	}
}

static void
read_option(struct settings *settings, const struct arguments *given)
{
	switch (given->letter) {
	case 'c':
		settings->control = given->value;
		break;
	case 'L':
		settings->as_1973 = settings->old = settings->may_run = true;
		break;
	case 'o':
		settings->old = true;
		break;
	case 'x':
		settings->may_run = true;
		break;
	case 'g':
		settings->gateway = true;
		break;
	case 'n':
		settings->tag = given->value;
		break;
	case 'H':
		settings->hosts_file = given->value;
		break;
	case 'y':
		settings->terminal_type = given->value;
		break;
	case 'T':
		settings->table = table_named(given->value);
		break;
	case 'E':
		settings->line_end = line_end_named(given->value);
		break;
	default:
		read_script_option(settings, given);
	}
}

static bool
is_either(const char *word, const char *yes, const char *no)
{
	return strcasecmp(word, yes) == 0 || strcasecmp(word, no) == 0;
}

static void
read_operand(struct settings *settings, const char *word)
{
	if (is_either(word, "RESUME", "OPEN"))
		settings->resume = strcasecmp(word, "RESUME") == 0;
	else if (is_either(word, "EBCDIC", "ASCII"))
		settings->ebcdic = strcasecmp(word, "EBCDIC") == 0;
	else if (is_either(word, "HALFDUP", "FULLDUP"))
		settings->half_duplex = strcasecmp(word, "HALFDUP") == 0;
	else if (settings->host == NULL)
		settings->host = word;
	else if (settings->port == NULL)
		settings->port = word;
	else
		die_usage("unexpected argument %s", word);
}

/*
 * Behind TLS or a relay, stdin is a pipe and only the environment tells. With
 * no host, though, those variables are from a client such as tcpclient.
 */
static bool
is_on_network(const struct settings *settings)
{
	static const char *const signs[] = {"TCPREMOTEIP", "SSLREMOTEIP",
	    "SOCAT_PEERADDR", "REMOTE_ADDR"};
	char address[PEER_BYTES];
	const enum peer_kind input = peer_address(STDIN_FILENO, address);

	if (input == PEER_NETWORK || settings->host == NULL)
		return input == PEER_NETWORK;
	for (size_t i = 0; i < COUNT_OF(signs); i++)
		if (getenv(signs[i]) != NULL)
			return true;
	/* stunnel's sign. Alone, it is as likely a variable of some script. */
	return getenv("REMOTE_HOST") != NULL &&
	    (input == PEER_LOCAL_SOCKET || getenv("REMOTE_PORT") != NULL);
}

static void
check(const struct settings *settings)
{
	const char *type = settings->terminal_type;
	struct fault fault = {0};

	if (settings->control != NULL &&
	    !nvt_keyboard_set_control(&(struct nvt_keyboard){0},
		settings->control))
		die_usage("-c \"%s\": give one visible character",
		    settings->control);
	if (type != NULL && (*type == '\0' || strlen(type) > NVT_TYPE_MAX))
		die_usage("-y %s: a type has 1 to %d characters", type,
		    NVT_TYPE_MAX);
	if (!hold_check_tag(settings->tag, &fault))
		die_fault(&fault);
	if (settings->gateway && settings->resume)
		die(EXIT_USAGE, "a gateway cannot RESUME a held connection");
}

void
options_read(struct settings *settings, struct arguments *arguments)
{
	const char *operand;

	*settings = (struct settings){
	    .tag = "1",
	    .patience = PATIENCE,
	    .quiet = QUIET,
	    .idle = IDLE,
	    .job_gap = JOB_GAP,
	    .ebcdic = NOT_GIVEN,
	    .half_duplex = NOT_GIVEN,
	    .table = NOT_GIVEN,
	    .line_end = NOT_GIVEN,
	};
	do {
		while (option_next(arguments,
			   "c:Loxgn:H:y:T:E:w:m:l:p:t:d:D:j:R:P:U:") != 0)
			read_option(settings, arguments);
		if ((operand = operand_next(arguments)) != NULL)
			read_operand(settings, operand);
	} while (operand != NULL);

	settings->gateway |= is_on_network(settings);
	if (settings->gateway) {
		/* A long -t must not keep a console for one who has left. */
		settings->patience = earlier(settings->patience, PATIENCE);
		settings->quiet = earlier(settings->quiet, QUIET);
	}
	check(settings);
}

const char *
seconds(millis duration)
{
	static char text[32];

	snprintf(text, sizeof text, "%g s", (double)duration / SECOND);
	return text;
}
