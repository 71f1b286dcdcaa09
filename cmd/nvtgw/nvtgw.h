/*
 * The parts of nvtgw, and what flows between them:
 *
 *	terminal or caller --> typing --> host --> paging --> terminal or caller
 *	         script ------^  |  ^                |  \---> transcript
 *	                 commands   turn <-----------/
 *
 * session.c has the poll loop. A part that needs to run again at some time has
 * a function that does what is due and returns that time.
 */
#ifndef NVTGW_H
#define NVTGW_H

#include <skalibs/stralloc.h>

#include "base/program.h"
#include "nvt/command.h"
#include "nvt/state.h"

enum { NOT_GIVEN = -1 };

enum device_kind { READER, PRINTER, PUNCH, DEVICES };

struct settings {
	const char *host, *port, *tag, *hosts_file;
	const char *control, *terminal_type;
	const char *user, *password_file;
	const char *devices[DEVICES];
	const char *prompt, *more; /* patterns */
	millis patience;           /* for an answer, or for a peer to read */
	millis quiet; /* that ends a session whose input has ended */
	millis idle;  /* that ends a gateway's session */
	millis job_gap, character_gap, line_gap;
	int ebcdic, half_duplex, table, line_end; /* or NOT_GIVEN */
	bool old, as_1973, resume, gateway, may_run;
};

enum phase { ASKING_CONTROL, TALKING, INPUT_ENDED, CLOSING, QUITTING };

struct session {
	const struct settings *settings;
	struct nvt_state state;
	enum phase phase;
	millis phase_began;
	/* Silence counts up to here: since then we may have been stopped. */
	millis last_polled;
	enum exit_status status;
	bool on_terminal;    /* stdin is one */
	bool typing_command; /* which is edited and echoed on our side */
	bool line_entered;   /* so the 1973 command types what it has */

	int from_host, to_host;
	bool host_closed;
	bool text_unsent; /* the outbox has more than answers to options */
	bool text_lost;   /* the host had gone when we wrote */
	millis last_heard, last_sent; /* text, that is */
	struct nvt_outbox outbox;
};

static inline millis
earlier(millis a, millis b)
{
	return a < b ? a : b;
}

static inline millis
later(millis a, millis b)
{
	return a > b ? a : b;
}

/* options.c */
void options_read(struct settings *, struct arguments *);
const char *seconds(millis); /* for a message; good until the next call */

/* session.c */
enum exit_status session_run(struct session *);
void session_enter(struct session *, enum phase);
bool session_is_script(const struct session *); /* nobody is watching */
void session_interrupt(struct session *);
void session_complain(struct session *, const struct fault *);
void hang_up(int from, int to);

/* signals.c */
int signals_start(const struct session *); /* a descriptor to poll, or -1 */
void signals_handle(struct session *);
void signals_forget(struct session *);
_Noreturn void signals_die(int number);

/* host.c */
void host_start(struct session *);
void host_receive(struct session *, short events);
void host_end_piece(struct session *);
void host_purge(struct session *);
void host_make_room(struct session *);
void host_send_text(struct session *, const uint8_t *, size_t);
void host_send_newline(struct session *);
void host_send_signal(struct session *, enum nvt_signal);
bool host_may_write(const struct session *);
void host_write(struct session *);
millis host_check(struct session *);

/* terminal.c: the user's end, which hands over to caller.c in a gateway. */
enum terminal_mode { BY_LINE, BY_HIDDEN_LINE, BY_KEY };
void terminal_start(struct session *);
bool terminal_hides(const struct session *);
void terminal_follow(struct session *);
void terminal_set(const struct session *, enum terminal_mode);
void terminal_resize(struct session *);
void terminal_write(const struct session *, const void *, size_t);
void terminal_line_feed(const struct session *);
void terminal_say(const struct session *, const char *line);
void notice(const struct session *, const char *format, ...) PRINTF_LIKE(2);

/* caller.c */
void caller_start(const struct settings *);
void caller_set(enum terminal_mode);
void caller_write(const uint8_t *, size_t);
void caller_line_feed(void);
void caller_read(struct session *);
millis caller_check(const struct session *);

/* typing.c */
void typing_start(struct session *);
size_t typing_room(void); /* 0 if no more should be read now */
void typing_read(struct session *);
void typing_add(const struct session *, const void *, size_t);
void typing_end(const struct session *);
millis typing_take(struct session *);
bool typing_has_text(struct session *);
void typing_take_rest(struct session *, stralloc *);

/* turn.c: when the next line may go. */
void turn_start(struct session *);
bool turn_is_ours(const struct session *);
void turn_heard(struct session *, const uint8_t *, size_t);
bool turn_is_watching(const struct session *);
void turn_look(struct session *);
void turn_typed(const uint8_t *, size_t);
void turn_pass(struct session *);
void turn_extend(millis);
millis turn_check(struct session *);
void turn_host_closed(struct session *);

/* paging.c: all received text passes through it. */
void paging_heard(struct session *, const uint8_t *, size_t);
void paging_answered(const struct session *);
void paging_release(const struct session *);
millis paging_check(const struct session *);

/* login.c */
void login_start(const struct settings *);
bool login_pending(void);
bool login_answered(void);
const char *login_answer(const struct settings *, const char *question);
const char *login_refusal(const struct settings *, const char *question);
void login_end(void);

/* commands.c */
void command_run(struct session *, const uint8_t *, size_t);

/* script.c: INPUT. */
bool script_command(struct session *, struct nvt_command *, struct fault *);
bool find_input(char found[PATH_MAX], const char *fn, const char *ft,
    const char *usual, struct fault *);
bool script_running(void);
uint8_t *script_line(struct session *, size_t *length);
void script_interrupt(const struct session *);

/* transcript.c: OUTPUT. */
bool transcript_command(struct session *, struct nvt_command *, struct fault *);
void transcript_resume(struct session *);
bool transcript_received(const struct session *, const uint8_t *, size_t);
void transcript_typed(const struct session *, const uint8_t *, size_t);
void transcript_end_piece(const struct session *);

/* devices.c, with reader.c and listing.c: READER, PRINTER and PUNCH. */
struct device {
	const char *name;
	int fd;
	char *path; /* PATH_MAX bytes; empty for stdin or stdout */
	enum nvt_medium medium;
	size_t columns;
	millis last_active;
};

bool devices_command(struct session *, struct nvt_command *, struct fault *);
void devices_watch(struct pollfd[DEVICES]);
void devices_serve(struct session *, const struct pollfd[DEVICES]);
millis devices_check(struct session *);
bool devices_busy(void);
void devices_close(struct session *);

bool reader_load(struct session *, const struct device *, struct fault *);
void reader_drop(void);
bool reader_busy(void);
bool reader_send(struct session *, struct device *); /* false when over */
bool reader_check(struct session *, const struct device *, millis *next);

bool listing_check_path(const struct device *, struct fault *);
void listing_expect(struct session *, enum device_kind, const struct device *);
bool listing_busy(enum device_kind);
bool listing_receive(struct session *, enum device_kind, struct device *);
millis listing_check(struct session *, enum device_kind, const struct device *);
void listing_close(struct session *, enum device_kind, const struct device *);

/* hold.c: QUIT and RESUME. */
bool hold_check_tag(const char *, struct fault *);
bool hold_store(const struct session *, struct fault *);
void hold_retrieve(struct session *, const char *const *argv);

#endif
