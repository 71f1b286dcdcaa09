#include "management.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/program.h"
#include "ppp/post.h"

/* A change of state is published at once, but a count must not delay frames. */
enum { COUNTERS_LAG_MS = 200 };

static struct link_folder folder;
static struct link_post post;
static struct link_status status;
static const char *name;
static bool managed, stale, failing;
static millis due = NEVER;

static bool
load_settings(struct link_settings *settings)
{
	struct fault fault = {0};
	const bool loaded = link_settings_load(&folder, name, settings, &fault);

	if (!loaded)
		log_event("settings-kept reason=%s", fault.text);
	return loaded;
}

static void
refresh_settings(struct link_settings *settings)
{
	load_settings(settings);
}

void
management_open(struct options *options, const struct traffic *traffic)
{
	const bool chosen = options->state != NULL;
	struct fault fault = {0};

	options->link.settings = link_settings_default();
	name = options->devices[NETWORK_BRIDGE];
	if (name == NULL)
		return;
	status.state = LINK_ESTABLISHING;
	status.index = traffic->devices[NETWORK_BRIDGE].index;
	managed = link_folder_open(&folder,
		      chosen ? options->state : LINK_FOLDER_DEFAULT, true,
		      &fault) &&
	    link_post_claim(&post, &folder, name, &status, &fault);
	if (!managed && !chosen) {
		log_event("unmanaged reason=%s", fault.text);
		return;
	}
	if (!managed ||
	    !link_settings_load(&folder, name, &options->link.settings, &fault))
		die_fault(&fault);
	options->link.bcp.refresh = refresh_settings;
}

void
management_close(void)
{
	if (!managed)
		return;
	close(post.status);
	close(post.wake);
	close(folder.fd);
	managed = false;
}

const char *
management_folder(void)
{
	return managed ? folder.path : NULL;
}

int
management_fd(void)
{
	return managed ? post.wake : -1;
}

void
management_obey(struct link *link)
{
	struct link_settings settings;

	if (!link_post_woken(&post) || !load_settings(&settings))
		return;
	log_event("admin-status value=%s", settings.open ? "open" : "close");
	link_set_bridging(link, settings.open);
}

void
management_set_identity(const char *identity)
{
	snprintf(status.identity, sizeof status.identity, "%s", identity);
	stale = true;
}

static enum link_state
state_of(const struct link *link)
{
	const enum automaton_state bcp = link->networks[NETWORK_BRIDGE].state;

	if (link->phase == PHASE_AUTHENTICATE)
		return LINK_AUTHENTICATING;
	if (link->phase != PHASE_NETWORK)
		return LINK_ESTABLISHING;
	if (link->carrying[NETWORK_BRIDGE])
		return LINK_OPENED;
	return bcp == CLOSED || bcp == CLOSING ? LINK_CLOSED : LINK_NEGOTIATING;
}

static void
update(void *published, const void *present, size_t size)
{
	if (memcmp(published, present, size) != 0) {
		memcpy(published, present, size);
		stale = true;
	}
}

static void
update_counters(const struct traffic *traffic)
{
	struct bridged_counts sent = traffic->sent,
			      received = traffic->received;

	sent.drops[BRIDGED_DROP_CONGESTED] +=
	    traffic->backlogs[NETWORK_BRIDGE].dropped;
	sent.drops[BRIDGED_DROP_MALFORMED] +=
	    traffic->devices[NETWORK_BRIDGE].unsound;
	received.drops[BRIDGED_DROP_DEVICE] +=
	    traffic->devices[NETWORK_BRIDGE].refused;
	update(&status.received, &received, sizeof received);
	update(&status.sent, &sent, sizeof sent);
	update(&status.line, &traffic->line->decoder.errors,
	    sizeof status.line);
}

millis
management_publish(const struct traffic *traffic, millis now)
{
	const struct link *link = traffic->link;
	const enum link_state state = state_of(link);
	const uint64_t opened_at = (uint64_t)link->opened_at[NETWORK_BRIDGE];
	const bool urgent = state != status.state ||
	    opened_at != status.opened_at || link->phase == PHASE_DEAD;

	if (!managed)
		return NEVER;
	update_counters(traffic);
	if (stale && due == NEVER)
		due = now + COUNTERS_LAG_MS;
	if (!urgent && now < due)
		return due;
	status.state = state;
	status.opened_at = opened_at;
	status.terms = link->terms;
	stale = !link_post_publish(&post, &status);
	if (stale && !failing)
		log_event("unpublished reason=%s", strerror(errno));
	failing = stale;
	due = stale ? now + SECOND : NEVER;
	return due;
}
