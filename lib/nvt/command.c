#include "nvt/command.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "base/words.h"
#include "nvt/convert.h"

#define DEVICE "[fn [ft] | *] [code]"

const struct nvt_grammar nvt_grammar[NVT_VERBS] = {
    [NVT_DO_CONTROL] = {"CONTROL", "x", "change the control character", 1, 1,
	false},
    [NVT_DO_CLOSE] = {"CLOSE", "", "close the connection and leave", 0, 0,
	false},
    [NVT_DO_QUIT] = {"QUIT", "[tag]", "leave it open, for RESUME", 0, 1, true},
    [NVT_DO_EBCDIC] = {"EBCDIC", "", "speak EBCDIC", 0, 0, false},
    [NVT_DO_ASCII] = {"ASCII", "", "speak ASCII", 0, 0, false},
    [NVT_DO_BREAK] = {"BREAK", "", "send a break", 0, 0, false},
    [NVT_DO_SYNC] = {"SYNC", "", "send a data mark", 0, 0, false},
    [NVT_DO_ATTN] = {"ATTN", "", "send a break and a data mark", 0, 0, false},
    [NVT_DO_HIDE] = {"HIDE-YOUR-INPUT", "", "send that control", 0, 0, false},
    [NVT_DO_NOECHO] = {"NOECHO", "", "ask the host not to echo", 0, 0, false},
    [NVT_DO_ECHO] = {"ECHO", "", "ask the host to echo", 0, 0, false},
    [NVT_DO_CMS] = {"CMS", "program [arg ...]", "run a local program", 1,
	NVT_OPERANDS_MAX, true},
    [NVT_DO_INPUT] = {"INPUT", "[fn [ft] | *]",
	"type a file; * goes on with it", 0, 2, true},
    [NVT_DO_OUTPUT] = {"OUTPUT", "[fn | *] [option ...]",
	"file output: OFF TERM INPUT INOUT", 0, 5, true},
    [NVT_DO_PURGE] = {"PURGE", "", "drop output that is not yet shown", 0, 0,
	false},
    [NVT_DO_READER] = {"READER", DEVICE, "send a deck: ASCII EBCDIC BINARY", 0,
	4, true},
    [NVT_DO_PRINTER] = {"PRINTER", DEVICE, "take listings, one file a job", 0,
	4, true},
    [NVT_DO_PUNCH] = {"PUNCH", DEVICE, "take decks, one file a job", 0, 4,
	true},
    [NVT_DO_HELP] = {"HELP", "", "show this", 0, 0, false},
};

static bool
is(const char *word, const char *keyword)
{
	return strcasecmp(word, keyword) == 0;
}

static enum nvt_verb
verb_named(const char *name)
{
	enum nvt_verb verb = 0;

	/* The RFC's own spelling. */
	if (is(name, "AATN"))
		return NVT_DO_ATTN;
	while (verb < NVT_VERBS && !is(name, nvt_grammar[verb].name))
		verb++;
	return verb;
}

static bool
split_operands(struct nvt_command *command, char *rest, struct fault *fault)
{
	const struct nvt_grammar *grammar = &nvt_grammar[command->verb];
	const char *problem = NULL;

	command->count = 0;
	/* The new control character may well be a quote, a backslash or #. */
	if (command->verb != NVT_DO_CONTROL)
		problem = words_split(rest, command->operands, NVT_OPERANDS_MAX,
		    &command->count);
	else if (*rest != '\0')
		command->operands[command->count++] = words_trim(rest);
	if (problem != NULL)
		return fault_input(fault, "%s: %s", grammar->name, problem);
	command->operands[command->count] = NULL;
	if (command->count >= grammar->least && command->count <= grammar->most)
		return true;
	return fault_input(fault, "%s takes %s", grammar->name,
	    grammar->most > 0 ? grammar->operands : "no operand");
}

bool
nvt_command_parse(struct nvt_command *command, const uint8_t *text,
    size_t length, struct fault *fault)
{
	if (length > NVT_COMMAND_MAX || memchr(text, '\0', length) != NULL)
		return fault_input(fault,
		    "a command is text, of %d bytes at most", NVT_COMMAND_MAX);
	memcpy(command->line, text, length);
	command->line[length] = '\0';

	char *name = words_trim(command->line);
	char *rest = name + strcspn(name, " \t");
	if (*rest != '\0')
		*rest++ = '\0';
	command->verb = verb_named(name);
	if (command->verb == NVT_VERBS)
		return fault_input(fault,
		    "unknown command \"%.40s\": HELP lists them", name);
	return split_operands(command, rest, fault);
}

bool
nvt_command_path(char path[PATH_MAX], const char *fn, const char *ft,
    const char *usual, struct fault *fault)
{
	if (ft == NULL || is(ft, "*"))
		ft = strpbrk(fn, "./") == NULL ? usual : "";
	return snprintf(path, PATH_MAX, "%s%s%s", fn, *ft ? "." : "", ft) <
	    PATH_MAX ||
	    fault_input(fault, "%.40s...: the name is too long", fn);
}

bool
nvt_command_output_option(struct nvt_output *output, const char *word)
{
	if (is(word, "ON") || is(word, "OFF")) {
		output->off = is(word, "OFF");
	} else if (is(word, "TERM") || is(word, "NOTERM")) {
		output->to_terminal = is(word, "TERM");
	} else if (is(word, "INPUT") || is(word, "INOUT")) {
		output->files_typed = true;
		output->files_received = is(word, "INOUT");
	} else if (is(word, "NOINPUT") || is(word, "OUTPUT")) {
		output->files_typed = false;
		output->files_received = true;
	} else {
		return false;
	}
	return true;
}

bool
nvt_command_medium(struct nvt_command *command, enum nvt_medium *medium,
    size_t *columns, struct fault *fault)
{
	static const char *const names[] = {
	    [NVT_IN_ASCII] = "ASCII",
	    [NVT_IN_EBCDIC] = "EBCDIC",
	    [NVT_IN_BINARY] = "BINARY",
	};
	char **operands = command->operands;
	size_t count = command->count;
	uint64_t number;

	if (count >= 2 && is(operands[count - 2], "EBCDIC")) {
		if (!number_parse(operands[--count], 1, NVT_RECORD_MAX,
			&number))
			return fault_input(fault,
			    "EBCDIC %s: not a number of columns from 1 to %d",
			    operands[count], NVT_RECORD_MAX);
		*columns = (size_t)number;
	}
	for (size_t i = 0; count > 0 && i < COUNT_OF(names); i++)
		if (is(operands[count - 1], names[i])) {
			*medium = (enum nvt_medium)i;
			count--;
			break;
		}
	command->count = count;
	operands[count] = NULL;
	return count <= 2 ||
	    fault_input(fault, "%s: not ASCII, EBCDIC or BINARY", operands[2]);
}
