/* What a manager has set for one link: NAME.settings in the state folder. */
#ifndef PPP_SETTINGS_H
#define PPP_SETTINGS_H

#include "base/clock.h"
#include "base/text.h"
#include "ppp/folder.h"
#include "ppp/mac_types.h"

struct link_settings {
	bool open; /* pppBridgeConfigAdminStatus */
	bool tinygram, ring_id, line_id, lan_id; /* ask for these options */
	struct mac_types types; /* to announce; if empty, accept none */
};

/* Open, with tinygrams, for Ethernet. */
struct link_settings link_settings_default(void);

/*
 * A link with no file has the defaults. On failure the settings are left as
 * they were. It needs PATH_READ on the folder, and CALLS_FILES.
 */
bool link_settings_load(const struct link_folder *, const char *name,
    struct link_settings *, struct fault *);

/* The same from text that is already open, which it closes. */
bool link_settings_parse(struct text *, struct link_settings *);

/*
 * Keeps other writers out from before a load until after the store. Returns a
 * descriptor to close, or -1.
 */
int link_settings_lock(const struct link_folder *, const char *name,
    millis deadline, struct fault *);

bool link_settings_store(const struct link_folder *, const char *name,
    const struct link_settings *, struct fault *);

/* Returns the link to the defaults. The caller holds the lock. */
bool link_settings_remove(const struct link_folder *, const char *name,
    struct fault *);

#endif
