/* A store in a temporary folder, for unit tests and fuzzers. */
#ifndef T_SCRATCH_STORE_H
#define T_SCRATCH_STORE_H

#include <stdio.h>
#include <stdlib.h>

#include <skalibs/djbunix.h>

static char scratch_path[4096];

static void
scratch_remove(void)
{
	rm_rf(scratch_path);
}

/* Returns the folder, which is emptied by each call and removed at exit. */
static const char *
scratch_store(void)
{
	const char *parent = getenv("TMPDIR");

	if (scratch_path[0] == '\0')
		atexit(scratch_remove);
	else
		scratch_remove();
	snprintf(scratch_path, sizeof scratch_path, "%s/opstat.XXXXXX",
	    parent != NULL ? parent : "/tmp");
	if (mkdtemp(scratch_path) == NULL)
		abort();
	return scratch_path;
}

#endif
