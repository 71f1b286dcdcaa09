/* ppplink: one PPP link, with no PPP in the kernel. */
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <skalibs/random.h>
#include <skalibs/sig.h>

#include "base/child.h"
#include "base/confine.h"
#include "base/log.h"
#include "base/program.h"
#include "capture.h"
#include "hooks.h"
#include "host.h"
#include "keeper.h"
#include "management.h"
#include "signals.h"

enum {
	WATCH_SIGNALS = NETWORKS,
	WATCH_KEEPER,
	WATCH_MANAGER,
	WATCH_INPUT,
	WATCH_OUTPUT,
	WATCHED
};

static struct options options;
static struct link ppp;
static struct line line;
static struct traffic traffic;

static void
choose_numbers(struct link_config *config)
{
	struct bcp_config *bcp = &config->bcp;

	random_buf((char *)&config->seed, sizeof config->seed);
	config->lcp.magic = random_uint32(UINT32_MAX) + 1;
	random_buf((char *)bcp->spare_address, sizeof bcp->spare_address);
	memcpy(bcp->address, traffic.devices[NETWORK_BRIDGE].address,
	    sizeof bcp->address);
}

/* The keeper must hold nothing whose closing others wait for. */
static void
let_go_of_the_link(void)
{
	const int null = open("/dev/null", O_RDWR);

	if (null == -1 || dup2(null, STDIN_FILENO) == -1 ||
	    dup2(null, STDOUT_FILENO) == -1)
		die_system("cannot open /dev/null");
	close(null);
	if (options.tty != NULL)
		close(line.in);
	traffic_close(&traffic);
	management_close();
	capture_close();
}

static pid_t
start_keeper(int *socket)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) == -1)
		die_system("cannot make a socket pair");
	const pid_t pid = fork();
	if (pid == -1)
		die_system("cannot fork");
	if (pid == 0) {
		close(ends[0]);
		let_go_of_the_link();
		keeper_main(ends[1], &options);
	}
	close(ends[1]);
	*socket = ends[0];
	return pid;
}

static void
give_up_powers(void)
{
	const char *folder = management_folder();
	struct fault fault = {0};

	if (!confine_user(folder, &fault) ||
	    (folder != NULL && !confine_path(folder, PATH_READ, &fault)) ||
	    !confine(folder != NULL ? CALLS_FILES : CALLS_BASIC, &fault))
		die_fault(&fault);
}

/* A second signal does not wait for the far end's answer. */
static void
take_signals(int signals)
{
	static bool stopping;

	while (signals_take(signals)) {
		if (stopping)
			link_abandon(&ppp, END_STOPPED);
		else
			link_close(&ppp, END_STOPPED);
		stopping = true;
	}
}

static void
serve_device(enum network network, const struct pollfd *watch)
{
	struct tap *device = &traffic.devices[network];

	if (watch->fd == -1 ||
	    (watch->revents == 0 && !traffic_holds(&traffic, network)) ||
	    traffic_send(&traffic, network))
		return;
	close(device->fd);
	device->fd = -1;
	link_close(&ppp, END_NO_DEVICE);
}

/* Chooses what to wait for, and returns for how long. */
static millis
prepare(struct pollfd watched[WATCHED])
{
	const millis publish = management_publish(&traffic, clock_now());
	const millis timer = link_deadline(&ppp);
	const millis data = traffic_deadline(&traffic);
	const millis deadline = publish < timer ? publish : timer;

	watched[WATCH_OUTPUT].fd = line_is_idle(&line) ? -1 : line.out;
	for (enum network network = 0; network < NETWORKS; network++) {
		const struct tap *device = &traffic.devices[network];
		const bool wanted = traffic_wants(&traffic, network);

		watched[network] =
		    (struct pollfd){wanted ? device->fd : -1, POLLIN, 0};
	}
	return data < deadline ? data : deadline;
}

static void
run(int signals, int keeper)
{
	struct pollfd watched[WATCHED] = {
	    [WATCH_SIGNALS] = {signals, POLLIN, 0},
	    [WATCH_KEEPER] = {keeper, POLLIN, 0},
	    [WATCH_MANAGER] = {management_fd(), POLLIN, 0},
	    [WATCH_INPUT] = {line.in, POLLIN, 0},
	    [WATCH_OUTPUT] = {line.out, POLLOUT, 0},
	};

	while (ppp.phase != PHASE_DEAD) {
		if (wait_until(watched, WATCHED, prepare(watched)) == -1)
			die_system("cannot wait");
		link_tick(&ppp, clock_now());
		if (watched[WATCH_SIGNALS].revents != 0)
			take_signals(signals);
		if (watched[WATCH_KEEPER].revents != 0)
			host_hear_keeper();
		if (watched[WATCH_MANAGER].revents != 0)
			management_obey(&ppp);
		if (watched[WATCH_INPUT].revents != 0)
			traffic_receive(&traffic);
		for (enum network network = 0; network < NETWORKS; network++)
			serve_device(network, &watched[network]);
		line_write(&line);
		if (line.hung_up)
			link_abandon(&ppp, END_HANGUP);
	}
}

int
main(int argc, char **argv)
{
	int keeper;

	options_read(&options, argc, argv);
	sig_altignore(SIGPIPE);
	traffic.link = &ppp;
	traffic.line = &line;
	traffic_open(&traffic, &options);
	management_open(&options, &traffic);
	line_open(&line, &options);
	capture_open(&options);
	choose_numbers(&options.link);
	log_avoid(line.out);
	/* The keeper inherits these blocked, and so outlasts them. */
	const int signals = signals_trap((int[]){SIGHUP, SIGINT, SIGTERM, 0});
	const pid_t keeper_pid = start_keeper(&keeper);
	give_up_powers();

	host_start(&options, &traffic, keeper);
	run(signals, keeper);

	const enum exit_status status = host_finish();
	management_publish(&traffic, clock_now());
	management_close();
	line_close(&line);
	close(keeper);
	/* The devices last until the down hook has run. */
	child_wait(keeper_pid, clock_now() + HOOKS_LIMIT, &(int){0});
	return (int)status;
}
