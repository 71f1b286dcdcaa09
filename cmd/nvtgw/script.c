/* INPUT: lines from a file, taken as if they were typed. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "nvtgw.h"

static struct text text;
static struct fault text_fault;
static bool running;

static void
stop(void)
{
	if (running)
		text_close(&text);
	running = false;
}

bool
script_running(void)
{
	return running;
}

/* Stores the whole path, since RESUME may be run in another directory. */
bool
find_input(char found[PATH_MAX], const char *fn, const char *ft,
    const char *usual, struct fault *fault)
{
	char path[PATH_MAX], whole[PATH_MAX];

	if (!nvt_command_path(path, fn, ft, usual, fault))
		return false;
	const bool as_typed = ft == NULL && access(path, F_OK) == -1 &&
	    access(fn, F_OK) == 0;
	if (realpath(as_typed ? fn : path, whole) == NULL)
		return fault_input(fault, "cannot open %s: %s", path,
		    strerror(errno));
	memcpy(found, whole, strlen(whole) + 1);
	return true;
}

bool
script_command(struct session *session, struct nvt_command *command,
    struct fault *fault)
{
	struct nvt_state *state = &session->state;
	const char *fn = command->operands[0];

	stop();
	if (fn == NULL)
		return true;
	if (strcmp(fn, "*") != 0) {
		if (!find_input(state->input_path, fn, command->operands[1],
			"TERMIN", fault))
			return false;
		state->input_lines = 0;
	}
	if (state->input_path[0] == '\0')
		return fault_input(fault, "INPUT *: no file has been named");
	text_fault = (struct fault){0};
	running = text_open(&text, state->input_path, &text_fault);
	while (running && text.line < state->input_lines &&
	    text_line(&text) != NULL)
		continue;
	*fault = text_fault;
	return running;
}

/* The next line with its LF. After the last, the next read is of the first. */
uint8_t *
script_line(struct session *session, size_t *length)
{
	char *line = text_line(&text);

	if (line == NULL) {
		stop();
		session->state.input_lines = 0;
		if (text_fault.status != EXIT_DONE)
			session_complain(session, &text_fault);
		return NULL;
	}
	session->state.input_lines++;
	line[text.length] = '\n';
	*length = text.length + 1;
	return (uint8_t *)line;
}

void
script_interrupt(const struct session *session)
{
	if (running)
		notice(session, "INPUT interrupted: the next line is %" PRIu32,
		    session->state.input_lines + 1);
	stop();
}
