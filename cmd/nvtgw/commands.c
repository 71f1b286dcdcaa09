/* The control commands. Those with much to do have files of their own. */
#include <sys/wait.h>
#include <unistd.h>

#include <skalibs/djbunix.h>

#include "base/child.h"
#include "nvtgw.h"

typedef bool action(struct session *, struct nvt_command *, struct fault *);

static bool
set_control(struct session *session, struct nvt_command *command,
    struct fault *fault)
{
	return nvt_keyboard_set_control(&session->state.keyboard,
		   command->operands[0]) ||
	    fault_input(fault, "CONTROL takes one visible character");
}

static bool
quit(struct session *session, struct nvt_command *command, struct fault *fault)
{
	const char *tag = command->operands[0];

	if (tag != NULL && !hold_check_tag(tag, fault))
		return false;
	if (tag != NULL)
		snprintf(session->state.tag, sizeof session->state.tag, "%s",
		    tag);
	session_enter(session, QUITTING);
	return true;
}

static bool
run_program(struct session *session, struct nvt_command *command,
    struct fault *fault)
{
	const struct child_setup setup = {
	    .argv = (const char *const *)command->operands,
	    .in = session->on_terminal ? STDIN_FILENO : CHILD_DEV_NULL,
	    .out = STDOUT_FILENO,
	};
	int status = 0;

	if (!session->settings->may_run)
		return fault_input(fault,
		    "CMS runs local programs only with -x");
	terminal_set(session, BY_LINE);
	const pid_t pid = child_start(&setup, fault);
	if (pid == -1)
		return false;
	wait_pid(pid, &status);
	signals_forget(session);
	return status == 0 ||
	    fault_set(fault, EXIT_NO, "CMS: %s ended with status %d",
		setup.argv[0], wait_estatus(status));
}

static void
help(const struct session *session)
{
	const char *control = session->state.keyboard.control;
	char form[64], line[160];

	for (const struct nvt_grammar *verb = nvt_grammar;
	     verb < nvt_grammar + NVT_VERBS; verb++) {
		if (verb->is_local && session->settings->gateway)
			continue;
		snprintf(form, sizeof form, "%s %s", verb->name,
		    verb->operands);
		snprintf(line, sizeof line, "%s %-30s %s", control, form,
		    verb->purpose);
		terminal_say(session, line);
	}
	snprintf(line, sizeof line,
	    "%sC is control-C, and so on; %s%s is one %s; a last %s sends no line end",
	    control, control, control, control, control);
	terminal_say(session, line);
}

/* The commands that take no operand and cannot fail. */
static void
run_simple(struct session *session, enum nvt_verb verb)
{
	static const enum nvt_signal signals[NVT_VERBS][2] = {
	    [NVT_DO_BREAK] = {NVT_BREAK},
	    [NVT_DO_SYNC] = {NVT_DATA_MARK},
	    [NVT_DO_ATTN] = {NVT_BREAK, NVT_DATA_MARK},
	    [NVT_DO_HIDE] = {NVT_HIDE},
	    [NVT_DO_NOECHO] = {NVT_NOECHO},
	    [NVT_DO_ECHO] = {NVT_ECHO},
	};

	if (verb == NVT_DO_CLOSE)
		session_enter(session, CLOSING);
	if (verb == NVT_DO_EBCDIC || verb == NVT_DO_ASCII)
		session->state.wire.ebcdic = verb == NVT_DO_EBCDIC;
	if (verb == NVT_DO_PURGE)
		host_purge(session);
	if (verb == NVT_DO_HELP)
		help(session);
	for (size_t i = 0; i < COUNT_OF(signals[verb]); i++)
		if (signals[verb][i] != NVT_NO_SIGNAL)
			host_send_signal(session, signals[verb][i]);
}

static bool
run(struct session *session, struct nvt_command *command, struct fault *fault)
{
	static action *const actions[NVT_VERBS] = {
	    [NVT_DO_CONTROL] = set_control,
	    [NVT_DO_QUIT] = quit,
	    [NVT_DO_CMS] = run_program,
	    [NVT_DO_INPUT] = script_command,
	    [NVT_DO_OUTPUT] = transcript_command,
	    [NVT_DO_READER] = devices_command,
	    [NVT_DO_PRINTER] = devices_command,
	    [NVT_DO_PUNCH] = devices_command,
	};
	const struct nvt_grammar *grammar = &nvt_grammar[command->verb];

	if (grammar->is_local && session->settings->gateway)
		return fault_input(fault, "%s is not allowed through a gateway",
		    grammar->name);
	if (actions[command->verb] != NULL)
		return actions[command->verb](session, command, fault);
	run_simple(session, command->verb);
	return true;
}

void
command_run(struct session *session, const uint8_t *text, size_t length)
{
	struct nvt_command command;
	struct fault fault = {0};

	if (!nvt_command_parse(&command, text, length, &fault) ||
	    !run(session, &command, &fault))
		session_complain(session, &fault);
}
