#!/usr/bin/env bats
# nvtgw behind a super-server.

load lib/common
load lib/nvt

# gateway option ...: serve it, and call it. The caller hears the file `screen`.
gateway() {
	serve nvtgw "$@"
	mkfifo keys
	background socat - "TCP:127.0.0.1:$PORT" <>keys >screen
}

@test "it joins today's Telnet to an old EBCDIC host" {
	live_host
	gateway -o "$HOST" EBCDIC
	host_says '\xc8\xc9\x15\x24\xd7\xe6'
	eventually holds screen '\xff\xfb\x01HI\r\nPW'
	press '\xff\xfd\x01secret\r\0\xff\xf3\xff\xf4'
	host_heard '\xa2\x85\x83\x99\x85\xa3\x15\x38\x38\x80'
	host_says '\x14\x38'
	eventually holds screen '\xff\xfb\x01HI\r\nPW\r\n[break received]\r\n\xff\xfc\x01'
	assert grep -qx "nvtgw: joined host=127.0.0.1 port=${HOST#*:} peer=127.0.0.1" server.log
	run -1 grep secret server.log
}

@test "a caller that has stopped typing still gets the reply" {
	scripted_host '> hi' '< \xff\xffé\r\n' '> \xff\xffé\r\n'
	serve nvtgw "$HOST"
	printf '\xff\xffé\r\n' | socat -t 30 - "TCP:127.0.0.1:$PORT" >screen
	holds screen 'hi\xff\xffé\r\n[the host closed the connection]\r\n'
	eventually grep -q 'ended by=host' server.log
}

@test "the caller can reach no file, program, held connection or device" {
	live_host
	echo private >file.TERMIN
	gateway -x -c @ -R "$HOST" -P "$HOST" -U "$HOST" "$HOST"
	for command in 'INPUT file' 'OUTPUT made' 'CMS touch made' QUIT \
		'READER file TERMIN' 'PRINTER made' 'PUNCH made'; do
		press "@ $command\r\n"
		shows "[${command%% *} is not allowed through a gateway]"
	done
	press '@ HELP\r\n@Cend\r\n'
	host_heard '\x03end\r\n'
	shows '@ BREAK'
	run -1 grep '@ CMS' screen
	run -2 ls -d made* nvtgw-*
}

@test "it is a gateway by default on a socket, or when a relay says so" {
	live_host
	for sign in TCPREMOTEIP=::1 SOCAT_PEERADDR=::1 'REMOTE_HOST=::1 REMOTE_PORT=1'; do
		# shellcheck disable=SC2086 # several words
		run -100 env $sign nvtgw "$HOST" RESUME </dev/null
		assert_output --partial 'a gateway cannot RESUME'
	done
	run -100 nvtgw -g RESUME </dev/null
	run -1 env REMOTE_HOST=router nvtgw "$HOST" RESUME </dev/null
	# As under inetd, with no variable.
	serve env -u TCPREMOTEIP nvtgw -L "$HOST"
	printf '@\r\n@ CMS id\r\n@ CLOSE\r\n' | socat -t 30 - "TCP:127.0.0.1:$PORT" >screen
	holds screen 'ENTER CONTROL CHARACTER\r\n[CMS is not allowed through a gateway]\r\n'
}

@test "it has given up root, files and calls before the caller's first byte" {
	live_host
	mkfifo keys
	background nvtgw -g "$HOST" <>keys >screen 2>gateway.log
	eventually grep -q joined gateway.log
	run grep -E '^(NoNewPrivs|Seccomp|CapEff):' "/proc/$PID/status"
	assert_output $'CapEff:\t0000000000000000\nNoNewPrivs:\t1\nSeccomp:\t2'
	run -1 grep -P '^Uid:\t0' "/proc/$PID/status"
}

# bats test_tags=static
@test "under its filter an open really fails" {
	live_host
	traced() {
		strace -fqq -v -o "$1" -e 'trace=/seccomp|prctl|landlock' "${@:2}"
		# A filter names its own process.
		read -r pid _ <"$1"
		sed -i "s/^$pid *//; s/$(printf %#x "$pid"),/PID,/g" "$1"
	}
	traced ours nvtgw -g -o -c @ "$HOST" <<<'@ CLOSE'
	traced tool confined -b kept /etc/passwd >output
	assert grep -q landlock_restrict_self ours
	run -1 grep landlock_add_rule ours
	run -0 grep BPF_STMT ours
	assert_output "$(grep BPF_STMT tool)"
	assert grep -qx '/etc/passwd: Operation not permitted' output
	assert grep -qx 'socket: Operation not permitted' output
}

@test "a host that is down is reported without its address" {
	serve nvtgw 127.0.0.1 "$(free_port)"
	socat -u "TCP:127.0.0.1:$PORT" - >screen
	holds screen '[the host cannot be reached]\r\n'
	assert grep -q 'Connection refused' server.log
}

@test "a large transfer both ways at once passes through" {
	seq 500000 >numbers
	serve sh -c "echo; exec head -c $(sed 's/$/\r/' numbers | wc -c)"
	serve nvtgw 127.0.0.1 "$PORT"
	nvtgw -t 30 127.0.0.1 "$PORT" <numbers | sed '1d;$d' | cmp - <(seq 500000)
}

@test "a caller that floods, trickles or never reads is dropped" {
	serve sh -c 'cat >/dev/null'
	run -1 --separate-stderr capped nvtgw -g 127.0.0.1 "$PORT" < <(printf '\xff\xfa' && cat /dev/zero)
	assert_regex "$stderr" 'ended by=endless-subnegotiation'
	run -1 --separate-stderr capped nvtgw -g -t 1 127.0.0.1 "$PORT" \
		< <(while printf '\xff\xf1'; do sleep 0.1; done)
	assert_regex "$stderr" 'ended by=idle'
	mkfifo unread
	run -111 --separate-stderr capped sh -c "nvtgw -g -t 1 127.0.0.1 $PORT 1<>unread" < <(yes $'\xff\xfd')
	assert_regex "$stderr" 'ended by=caller-not-reading'
}

@test "an endless line passes in flat memory" {
	serve sh -c 'head -c 80M | wc -c'
	run -0 --separate-stderr capped nvtgw -g 127.0.0.1 "$PORT" </dev/zero
	assert_output --partial 83886080
}
