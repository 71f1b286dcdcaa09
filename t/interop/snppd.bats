#!/usr/bin/env bats
# snppd against HylaFAX's client.

load ../lib/common
load ../lib/snpp

hylafax=("${unpacked[@]}" env "LD_LIBRARY_PATH=$UNPACKED/usr/lib/hylafax:${unpacked[1]#*=}")

sendpage() {
	"${hylafax[@]}" sendpage -h "127.0.0.1:$PORT" "$@"
}

@test "sendpage pages two pagers, from its arguments or its stdin" {
	serve snppd ./deliver
	sendpage -p 123 -p 456 link down
	printf 'first\n.second\n' | sendpage -p 789
	got_is '123: link down' '456: link down' $'789: first\n.second'
	assert_equal "$(variable 123 LOGIN)" "$(id -un)"
}

@test "sendpage's hold is read as UTC, wherever the gateway is" {
	TZ=EST5 serve snppd -q spool ./deliver
	sendpage -a '13:45 Jan 2, 2030' -p 123 later
	got_is
	listed 2,3,6 'held 123 2030-01-02T13:45:00Z'
}

@test "sendpage hears of a failure" {
	serve snppd false
	run ! sendpage -p 123 hi
	assert_output --partial 'Failed for 123'
}
