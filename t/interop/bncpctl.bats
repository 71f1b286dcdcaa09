#!/usr/bin/env bats
# The deadlines of bncpctl pass, which take their time.

load ../lib/common

@test "a request that trickles in ends it" {
	trickle() {
		echo get
		while printf 1; do sleep 1; done
	}
	run -111 --separate-stderr capped bncpctl -s . pass < <(trickle 3>&-)
	assert_equal "$stderr" 'bncpctl: a request was left unfinished'
}

@test "an snmpd that never reads ends it" {
	mkfifo replies
	ask() {
		yes PING | capped bncpctl -s . pass 1<>replies
	}
	run -111 ask
	assert_output --partial 'cannot answer snmpd'
}
