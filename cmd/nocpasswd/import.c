/* Making md5 users of the clients in pppd's chap-secrets: all or none. */
#include <stdio.h>
#include <string.h>

#include "auth/chap_secrets.h"
#include "auth/edit.h"
#include "base/confine.h"
#include "base/log.h"
#include "nocpasswd.h"

struct import {
	struct fault fault;
	struct edit edit;
	const char *server;
	size_t added, updated, skipped;
	struct text text;
};

static bool
is_wanted(const struct import *import, const struct chap_secret *entry)
{
	const char *why;

	if (import->server != NULL && strcmp(entry->server, "*") != 0 &&
	    strcmp(entry->server, import->server) != 0)
		return false;
	if (strcmp(entry->client, "*") == 0 || entry->client[0] == '\0')
		why = "it is for any client";
	else if (entry->secret[0] == '\0')
		why = "the secret is empty";
	else
		return true;
	log_message("%s:%zu: skipped: %s", import->text.name, import->text.line,
	    why);
	return false;
}

/* pppd reads a secret of the form @/path from that file. */
static bool
follow_file(struct import *import, struct chap_secret *entry)
{
	char path[sizeof entry->secret];
	struct fault fault = {0};
	struct text file;

	if (strncmp(entry->secret, "@/", 2) != 0)
		return true;
	stpcpy(path, entry->secret + 1);
	if (text_open(&file, path, &fault) &&
	    (!chap_secrets_indirect(&file, entry->secret) ||
		entry->secret[0] == '\0'))
		fault_input(&fault, "%s holds no secret", path);
	return text_close(&file) ||
	    text_mistake(&import->text, "%s", fault.text);
}

static bool
take(struct import *import, const struct chap_secret *entry)
{
	const char *name = entry->client, *problem = user_name_problem(name);
	struct user user;

	if (problem != NULL)
		return text_mistake(&import->text, "%s", problem);
	if (edit_find(&import->edit, name, &user))
		return strcmp(user.secret, entry->secret) == 0 ||
		    text_mistake(&import->text,
			"%s has two secrets; drop one, or choose a server with -S",
			name);
	if (!users_find(&import->edit.users, name, &user, &import->fault)) {
		user = (struct user){.method = METHOD_MD5};
		import->added++;
	} else if (user.method == METHOD_MD5) {
		import->updated++;
	} else {
		return text_mistake(&import->text,
		    "%s is a %s user already; del that one first", name,
		    method_name(user.method));
	}
	stpcpy(user.name, name);
	stpcpy(user.secret, entry->secret);
	return edit_put(&import->edit, &user, &import->fault);
}

enum exit_status
command_import(const struct options *options, struct arguments *arguments)
{
	const char *path = operand_required(arguments, "chap-secrets file");
	static struct import import;
	struct chap_secret entry;

	operands_end(arguments);
	confine_memory();
	import.server = options->server;
	if (!text_open(&import.text, path, &import.fault) ||
	    !edit_start(&import.edit, options->users, true, &import.fault))
		die_fault(&import.fault);
	while (chap_secrets_next(&import.text, &entry))
		if (!is_wanted(&import, &entry))
			import.skipped++;
		else if (follow_file(&import, &entry))
			take(&import, &entry);
	if (!text_close(&import.text) ||
	    !edit_commit(&import.edit, &import.fault))
		die_fault(&import.fault);
	edit_end(&import.edit);
	printf("%zu added, %zu updated, %zu skipped\n", import.added,
	    import.updated, import.skipped);
	return EXIT_DONE;
}
