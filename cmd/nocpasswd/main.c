#include <stdio.h>
#include <string.h>

#include <skalibs/djbunix.h>

#include "auth/edit.h"
#include "auth/spent.h"
#include "base/log.h"
#include "base/table.h"
#include "nocpasswd.h"

static const struct program program = {"nocpasswd",
    "-u users [-p] [-n count] [-s seed] add name method [grant ...]\n"
    "-u users del name\n"
    "-u users list\n"
    "-u users [-S server] import chap-secrets-file",
    "Keeps the users of snppd, opstatd and eapauth. add reads the secret on stdin,\n"
    "or asks for it, and replaces a user of the same name.\n"
    "\n"
    "  -u users   the store, a folder; add and import make it\n"
    "  -n count   the first challenge's count (499), or the next HOTP counter (0)\n"
    "  -p         read the password for count + 1, instead of the pass phrase\n"
    "  -s seed    the one-time passwords' seed (a random one)\n"
    "  -S server  import only the secrets that this server would use\n"
    "\n"
    "Methods: none, password, md5, skey, otp-md5, otp-sha1, hotp, totp.\n"
    "A token's secret is a base32 key; give none to have one made.\n"
    "An Opstat grant is network[,device[,interface[,variable]]], each a glob.\n"};

static enum exit_status
command_del(const struct options *options, struct arguments *arguments)
{
	const char *name = operand_required(arguments, "name");
	struct fault fault = {0};
	struct edit edit;
	struct user user;

	operands_end(arguments);
	if (!edit_start(&edit, options->users, false, &fault))
		die_fault(&fault);
	if (!users_find(&edit.users, name, &user, &fault))
		fault_set(&fault, EXIT_NO, "there is no user %s", name);
	else if (edit_delete(&edit, name, &fault))
		edit_commit(&edit, &fault);
	edit_end(&edit);
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
	return EXIT_DONE;
}

/* What the next login will be asked for. */
static bool
list_next(struct table *table, const struct users *users,
    const struct user *user)
{
	struct fault fault = {0};
	struct spent spent;

	if (!method_in(user->method, ANY_OTP | ONLY(METHOD_HOTP))) {
		table_cell(table, "-");
		return true;
	}
	const int fd = spent_open(users, user, &spent, &fault);
	if (fd == -1) {
		log_message("%s", fault.text);
		table_cell(table, "unknown");
		return false;
	}
	fd_close(fd);
	const unsigned long long counter = spent.counter;
	if (user->method == METHOD_HOTP)
		table_cell(table, "%llu", counter);
	else if (counter == 0)
		table_cell(table, "exhausted");
	else
		table_cell(table, "%llu %s", counter - 1, user->seed);
	return true;
}

static void
list_grants(struct table *table, struct user *user)
{
	for (size_t i = 0; i + 1 < user->grants_length; i++)
		if (user->grants[i] == '\0')
			user->grants[i] = ' ';
	table_cell(table, "%s", user->grants_length > 0 ? user->grants : "-");
}

static enum exit_status
command_list(const struct options *options, struct arguments *arguments)
{
	static const struct column columns[] = {{"NAME", ALIGN_LEFT},
	    {"METHOD", ALIGN_LEFT}, {"NEXT", ALIGN_LEFT},
	    {"GRANTS", ALIGN_LEFT}};
	enum exit_status status = EXIT_DONE;
	struct fault fault = {0};
	uint32_t cursor = 0;
	struct users users;
	struct table table;
	struct user user;

	operands_end(arguments);
	if (!users_open(&users, options->users, &fault))
		die_fault(&fault);
	database_map(&users.database);
	table_start(&table, columns, COUNT_OF(columns));
	while (users_next(&users, &cursor, &user, &fault)) {
		table_cell(&table, "%s", user.name);
		table_cell(&table, "%s", method_name(user.method));
		if (!list_next(&table, &users, &user))
			status = EXIT_SYSTEM;
		list_grants(&table, &user);
	}
	table_finish(&table);
	if (fault.status != EXIT_DONE)
		die_fault(&fault);
	return status;
}

static const struct command {
	const char *name;
	enum exit_status (*run)(const struct options *, struct arguments *);
} commands[] = {
    {"add", command_add},
    {"del", command_del},
    {"list", command_list},
    {"import", command_import},
};

static void
read_options(struct options *options, struct arguments *arguments)
{
	for (int letter; (letter = option_next(arguments, "u:n:ps:S:")) != 0;)
		if (letter == 'u')
			options->users = arguments->value;
		else if (letter == 'n')
			options->count = arguments->value;
		else if (letter == 'p')
			options->by_password = true;
		else if (letter == 's')
			options->seed = arguments->value;
		else
			options->server = arguments->value;
}

int
main(int argc, char **argv)
{
	struct arguments arguments;
	struct options options = {0};

	program_start(&program, &arguments, argc, argv);
	read_options(&options, &arguments);
	const char *name = operand_required(&arguments, "command");
	read_options(&options, &arguments);
	if (options.users == NULL)
		die_usage("missing -u users");
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (strcmp(name, commands[i].name) == 0)
			return program_finish(
			    commands[i].run(&options, &arguments));
	die_usage("unknown command %s", name);
}
