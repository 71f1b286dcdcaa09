#ifndef BASE_STATUS_H
#define BASE_STATUS_H

/* What every program exits with. */
enum exit_status {
	EXIT_DONE = 0,
	EXIT_NO = 1,      /* the answer is no */
	EXIT_USAGE = 100, /* wrong usage, configuration or input */
	EXIT_SYSTEM = 111 /* a temporary or system failure */
};

/* Has the compiler check argument n, and those after it, as printf's. */
#define PRINTF_LIKE(n) __attribute__((format(printf, n, (n) + 1)))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
