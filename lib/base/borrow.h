/*
 * A descriptor's flags and a terminal's modes are shared with whoever handed
 * it over. What is changed through here is put back at exit, and on a fatal
 * signal that the program does not handle itself.
 */
#ifndef BASE_BORROW_H
#define BASE_BORROW_H

#include <stdbool.h>
#include <termios.h>

/* Makes fd non-blocking. It must stay open until it is given back. */
bool borrow_nonblocking(int fd);

/* Gets the terminal's present modes, for the caller to change and set. */
bool borrow_terminal(int fd, struct termios *);

/* Puts everything back now: before an exec, say. Safe in a signal handler. */
void borrow_give_back(void);

#endif
