#!/usr/bin/env bats
# snppd: bad input, limits and confinement.

load lib/common
load lib/snpp

@test "an overlong line or a NUL earns one error, and the next command works" {
	talk ./deliver < <(printf 'MESS %0200000d\nPAGE a\0b\nPAGE a\nMESS hi\nSEND\n' 0)
	assert_codes '220 500 500 250 250 250'
	got_is 'a: hi'
}

@test "a line of 8192 bytes and a message of 16384 are taken, and no more" {
	dialogue sh -c 'wc -c >>got' <<-EOF
		500 MESS $(printf %08188d 0)
		250 MESS $(printf %08187d 0)
		250 RESE
		354 DATA
		- $(printf %08192d 0)
		- $(printf %08192d 0)
		550 .
		354 DATA
		- $(printf %09000d 0)
		- QUIT
		550 .
		354 DATA
		- $(printf %08192d 0)
		- $(printf %08191d 0)
		250 .
		250 PAGE a
		250 SEND
	EOF
	got_is 16385
}

@test "the 101st recipient gets 552, and the hundred are paged" {
	talk -q spool < <(printf 'PAGE %s\n' {1..101} && printf 'MESS hi\nSEND\n')
	assert_line --index 101 --regexp '^552 '
	assert_line --index 103 '250 Message queued for 100'
}

@test "shell syntax, options, paths and control bytes stay text" {
	# shellcheck disable=SC2016 # that is the point
	local text='-rf $(touch x) `touch x` ../../x '$'\e[2J\r\x01.'
	printf '%s\n' "SUBJ $text" "CALL $text" 'PAGE ../x' "COVE $text" 'PAGE -x' \
		"MESS $text" SEND >commands
	talk -q spool <commands
	assert_line '250 Message queued for 2'
	run -0 snppq -q spool show 1000
	assert_line --partial 'subject: -rf'
	refute_output --partial $'\e'
	run -0 snppq -q spool list
	refute_output --partial $'\e'
	snppq -q spool run -1 ./deliver
	got_is "../x: $text" "-x: $text"
	for name in SUBJECT CALLERID COVERAGE; do
		assert_equal "$(variable -x "$name")" "$text"
	done
	assert [ ! -e x ]
	dialogue -q spool <<<$'550 PAGE a\e[2J'
}

@test "what a delivery program prints never reaches the client" {
	page a '250 forged' sh -c 'cat; exit 1'
	assert_equal "${#lines[@]}" 4
	grep -q '^250 forged' snppd.log
}

@test "an endless line and an endless DATA are refused within 64 MB" {
	run -1 capped snppd -q spool </dev/zero
	assert_output --partial '421 Line does not end'
	run -1 capped snppd -q spool < <(echo DATA && yes)
	assert_output --partial '421 Message does not end'
	run -1 capped snppd -q spool < <(echo DATA && yes $'a\x01' | tr '\1' '\0')
	assert_output --partial '421 Message does not end'
}

@test "silence, or a trickle within a line or a DATA, times out" {
	run -1 capped snppd -t 0.3 -q spool < <(while printf x; do sleep 0.05; done)
	assert_output --partial '421 Timeout'
	run -1 capped snppd -t 0.3 -q spool < <(while echo DATA; do sleep 0.05; done)
	assert_output --partial '421 Timeout'
	mkfifo silent
	run -1 snppd -t 0.1 -q spool <>silent
	assert_output --partial '421 Timeout'
}

@test "a client that never reads is dropped" {
	mkfifo unread
	local status=0
	yes HELP | head -5000 >commands
	capped snppd -t 0.3 -q spool <commands 1<>unread 2>snppd.log || status=$?
	assert_equal "$status" 1
	grep -q 'the client does not read' snppd.log
}

@test "the conversation is confined, and delivery programs are not" {
	mkfifo in
	background snppd -q spool sh -c 'cat /proc/self/status >theirs' <>in >out 2>snppd.log
	printf 'PAGE a\nMESS hi\nSEND\n' >in
	eventually grep -q 'Message sent' out
	run grep -E '^(NoNewPrivs|Seccomp|CapEff):' "/proc/$PID/status"
	assert_output $'CapEff:\t0000000000000000\nNoNewPrivs:\t1\nSeccomp:\t2'
	diff <(grep -E '^(NoNewPrivs|Seccomp):' theirs) \
		<(grep -E '^(NoNewPrivs|Seccomp):' /proc/self/status)
}

@test "a file outside the spool and the user store cannot be opened" {
	echo secret | nocpasswd -u users add ann password
	mkfifo in
	background snppd -u users -q spool <>in >out 2>snppd.log
	eventually grep -q ^220 out
	cp users/users.cdb outside
	ln -sf ../outside users/users.cdb
	echo 'LOGI ann secret' >in
	eventually grep -q ^554 out
	grep -q 'Permission denied' snppd.log
}

@test "root becomes the spool's owner, and so do its delivery programs" {
	need_root
	chmod 755 .
	install -d -o 4242 -g 4242 -m 700 spool
	page a hi -q spool id -u
	assert_output '250 Message sent'
	page a hi -q spool
	run -0 --separate-stderr snppq -q spool run -1 id -u
	assert_output 4242
	grep -qx 4242 snppd.log
	assert_equal "$(stat -c %u spool/* | sort -u)" 4242
}

@test "any split of the input draws the same replies and pages" {
	printf '%s\r\n' 'SUBJ é' 'PAGE a' DATA ..é '' . XYZZY SEND 'PAGE b' 'MESS 2' SEND QUIT >commands
	snppd ./deliver <commands >wanted
	for size in 1 2 3 7; do
		: >got
		split -b "$size" --filter=cat commands | snppd ./deliver | cmp - wanted
		got_is 'a: .é' 'b: 2'
	done
}
