/*
 * Stands in for running links that have opened BCP, without needing devices.
 * usage: posted folder first-ifIndex name ...
 * Prints a line once they are all posted, and one each time the last is woken.
 */
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/number.h"
#include "base/program.h"
#include "ppp/post.h"

static struct link_status
opened(void)
{
	struct link_status status = {
	    .state = LINK_OPENED,
	    .opened_at = (uint64_t)clock_now(),
	    .identity = "alice \"\t\033[2J",
	    .terms.send = {.tinygram = true, .tagged = true},
	    .terms.receive = {.lan_id = true},
	    .terms.lan_label = 7,
	    .sent = {.frames = 1234, .bytes = 56789012, .saved_bytes = 20},
	    .received = {.frames = 9, .bytes = 99960, .saved_bytes = 3},
	    .line = {.bad_fcs = 4, .malformed = 6},
	};

	status.sent.drops[BRIDGED_DROP_TOO_LONG] = 2;
	status.received.drops[BRIDGED_DROP_TAGGED] = 3;
	mac_types_add(&status.terms.send.types, MAC_TYPE_ETHERNET);
	mac_types_add(&status.terms.send.types, 12);
	mac_types_add(&status.terms.receive.types, MAC_TYPE_ETHERNET);
	mac_types_add(&status.terms.receive.types, 4);
	return status;
}

static void
allow_many_files(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == -1)
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

int
main(int argc, char **argv)
{
	struct link_status status = opened();
	struct link_post post = {.wake = -1};
	struct link_folder folder;
	struct fault fault = {0};
	uint64_t index;

	if (argc < 4 || !number_parse(argv[2], 1, INT32_MAX, &index))
		return EXIT_USAGE;
	allow_many_files();
	if (!link_folder_open(&folder, argv[1], true, &fault))
		die_fault(&fault);
	for (int i = 3; i < argc; i++) {
		if (post.wake != -1)
			close(post.wake);
		status.index = (uint32_t)index++;
		if (!link_post_claim(&post, &folder, argv[i], &status, &fault))
			die_fault(&fault);
	}
	puts("posted");
	while (fflush(stdout) == 0 && wait_for(post.wake, POLLIN, NEVER))
		if (link_post_woken(&post))
			puts("woken");
	return EXIT_SYSTEM;
}
