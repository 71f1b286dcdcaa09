/* snppq: looks after snppd's spool. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/confine.h"
#include "base/log.h"
#include "base/number.h"
#include "snppq.h"

static const struct program program = {
    "snppq",
    "-q spool list\n"
    "-q spool show id\n"
    "-q spool cancel id ...\n"
    "-q spool retry id ...\n"
    "-q spool reply id [answer ...]\n"
    "-q spool [-c pagers-file] run [-1] [-t seconds] [-b time] [-e time] [-d fd] [program [arg ...]]\n"
    "-c pagers-file check [-w time] [name ...]",
    "list and show print pages. cancel removes them; retry queues them anew, due now.\n"
    "reply records that a page was read, or its answer. run delivers pages as they\n"
    "come due. check finds mistakes in a pagers file, and shows who would be paged.\n"
    "\n"
    "  -q spool        the spool, as given to snppd\n"
    "  -c pagers-file  pagers, routes, groups and rotas, as given to snppd\n"
    "  -1              deliver what is due, then exit\n"
    "  -t seconds      time for a delivery program (default: 60)\n"
    "  -b time         wait before a retry; it doubles up to 10m (default: 5s)\n"
    "  -e time         how long to retry, if the route does not say (default: 1d)\n"
    "  -d fd           write a newline there when ready, for s6\n"
    "  -w time         such as \"2026-12-24 03:00\" or \"sat 03:00\" (default: now)\n",
};

static const struct {
	const char *name;
	subcommand *act;
} subcommands[] = {{"list", list}, {"show", show}, {"cancel", cancel},
    {"retry", retry}, {"reply", reply}, {"run", run}, {"check", check}};

int
subcommand_option(struct settings *settings, struct arguments *arguments,
    const char *letters)
{
	char all[32];

	stpcpy(stpcpy(all, "c:q:"), letters);
	for (;;) {
		const int letter = option_next(arguments, all);

		if (letter == 'c')
			settings->pagers = arguments->value;
		else if (letter == 'q')
			settings->spool = arguments->value;
		else
			return letter;
	}
}

struct snpp_spool *
open_spool(const struct settings *settings, bool may_make)
{
	static struct snpp_spool spool;

	if (settings->spool == NULL)
		die_usage("missing -q spool");
	const bool exists = access(settings->spool, F_OK) == 0 ||
	    errno != ENOENT;
	if (!exists && !may_make)
		die(EXIT_USAGE, "there is no spool at %s", settings->spool);
	if (confine_user(exists ? settings->spool : "/", &spool.fault))
		snpp_spool_open(&spool, settings->spool);
	check_spool(&spool);
	return &spool;
}

void
check_spool(const struct snpp_spool *spool)
{
	if (spool->fault.status != EXIT_DONE)
		die_fault(&spool->fault);
}

uint64_t
parse_id(const char *word)
{
	uint64_t id;

	if (!number_parse(word, 0, INT64_MAX, &id))
		die(EXIT_USAGE, "%s: not the id of a page, which is a number",
		    word);
	return id;
}

enum exit_status
no_such_page(const struct snpp_spool *spool, uint64_t id)
{
	check_spool(spool);
	log_message("no page %llu is in %s", (unsigned long long)id,
	    spool->path);
	return EXIT_NO;
}

int
main(int argc, char **argv)
{
	struct settings settings = {0};
	struct arguments arguments;

	program_start(&program, &arguments, argc, argv);
	subcommand_option(&settings, &arguments, "");
	const char *name = operand_required(&arguments, "subcommand");

	for (size_t i = 0; i < COUNT_OF(subcommands); i++)
		if (strcmp(name, subcommands[i].name) == 0)
			return program_finish(
			    subcommands[i].act(&settings, &arguments));
	die_usage("unknown subcommand %s", name);
}
