/* OUTPUT: where what is received goes, and a record of what is typed. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "nvt/record.h"
#include "nvtgw.h"

static FILE *file;
static struct nvt_record record;

/* Nothing waits in a buffer, for a signal to lose or `tail -f` to miss. */
static void
flush(const struct session *session)
{
	if (fflush(file) == EOF || ferror(file))
		die_system("cannot write %s", session->state.output.path);
}

void
transcript_end_piece(const struct session *session)
{
	if (file == NULL)
		return;
	nvt_record_finish(&record, session->state.keyboard.control, file);
	flush(session);
}

/* A console's output is apt to hold secrets. */
static FILE *
open_to_append(const char *path, struct fault *fault)
{
	const int fd =
	    open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
	FILE *opened = fd == -1 ? NULL : fdopen(fd, "a");

	if (opened == NULL)
		fault_input(fault, "cannot write %s: %s", path,
		    strerror(errno));
	return opened;
}

static void
switch_to(struct session *session, FILE *next)
{
	transcript_end_piece(session);
	if (file != NULL && fclose(file) == EOF)
		die_system("cannot write %s", session->state.output.path);
	file = next;
	session->state.filing = next != NULL;
}

static bool
start_filing(struct session *session, const struct nvt_output *output,
    struct fault *fault)
{
	struct nvt_state *state = &session->state;
	FILE *next = open_to_append(output->path, fault);

	if (next == NULL)
		return false;
	switch_to(session, next);
	state->output = *output;
	/* RESUME may be run in another directory. */
	if (realpath(output->path, state->output.path) == NULL)
		state->output = *output;
	if (session->on_terminal)
		notice(session, "OUTPUT goes to %s", state->output.path);
	return true;
}

bool
transcript_command(struct session *session, struct nvt_command *command,
    struct fault *fault)
{
	struct nvt_output output = {.files_received = true};
	char **word = command->operands;

	if (*word != NULL && strcmp(*word, "*") == 0) {
		output = session->state.output;
		if (output.path[0] == '\0' && word[1] == NULL)
			return fault_input(fault,
			    "OUTPUT *: no file has been named");
		word++;
	} else if (*word != NULL &&
	    !nvt_command_output_option(&output, *word) &&
	    !nvt_command_path(output.path, *word++, NULL, "TERMOUT", fault)) {
		return false;
	}
	for (; *word != NULL; word++)
		if (!nvt_command_output_option(&output, *word))
			return fault_input(fault,
			    "OUTPUT: %s is not ON, OFF, TERM, NOTERM, INPUT, NOINPUT, INOUT or OUTPUT",
			    *word);

	if (output.path[0] == '\0')
		switch_to(session, NULL);
	else if (!start_filing(session, &output, fault))
		return false;
	session->state.discarding = output.off;
	return true;
}

void
transcript_resume(struct session *session)
{
	struct fault fault = {0};

	if (!session->state.filing)
		return;
	switch_to(session, open_to_append(session->state.output.path, &fault));
	if (file == NULL)
		session_complain(session, &fault);
}

/* Files the text as it should be, and tells whether the terminal gets it. */
bool
transcript_received(const struct session *session, const uint8_t *text,
    size_t length)
{
	const struct nvt_state *state = &session->state;

	if (state->discarding || file == NULL || !state->output.files_received)
		return !state->discarding;
	nvt_record_write(&record, state->keyboard.control, text, length, file);
	flush(session);
	return state->output.to_terminal;
}

/* Typed text is in the form of the records already. */
void
transcript_typed(const struct session *session, const uint8_t *text,
    size_t length)
{
	if (file == NULL || !session->state.output.files_typed)
		return;
	nvt_record_finish(&record, session->state.keyboard.control, file);
	fwrite(text, 1, length, file);
	flush(session);
}
