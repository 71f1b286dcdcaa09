/* Shows and manages ppplink's bridges, through the objects of RFC 1474. */
#include <string.h>
#include <sys/stat.h>

#include "bncpctl.h"

static const struct program program = {
    .name = "bncpctl",
    .usage = "[-s state] show [-j] [link ...]\n"
	     "[-s state] walk [-n] [subtree]\n"
	     "[-s state] get object\n"
	     "[-s state] set object value\n"
	     "[-s state] open | close | forget link\n"
	     "[-s state] pass",
    .help = "  -s state  the folder that ppplink was given\n"
	    "            (default " LINK_FOLDER_DEFAULT ")\n"
	    "  -j        show: print JSON\n"
	    "  -n        walk: print numeric OIDs and values\n"
	    "\n"
	    "An object is name.ifIndex, name.link or a numeric OID; in the "
	    "media tables\n"
	    ".type follows. A value is a label or its number. pass serves "
	    "snmpd.\n"
	    "\n"
	    "  bncpctl set pppBridgeConfigTinygram.tap0 false\n",
};

static const struct command {
	const char *name, *letters;
	enum exit_status (*run)(struct context *);
} commands[] = {
    {"show", "s:j", command_show},
    {"walk", "s:n", command_walk},
    {"get", "s:", command_get},
    {"set", "s:", command_set},
    {"open", "s:", command_open},
    {"close", "s:", command_close},
    {"forget", "s:", command_forget},
    {"pass", "s:", command_pass},
};

void
list_links(struct context *context)
{
	struct fault fault = {0};

	if (!roster_refresh(&context->roster, &fault))
		die_fault(&fault);
}

static void
read_options(struct context *context, const char *letters)
{
	int letter;

	while ((letter = option_next(&context->arguments, letters)) != 0) {
		if (letter == 's')
			context->roster.folder.path = context->arguments.value;
		context->json |= letter == 'j';
		context->numeric |= letter == 'n';
	}
}

static const struct command *
read_command(struct context *context)
{
	const char *name = operand_required(&context->arguments, "command");

	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (strcmp(name, commands[i].name) == 0)
			return &commands[i];
	die_usage("unknown command %s", name);
}

int
main(int argc, char **argv)
{
	static struct context context = {
	    .roster.folder = {-1, LINK_FOLDER_DEFAULT}};

	program_start(&program, &context.arguments, argc, argv);
	read_options(&context, "s:jn");

	const struct command *command = read_command(&context);
	read_options(&context, command->letters);
	if (context.json && command->run != command_show)
		die_usage("-j is for show");
	if (context.numeric && command->run != command_walk)
		die_usage("-n is for walk");
	/* A link must be able to read its settings, whoever stores them. */
	umask(022);
	return program_finish(command->run(&context));
}
