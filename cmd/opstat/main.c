/* opstat: list, get and report statistics, from a store or a server. */
#include "base/civil.h"
#include "base/program.h"
#include "commands.h"
#include "output.h"

static _Noreturn void
die_empty(const struct options *options)
{
	char from[CIVIL_ISO_BYTES], to[CIVIL_ISO_BYTES];
	const char *hint = "opstat list shows what there is";

	if (options->command == COMMAND_LIST)
		die(EXIT_NO, "no series matches");
	if (options->command == COMMAND_REPORT &&
	    options->name_count <= NAME_VARIABLE)
		hint =
		    "name the variables if they are not ifInOctets and ifOutOctets";
	if (options->period.start == PERIOD_ALL.start &&
	    options->period.end == PERIOD_ALL.end)
		die(EXIT_NO, "no sample matches; %s", hint);
	die(EXIT_NO, "no sample matches from %s to %s; %s",
	    civil_format(from, options->period.start),
	    civil_format(to, options->period.end), hint);
}

int
main(int argc, char **argv)
{
	static visitor *const commands[] = {
	    [COMMAND_LIST] = command_list,
	    [COMMAND_GET] = command_get,
	    [COMMAND_REPORT] = command_report,
	};
	struct options options;
	struct choice choice = {.options = &options};

	options_read(&options, argc, argv);
	choice.source = options.server != NULL ? remote_open(&options)
					       : local_open(options.store);
	commands[options.command](&choice);
	choice.source->close();
	if (!output_finish())
		die_empty(&options);
	return program_finish(EXIT_DONE);
}
