/* What users write: keys and commands, a pattern, hosts, and a held state. */
#include <string.h>

#include "fuzz.h"
#include "nvt/command.h"
#include "nvt/hosts.h"
#include "nvt/pattern.h"

static struct text text;

static void
parse_command(const struct nvt_key *key)
{
	struct nvt_command command;
	struct fault fault = {0};
	enum nvt_medium medium;
	size_t columns;
	char path[PATH_MAX];

	if (!nvt_command_parse(&command, key->text, key->length, &fault) ||
	    command.count == 0)
		return;
	nvt_command_path(path, command.operands[0], command.operands[1], "TYPE",
	    &fault);
	nvt_command_output_option(&(struct nvt_output){0}, command.operands[0]);
	nvt_command_medium(&command, &medium, &columns, &fault);
}

static void
type(struct nvt_state *state, const uint8_t *keys, size_t size)
{
	static struct nvt_outbox outbox;

	while (size > 0) {
		const struct nvt_key key =
		    nvt_keyboard_next(&state->keyboard, keys, size, NVT_ENDED);

		REQUIRE(key.used > 0 && key.used <= size);
		if (key.kind == NVT_KEY_COMMAND)
			parse_command(&key);
		else if (key.kind == NVT_KEY_TEXT)
			nvt_wire_send_text(&state->wire, key.text, key.length,
			    &outbox);
		else if (key.kind == NVT_KEY_SIGNAL)
			nvt_wire_send_signal(&state->wire, key.signal, &outbox);
		else
			nvt_wire_send_newline(&state->wire, &outbox);
		REQUIRE(outbox.end <= NVT_WIRE_GROWTH * key.used + 3);
		nvt_outbox_drop(&outbox, outbox.end);
		keys += key.used;
		size -= key.used;
	}
}

/* Short, since repetitions that nest multiply the work. */
static void
match(const uint8_t *data, size_t size)
{
	char *pattern = strndup((const char *)data, size < 40 ? size : 40);

	if (nvt_pattern_problem(pattern) == NULL)
		nvt_pattern_matches(pattern, "aé1# ");
	free(pattern);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct nvt_state state;
	struct fault fault = {0};

	match(data, size);
	text_from_memory(&text, "hosts", data, size, &fault);
	nvt_hosts_find(&text, "A", &(struct nvt_host){0});
	fault = (struct fault){0};
	text_from_memory(&text, "state", data, size, &fault);
	if (!nvt_state_read(&state, &text))
		state = (struct nvt_state){
		    .keyboard = {.control = "@", .is_2741 = size & 1},
		    .wire = {.old = size & 2, .ebcdic = size & 4}};
	type(&state, data, size);
	return 0;
}
