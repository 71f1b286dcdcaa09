/* RFC 1856, sections 3.3 to 3.7. Each command sees the store afresh. */
#include <errno.h>
#include <inttypes.h>
#include <strings.h>

#include "base/log.h"
#include "opstat/listing.h"
#include "session.h"
#include "tags.h"

static struct tags tags;

/* The cause names our files, so it goes only to the log. */
static void
store_failed(struct session *session, enum reply_code code,
    const struct fault *fault)
{
	log_event("failed code=%d user=%s cause=%s", (int)code,
	    session->login.user.name, fault->text);
	session_reply(session, code, "the store %s",
	    fault->error == EBADMSG ? "is damaged" : "cannot be read");
}

/* A failure of a query on a store that could be opened. */
static void
query_failed(struct session *session, enum reply_code code,
    const struct fault *fault)
{
	if (fault->status == EXIT_SYSTEM)
		store_failed(session, code, fault);
	else if (fault->status != EXIT_DONE)
		session_reply(session, code, "%s", fault->text);
}

static struct store *
open_store(struct session *session, enum reply_code failure)
{
	struct fault fault = {0};
	struct store *store = store_open(session->store_path, &fault);

	if (store == NULL)
		store_failed(session, failure, &fault);
	return store;
}

static void
list(struct session *session, char *const *words, size_t count)
{
	struct pattern pattern;
	struct fault fault = {0};
	const char *problem = request_list(&pattern, words, count);

	if (problem != NULL) {
		session_reply(session, LIST_MALFORMED, "%s", problem);
		return;
	}

	struct store *store = open_store(session, LIST_FAILED);
	if (store == NULL)
		return;
	session_reply(session, LIST_STARTING, "List follows");
	session_line(session, "START-LIST");
	const bool listed = listing_write(store, &pattern, &session->login.user,
	    session_sink(session), &fault);
	store_close(store);
	session_line(session, "END-LIST");
	if (listed)
		session_reply(session, LIST_DONE, "List done");
	else
		query_failed(session, LIST_FAILED, &fault);
}

static bool
plan_query(struct session *session, const struct query *query,
    struct plan *plan)
{
	struct store *store = open_store(session, SELECT_NO_STORE);
	struct fault fault = {0};

	if (store == NULL)
		return false;
	if (listing_allows(&session->login.user, &query->id, SERIES_NAMES))
		query_plan(store, query, plan, &fault);
	else
		query_no_series(&fault);
	store_close(store);
	query_failed(session,
	    fault.status == EXIT_NO          ? SELECT_FAILED
		: fault.status == EXIT_USAGE ? SELECT_IMPOSSIBLE
					     : SELECT_NO_STORE,
	    &fault);
	return fault.status == EXIT_DONE;
}

static void
select_data(struct session *session, char *const *words, size_t count)
{
	struct tag *room = tags_room(&tags);
	struct query query;
	struct plan plan;
	const char *problem = request_select(&query, words, count);

	if (problem != NULL) {
		session_reply(session, SELECT_MALFORMED, "%s", problem);
	} else if (room == NULL) {
		session_reply(session, SELECT_NO_TAG,
		    "too many tags: GET one of the %d first", TAGS_MAX);
	} else if (plan_query(session, &query, &plan)) {
		tags_add(&tags, room, &plan);
		session_reply(session, SELECT_DONE, "TAG %s", room->name);
	}
}

static bool
count_bytes(void *total, const char *bytes, size_t length)
{
	(void)bytes;
	*(uint64_t *)total += length;
	return true;
}

static void
report_size(struct session *session, struct tag *tag, struct fault *first)
{
	struct fault fault = {0};
	uint64_t size = 0;

	tag->is_sized = query_still_holds(tags.sized, &tag->plan, &fault) &&
	    render_rows(tags.sized, &tag->plan, RENDER_1404, tag->name,
		(struct sink){count_bytes, &size}, &fault);
	if (tag->is_sized)
		session_line(session, "TAG %s SIZE %" PRIu64, tag->name, size);
	else if (first->status == EXIT_DONE)
		*first = fault;
}

static void
status(struct session *session, char *const *words, size_t count)
{
	struct fault fault = {0};

	(void)words;
	if (count > 0) {
		session_reply(session, STATUS_FAILED,
		    "STATUS takes no arguments");
		return;
	}

	struct store *store = open_store(session, STATUS_FAILED);
	if (store == NULL)
		return;
	store_close(tags.sized);
	tags.sized = store;
	session_reply(session, STATUS_STARTING, "Status follows");
	session_line(session, "STATUS= OK");
	for (size_t i = 0; i < tags.count && !session->is_over; i++)
		report_size(session, &tags.each[i], &fault);
	if (fault.status == EXIT_DONE)
		session_reply(session, STATUS_DONE, "Status done");
	else
		query_failed(session, STATUS_NO_SIZE, &fault);
}

static void
send_data(struct session *session, struct tag *tag, enum rendering rendering)
{
	struct store *store = open_store(session, GET_FAILED);
	struct fault fault = {0};

	if (store == NULL)
		return;
	if (query_still_holds(store, &tag->plan, &fault)) {
		session_reply(session, GET_STARTING, "Data follows");
		session_line(session, "START-DATA %s", render_names[rendering]);
		render_rows(tag->is_sized ? tags.sized : store, &tag->plan,
		    rendering, tag->name, session_sink(session), &fault);
		session_line(session, "END-DATA");
	}
	store_close(store);
	tag->is_fetched = true;
	if (fault.status == EXIT_DONE)
		session_reply(session, GET_DONE, "Data done");
	else
		query_failed(session, GET_FAILED, &fault);
}

static void
get(struct session *session, char *const *words, size_t count)
{
	size_t type = 0;

	if (count != 2) {
		session_reply(session, GET_FAILED,
		    "GET takes a tag and a type");
		return;
	}
	while (
	    type < RENDERINGS && strcasecmp(words[1], render_names[type]) != 0)
		type++;

	struct tag *tag = tags_find(&tags, words[0]);
	if (type == RENDERINGS)
		session_reply(session, GET_NO_ENCODING,
		    "the type must be 1404, 1857 or csv");
	else if (tag == NULL)
		session_reply(session, GET_FAILED, "no such tag");
	else
		send_data(session, tag, (enum rendering)type);
}

static const struct verb {
	const char *name;
	enum reply_code malformed;
	void (*perform)(struct session *, char *const *words, size_t count);
} verbs[] = {
    {"LIST", LIST_MALFORMED, list},
    {"SELECT", SELECT_MALFORMED, select_data},
    {"STATUS", STATUS_FAILED, status},
    {"GET", GET_FAILED, get},
};

/* False for any other command, which section 3.8 says to ignore. */
static bool
perform(struct session *session, const struct command *command)
{
	char *words[REQUEST_WORDS_MAX];
	size_t count;

	for (size_t i = 0; i < COUNT_OF(verbs); i++) {
		if (strcasecmp(command->verb, verbs[i].name) != 0)
			continue;

		const char *problem = session_split(command, words, &count);
		if (problem != NULL)
			session_reply(session, verbs[i].malformed, "%s",
			    problem);
		else
			verbs[i].perform(session, words, count);
		return true;
	}
	return false;
}

void
state_process(struct session *session)
{
	millis deadline = clock_now() + session->timeout;
	struct command command;

	while (session_read(session, &command, deadline, CLOSING)) {
		if (strcasecmp(command.verb, "EXIT") == 0) {
			session_reply(session, EXITING, "Goodbye");
			session_end(session, EXIT_DONE, NULL);
		} else if (perform(session, &command)) {
			deadline = clock_now() + session->timeout;
		}
	}
	store_close(tags.sized);
}
