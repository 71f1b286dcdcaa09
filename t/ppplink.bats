#!/usr/bin/env bats
# ppplink: its command line, its lines, and how a link ends.

load lib/common
load lib/ppp

@test "a wrong command line is refused with its cause" {
	while IFS='|' read -r options message; do
		# shellcheck disable=SC2086 # several words
		run -100 --separate-stderr ppplink $options </dev/null
		refute_output
		[[ ${stderr_lines[0]} == *"$message"* ]] || fail "$options: $stderr"
	done <<-'EOF'
		-v|give -a or -p, or -N
		-N -a true|-N cannot go with
		-N -B br0|-B needs -b
		-N -I 10.0.0.1:|-I needs -i
		-N -i tun0 -I 10.0.0.1|not local:remote
		-N -i tun0 -I 10.0.0.256:|10.0.0.256 is not a host's
		-N -i tun0 -I :224.0.0.1|224.0.0.1 is not a host's
		-N -i tun0 -I 10.0.0.1:10.0.0.1|must differ
		-N -b a/b|no name for a link
		-N -m 127|not a number from 128
		-N -S 9600|-S needs a terminal
		-N -d /dev/null|not a terminal
		-N -o accm=1ffffffff|not 32 bits
		-N -o bpdu=in|not one of inline
		-N -o ring=4096:1|not segment:bridge
		-N -o lan-id=0|not a number from 1
		-N -o colour=red|the names are
		-N -o tagged|not name=value
		-N extra|unexpected argument
	EOF
}

@test "an empty command, as from an unset variable, lets nobody in" {
	run -100 ppplink -a ' ' </dev/null
	assert_output 'ppplink: -a: the command is empty'
}

@test "options shape the request" {
	face -N -m 296 -o accm=a0000 -o compress=no
	hear 'ff03 c021 01 01 0014 0104 0128 0206 000a0000 0506 .{8}'
}

@test "a jumbo MTU raises the MRU" {
	face -N -M 9000
	hear 'ff03 c021 01 01 .... 0104 2328 .*'
}

@test "each signal closes both ends in good order" {
	for name in TERM INT HUP; do
		cable
		on_cable a -N
		on_cable b -N
		logs a lcp-up
		logs b lcp-up
		signal a "$name"
		ends a 0 'stopped by a signal'
		unplug
		ends b 0 'the far end closed the link'
		assert grep -q 'farewell text="stopped by a signal"' b.log
	done
}

@test "a second signal does not wait for the far end" {
	face -N
	agree c021
	hear_nothing
	signal a TERM
	hear 'ff03 c021 05 .*'
	signal a TERM
	ends a 0 'stopped by a signal'
}

@test "a tty gets its speed, is locked, and is restored" {
	cable
	stty -F a.tty sane 1200
	on_cable a -N -S 9600 -v
	logs a 'sent .*configure-request'
	run stty -F a.tty -a
	assert_output --regexp 'speed 9600 .* -icanon'
	run -111 ppplink -N -d a.tty -S 300
	assert_output 'ppplink: a.tty is in use'
	assert_equal "$(stty -F a.tty speed)" 9600
	signal a TERM
	signal a INT
	ends a 0 'stopped by a signal'
	run stty -F a.tty -a
	assert_output --regexp 'speed 1200 .* icanon'
}

@test "it runs under the super-server" {
	add_user alice s3cret
	serve ppplink -t 60 -a "$AUTHENTICATOR"
	background socat "TCP:127.0.0.1:$PORT" "EXEC:ppplink -t 60 -p \"'$PEER'\"" \
		2>b.log </dev/null
	logs server '^ppplink: authenticated .*identity=alice peer=127.0.0.1'
	logs server '^eapauth: success .*peer=127.0.0.1'
}

@test "where stderr is the line, as at a login or under inetd, it carries only frames" {
	add_user alice s3cret
	echo "exec ppplink -t 60 -v -a '$AUTHENTICATOR' -U 'echo noise; touch up'" >login
	for kind in pty,setsid,ctty,rawer socktype=1; do
		rm -f up
		cable_to "EXEC:sh login,stderr,$kind"
		on_cable b -p "$PEER"
		eventually test -e up
		signal b TERM
		ends b 0 'stopped by a signal'
		unplug
		assert grep -q 'bad-fcs=0 malformed=0' b.log
	done
}

@test "a line that ends, is silent or is looped says which" {
	run -111 --separate-stderr ppplink -N </dev/null
	[[ $stderr == *'the line hung up'* ]]
	mkfifo line
	run -111 sh -c 'ppplink -N -t 0.05 -r 3 <>line >sent'
	assert_output --partial 'no answer to LCP'
	assert_equal "$(ppp_hex -d <sent | wc -l)" 3
	run -111 sh -c 'ppplink -N -t 0.1 <>line 1<>line'
	assert_output --partial 'the line is looped back'
}

@test "endless noise and a trickle end in time, in little memory" {
	for source in 'cat /dev/zero' 'cat /dev/urandom' 'while printf x; do sleep 0.1; done'; do
		run -111 capped sh -c "$source 2>/dev/null | ppplink -N -t 0.1 -r 3 >/dev/null"
		assert_output --partial 'no answer to LCP'
	done
}

@test "endless Naks end in a refusal, in little memory" {
	printf 'ff03 c021 03 %02x 0004\n' {0..255} | ppp_hex >naks
	run -111 capped sh -c 'while cat naks; do :; done 2>/dev/null | ppplink -N -r 0 >/dev/null'
	assert_output --partial 'no agreement on LCP'
}

@test "a far end that asks and asks but never reads is dropped by the echo timer" {
	mkfifo unread
	{
		echo ff03 c021 01 01 0004
		echo ff03 c021 04 01 0014 020600000000 0506MAGIC 0702 0802
	} >opening
	# shellcheck disable=SC2016 # the inner shell expands these
	far_end='magic=$(head -c 60 unread | ppp_hex -d | cut -c 33-40)
		{ sed "s/MAGIC/$magic/" opening; echo ff03 c021 02 02 0004
		  yes "ff03 c021 09 01 03ec $(printf %02000d 0)"; } | ppp_hex'
	run -111 capped sh -c "exec 5<>unread; ($far_end) 2>/dev/null |
		ppplink -N -t 0.5 -r 0 -e 0.2 -E 3 >unread"
	assert_line --partial lcp-up
	assert_line --partial 'no answer to echo requests'
}

@test "a far end that freezes is noticed" {
	face -N -e 0.1 -E 2
	agree c021
	hear 'ff03 c021 09 .*'
	hear 'ff03 c021 09 .*'
	hear 'ff03 c021 05 .*'
	hang_up
	ends a 111 'no answer to echo requests'
}

@test "it finds its frames again after chatter, noise and an abort" {
	face -N
	hear 'ff03 c021 01 .*'
	printf 'Last login: today\r\n~\xff\x7d\x23\xc0\x21garbage~\xff\x7d~' >line
	say ff03 c021 01 07 0004
	hear 'ff03 c021 02 07 0004'
	hang_up
	ends a 111 'the line hung up'
	assert grep -q 'bad-fcs=1 malformed=1' a.log
}

@test "a capture is private, and holds each frame with its direction" {
	face -N -o compress=no -w a.pcap
	say ff03 c021 01 07 0004
	hang_up
	ends a 111 'the line hung up'
	assert_equal "$(stat -c %a a.pcap)" 600
	assert_equal "$(od -An -tu4 -j20 -N4 a.pcap | xargs)" 204
	run sh -c 'od -An -v -tx1 a.pcap | tr -d " \n"'
	assert_output --regexp '01ff03c0210101.*00ff03c02101070004.*01ff03c02102070004$'
}

@test "a capture that cannot be written stops, and the link goes on" {
	mkfifo a.pcap
	background head -c 24 a.pcap >/dev/null </dev/null
	reader=$PID
	face -N -w a.pcap
	wait "$reader"
	agree c021
	logs a capture-stopped
	hear_nothing
}
