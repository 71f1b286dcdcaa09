/*
 * Files that survive a crash. `directory` is an open directory and `name` is
 * directly in it. On failure errno says why.
 *
 * What root makes here goes to the directory's owner, so that running a tool
 * with sudo never locks a service out of its own files.
 */
#ifndef BASE_DURABLE_H
#define BASE_DURABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/*
 * Opens a directory, first making it if need be; or -1. Here alone, name may
 * be a path or a symbolic link, with parent AT_FDCWD, as the user gave it.
 */
int durable_directory(int parent, const char *name, mode_t);

/* openat with O_CREAT, never through a symbolic link; or -1. No sync. */
int durable_create(int directory, const char *name, int flags, mode_t);

/* Waits for an exclusive lock on that file. Closing the result frees it. */
int durable_lock(int directory, const char *name);

/*
 * Replaces a file whole: a reader, or a crash, finds the old or the new.
 * Writers of one name must hold a lock, because they share `.name.new`, which a
 * crash may leave and the next writer reuses.
 */
bool durable_replace(int directory, const char *name, const void *, size_t,
    mode_t);

#endif
