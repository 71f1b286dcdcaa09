/* Each cell of the state table, by what the automaton is seen to do. */
#include "ppp/lcp.h"
#include "unit.h"

/* RFC 1661, 4.1, in its own notation, less This-Layer-Started. */
static const char *const rfc[AUTOMATON_EVENTS][AUTOMATON_STATES] = {
    [EVENT_UP] = {"2", "irc,scr/6", "-", "-", "-", "-", "-", "-", "-", "-"},
    [EVENT_DOWN] = {"-", "-", "0", "1", "0", "1", "1", "1", "1", "tld/1"},
    [EVENT_OPEN] = {"1", "1", "irc,scr/6", "3", "5", "5", "6", "7", "8", "9"},
    [EVENT_CLOSE] = {"0", "tlf/0", "2", "2", "4", "4", "irc,str/4", "irc,str/4",
	"irc,str/4", "tld,irc,str/4"},
    [EVENT_TIMEOUT] = {"-", "-", "-", "-", "str/4", "str/5", "scr/6", "scr/6",
	"scr/8", "-"},
    [EVENT_LAST_TIMEOUT] = {"-", "-", "-", "-", "tlf/2", "tlf/3", "tlf/3",
	"tlf/3", "tlf/3", "-"},
    [EVENT_GOOD_REQUEST] = {"-", "-", "sta/2", "irc,scr,sca/8", "4", "5",
	"sca/8", "sca,tlu/9", "sca/8", "tld,scr,sca/8"},
    [EVENT_BAD_REQUEST] = {"-", "-", "sta/2", "irc,scr,scn/6", "4", "5",
	"scn/6", "scn/7", "scn/6", "tld,scr,scn/6"},
    [EVENT_ACK] = {"-", "-", "sta/2", "sta/3", "4", "5", "irc/7", "scr/6",
	"irc,tlu/9", "tld,scr/6"},
    [EVENT_NAK] = {"-", "-", "sta/2", "sta/3", "4", "5", "irc,scr/6", "scr/6",
	"irc,scr/8", "tld,scr/6"},
    [EVENT_TERMINATE] = {"-", "-", "sta/2", "sta/3", "sta/4", "sta/5", "sta/6",
	"sta/6", "sta/6", "tld,zrc,sta/5"},
    [EVENT_TERMINATED] = {"-", "-", "2", "3", "tlf/2", "tlf/3", "6", "6", "8",
	"tld,scr/6"},
    [EVENT_UNKNOWN_CODE] = {"-", "-", "scj/2", "scj/3", "scj/4", "scj/5",
	"scj/6", "scj/7", "scj/8", "scj/9"},
    [EVENT_HARMLESS_REJECT] = {"-", "-", "2", "3", "4", "5", "6", "6", "8",
	"9"},
    [EVENT_FATAL_REJECT] = {"-", "-", "tlf/2", "tlf/3", "tlf/2", "tlf/3",
	"tlf/3", "tlf/3", "tlf/3", "tld,irc,str/5"},
    [EVENT_ECHO] = {"-", "-", "2", "3", "4", "5", "6", "7", "8", "ser/9"},
};

enum { ID = 7, MAX_CONFIGURE = 10, RESTARTS_BEFORE = 5 };

static char seen[64];

static void
see(const char *action)
{
	snprintf(seen + strlen(seen), sizeof seen - strlen(seen), "%s,",
	    action);
}

static void
on_send(void *context, enum ppp_protocol protocol,
    const struct ppp_packet *packet)
{
	static const char *const actions[] = {"", "scr", "sca", "scn", "scn",
	    "str", "sta", "scj"};

	(void)context;
	(void)protocol;
	see(actions[packet->code]);
}

static void
on_change(void *context, struct automaton *automaton, enum layer_change change)
{
	static const char *const actions[] = {"tlu", "tld", "tlf"};

	(void)context;
	(void)automaton;
	see(actions[change]);
}

static void
on_echo(void *context, const struct ppp_packet *packet)
{
	(void)context;
	(void)packet;
	see("ser");
}

/* Whatever a packet can cause is caused by one. */
static void
cause(struct automaton *automaton, enum automaton_event event)
{
	static const uint8_t packets[AUTOMATON_EVENTS][6] = {
	    [EVENT_GOOD_REQUEST] = {CONFIGURE_REQUEST, ID, 0, 4},
	    [EVENT_BAD_REQUEST] = {CONFIGURE_REQUEST, ID, 0, 6, 99, 2},
	    [EVENT_ACK] = {CONFIGURE_ACK, ID, 0, 4},
	    [EVENT_NAK] = {CONFIGURE_NAK, ID, 0, 4},
	    [EVENT_TERMINATE] = {TERMINATE_REQUEST, ID, 0, 4},
	    [EVENT_TERMINATED] = {TERMINATE_ACK, ID, 0, 4},
	    [EVENT_UNKNOWN_CODE] = {99, ID, 0, 4},
	    [EVENT_HARMLESS_REJECT] = {CODE_REJECT, ID, 0, 5, ECHO_REQUEST},
	    [EVENT_FATAL_REJECT] = {CODE_REJECT, ID, 0, 5, CONFIGURE_ACK},
	    [EVENT_ECHO] = {ECHO_REQUEST, ID, 0, 4},
	};
	struct ppp_packet packet;

	if (ppp_packet_parse(&packet, packets[event], sizeof packets[event]))
		automaton_receive(automaton, &packet);
	else
		automaton_event(automaton, event);
}

/* The counter that a cell should leave. Going down renews it too. */
static unsigned
restarts_after(const char *cell)
{
	const bool ending = strstr(cell, "str") != NULL;
	unsigned count = RESTARTS_BEFORE;

	if (strstr(cell, "irc") != NULL || strstr(cell, "tld") != NULL)
		count = ending ? MAX_TERMINATE : MAX_CONFIGURE;
	if (strstr(cell, "zrc") != NULL)
		return 0;
	return count - (ending || strstr(cell, "scr") != NULL);
}

/* Writes a cell's visible actions as see() does, and returns its next state. */
static int
expect(char *actions, const char *cell, int state)
{
	const char *slash = strchr(cell, '/');

	*actions = '\0';
	if (slash == NULL)
		return *cell == '-' ? state : *cell - '0';
	for (; cell < slash; cell += 4)
		if (strncmp(cell + 1, "rc", 2) != 0)
			actions += sprintf(actions, "%.3s,", cell);
	return slash[1] - '0';
}

static void
check_cell(enum automaton_event event, enum automaton_state state)
{
	static const struct automaton_owner owner = {0, SECOND, MAX_CONFIGURE,
	    NULL, on_send, on_change, on_echo};
	const char *cell = rfc[event][state];
	struct automaton automaton;
	struct lcp lcp = {0};
	char actions[sizeof seen];
	const int next = expect(actions, cell, (int)state);

	automaton_start(&automaton, &lcp_negotiator, &lcp, &owner);
	automaton.state = state;
	automaton.restarts_left = RESTARTS_BEFORE;
	automaton.request_id = ID;
	automaton.awaiting_reply = true;
	if (state >= CLOSING && state < OPENED)
		automaton.deadline = SECOND;
	seen[0] = '\0';
	cause(&automaton, event);
	if (!CHECK_STRING(seen, actions) ||
	    !CHECK_NUMBER(automaton.state, next) ||
	    !CHECK_NUMBER(automaton.restarts_left, restarts_after(cell)) ||
	    !CHECK_NUMBER(automaton.deadline != NEVER,
		next >= CLOSING && next < OPENED))
		printf("#   in state %d, event %d: %s\n", state, event, cell);
}

static void
every_cell_is_the_rfcs(void)
{
	for (enum automaton_event event = 0; event < AUTOMATON_EVENTS; event++)
		for (enum automaton_state state = 0; state < AUTOMATON_STATES;
		     state++)
			check_cell(event, state);
}

int
main(void)
{
	RUN(every_cell_is_the_rfcs);
	return finish();
}
