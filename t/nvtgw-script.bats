#!/usr/bin/env bats
# nvtgw in a pipe: today's Telnet, prompts, logins and pacing.

load lib/common
load lib/nvt

@test "it agrees to what it knows, refuses the rest, and volunteers nothing" {
	live_host
	background nvtgw -t 60 -y vt52 "$HOST" </dev/null
	host_says '\xff\xfb\x01\xff\xfb\x01\xff\xfb\x03\xff\xfd\x01\xff\xfd\x1f\xff\xfc\x05'
	host_says '\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0'
	host_heard '\xff\xfd\x01\xff\xfd\x03\xff\xfc\x01\xff\xfc\x1f\xff\xfb\x18\xff\xfa\x18\0vt52\xff\xf0'
}

@test "UTF-8 is untouched, and IAC and CR are escaped" {
	sends 'é€😀\xff\ra\r\n'
	holds wire 'é€😀\xff\xff\r\0a\r\n'
	receives 'é€😀\xff\xff\r\0a\r\n'
	holds screen 'é€😀\xff\ra\n'
}

@test "-E chooses the line end" {
	for pair in 'crlf:\r\n' 'crnul:\r\0' 'cr:\r' 'lf:\n'; do
		sends 'a\n' -E "${pair%:*}"
		holds wire "a${pair#*:}"
	done
}

@test "in binary mode a CR is only a byte" {
	live_host
	background nvtgw -w a "$HOST" <<<$'b\rc' >screen
	host_says '\xff\xfb\x00\xff\xfd\x00a\r\n'
	host_heard '\xff\xfd\0\xff\xfb\0b\rc\r'
	holds screen 'a\r\n'
}

@test "SYNC's data mark is urgent data" {
	live_host
	run -0 strace -qq -o calls -e trace=sendto nvtgw -c @ -t 1 "$HOST" <<<'@ SYNC'
	assert grep -qF '"\362", 1, MSG_OOB' calls
}

@test "it calls an IPv6 address, or takes descriptors 6 and 7" {
	need_root
	new_namespace here
	background ip netns exec "$here" socat 'TCP6-LISTEN:23,bind=[::1],fork' EXEC:'echo six'
	eventually ip netns exec "$here" nvtgw ::1 </dev/null
	run -0 ip netns exec "$here" nvtgw '[::1]:telnet' </dev/null
	assert_output six
	scripted_host '> hi' '< there\r\n'
	run -0 tcpclient -HRl0 127.0.0.1 "$PORT" nvtgw <<<there
	host_was_content
}

@test "each line waits for the prompt, and so does the end" {
	live_host
	background sh -c "printf 'one\ntwo' | nvtgw -w '[>#] $' $HOST; echo \$? >status" >screen
	host_says 'no prompt > \r\n'
	shows 'no prompt'
	holds heard ''
	host_says '\e[1mR1> \e[m'
	host_heard 'one\r\n'
	host_says 'first\r\nR1# '
	host_heard 'one\r\ntwo\r\n'
	host_says 'second\r\n'
	shows second
	assert [ ! -e status ]
	host_says 'R1# '
	eventually holds status '0\n'
	holds screen 'no prompt > \n\e[1mR1> \e[mfirst\nR1# second\nR1# '
}

@test "a prompt that does not come is exit status 1, with what came instead" {
	mkfifo line
	unprompted() {
		printf 'Username: ' >&6
		nvtgw -t 0.3 -w '# $' 7>wire <<<reload
	}
	run -1 --separate-stderr unprompted 6<>line
	assert_equal "$stderr" \
		'nvtgw: the prompt /# $/ did not come in 0.3 s; the last line was "Username: "'
	holds wire ''
}

@test "a close stands for the last prompt only after a farewell" {
	scripted_host '> R1# ' '< show run\r\n' '> half of it'
	run -1 nvtgw -w '# $' "$HOST" <<<'show run'
	assert_output --partial 'did not come before the host closed'
	scripted_host '> R1# ' '< EXIT\r\n' '> bye'
	run -0 nvtgw -w '# $' "$HOST" <<<EXIT
	run -1 nvtgw -w '# $' "$HOST" <<<$'EXIT\nmore'
	assert_output --partial 'before all the input was sent'
	run -0 receives 'R1# ' -w '# $'
	run -1 receives 'busy\r\n' -w '# $'
}

@test "on a slow line, neither the echo nor growing output is a prompt" {
	cat >host <<-'END'
		printf '\xff\xfb\x01R1> '
		read -r _
		for piece in 'echo > ' 'x\r\n' 'a -> ' 'b\r\n' 'R1> '; do
			printf "$piece" && sleep 0.02
		done
		cat >/dev/null
	END
	serve bash host
	whole() {
		[[ $(nvtgw -w '> $' 127.0.0.1 "$PORT" <<<'echo > x') == *$'a -> b\nR1> ' ]]
	}
	# A busy machine may stretch the pauses.
	eventually whole
}

@test "without -w it reads on until the host closes, or is quiet" {
	serve sh -c 'echo hi; read -r line; sleep 0.4; echo late'
	run -0 nvtgw -t 30 127.0.0.1 "$PORT" <<<ask
	assert_output $'hi\nlate'
	scripted_host '> hi' .
	run -0 nvtgw -t 0.3 "$HOST" <<<ask
	eventually holds script.rest 'ask\r\n'
}

@test "it logs in, pages through, and files no password" {
	scripted_host '> Username: ' '< ann\r\n' '> Password: ' '< s3crét\r\n' \
		'> \r\nLast login: ' '> today\r\nR1# ' '< show\r\n' '> 1\r\n--More--' \
		'<  ' '> \r        \r2\r\n--More--' '<  ' '> \r3\r\nR1# '
	echo s3crét >secret
	for file in secret $(as_saved secret); do
		run -0 nvtgw -c @ -l ann -p "$file" -m --More-- -w '# $' "$HOST" \
			<<<$'@ OUTPUT log INOUT TERM\nshow'
		assert_output --partial $'R1# 1\n2\n3\nR1# '
	done
	host_was_content
	run -1 grep s3cr log.TERMOUT
}

@test "a pager leaves no trace in the output, however it is rubbed out" {
	script=()
	for erasure in '\b\b\b\b    \b\b\b\b' '\r    \r' '\e[9D   \e[9D' \
		'\r\e[K' '\b \b\b \b' '\r\n'; do
		script+=('>  \e[7m--More--\e[m ' '<  ' "> $erasure" '>   indented\r\n')
	done
	scripted_host "${script[@]}" '> --More--' '<  ' '> \r \r\r\n' \
		'> --More--' '<  ' '> \e[8D  \e[8DR1#'
	nvtgw -m --More-- -w '^R1#' "$HOST" </dev/null >screen
	holds screen "$(printf '  indented\\n%.0s' {1..6})\nR1#"
}

@test "a line that proves to be no pager's is shown" {
	live_host
	background nvtgw -t 60 -m --More-- "$HOST" </dev/null >screen
	host_says 'one\r\n--Mo'
	eventually holds screen 'one\n--Mo'
	receives 'last' -m --More--
	holds screen last
}

@test "without -w, input waits for the login" {
	scripted_host '> login: ' '< ann\r\n' '> Password:' '< pw\r\n' '> $ ' '< id\r\n'
	run -0 nvtgw -l ann -p <(echo pw) "$HOST" <<<id
	host_was_content
}

@test "a refused login is not tried again" {
	echo wrong >secret
	scripted_host '> login: ' '< ann\r\n' '> Password: ' '< wrong\r\n' '> no\r\nlogin: ' .
	run -1 nvtgw -l ann -p secret -w '# $' "$HOST" <<<reload
	assert_output --partial 'the host refused the login'
	host_was_content
	holds script.rest ''
	run -100 nvtgw -p secret -w '# $' "$HOST" <<<reload
	assert_output --partial '-l gives one'
	scripted_host '> Password: ' '< wrong\r\n' '> \r\nPassword: '
	run -1 nvtgw -p secret "$HOST" <<<reload
	assert_output --partial 'the host refused the password'
}

@test "after the first prompt, no question draws the password out" {
	scripted_host '> R1> ' '< enable\r\n' '> Password: ' '< other\r\n' '> R1# '
	run -0 nvtgw -p <(echo secret) -w '[>#:] $' "$HOST" <<<$'enable\nother'
	host_was_content
}

@test "hidden input is not filed" {
	scripted_host '> ?' '< ann\r\n' '> \x85?' '< secret\r\n' '> \x83?' '< ls\r\n' '> ?'
	run -0 nvtgw -o -c @ -w '\?' "$HOST" <<<$'@ OUTPUT log INPUT\nann\nsecret\nls'
	holds log.TERMOUT 'ann\nls\n'
}

@test "-d sends a byte at a time and -D a line, after a pause" {
	mkfifo line
	writes() {
		strace -qq -ttt -P "$PWD/wire" -e trace=write -o calls \
			nvtgw -o -t 0.1 "$@" 6<>line 7>wire <<<$'ab\nc' &&
			awk '{ if (NR > 1 && $1 - last < 0.015) print "early"; last = $1; print $NF }' calls | xargs
	}
	assert_equal "$(writes -d 20ms)" '1 1 1 1 1 1 1'
	assert_equal "$(writes -D 20ms)" '4 3'
}

@test "a large transfer both ways at once comes back whole" {
	seq 1000000 >numbers
	serve head -c "$(sed 's/$/\r/' numbers | wc -c)"
	capped nvtgw -t 30 127.0.0.1 "$PORT" -o <numbers >back
	cmp numbers back
}

@test "an endless line, subnegotiation or run of questions is refused" {
	run -1 --separate-stderr capped sh -c "nvtgw -t 0.3 -w '#' >/dev/null" 6</dev/zero 7>wire </dev/null
	assert_regex "$stderr" 'did not come in 0.3 s'
	run -111 capped nvtgw 6< <(printf '\xff\xfa' && cat /dev/zero) 7>wire </dev/null
	assert_output --partial 'subnegotiation of over 4096 bytes'
	mkfifo unread
	run -111 capped nvtgw -t 0.5 6< <(yes $'\xff\xfd') 7<>unread < <(yes)
	assert_output --partial 'the host has read nothing for 0.5 s'
}

@test "a host that trickles, or never reads, meets the deadline" {
	run -1 capped nvtgw -t 0.5 -w '#' 6< <(while printf .; do sleep 0.1; done) 7>wire </dev/null
	mkfifo line unread
	run -111 capped nvtgw -t 0.3 6<>line 7<>unread </dev/zero
	assert_output --partial 'the host has read nothing'
}

@test "wrong usage is 100, and no answer 111" {
	scripted_host '> hi'
	for options in '-w (' '-m [' '-c ab' '-E x' '-T x' '-t 0' '-p missing' \
		'-H missing' '1 extra' 99999; do
		# shellcheck disable=SC2086 # several words
		run -100 nvtgw "$HOST" $options </dev/null
	done
	run -100 nvtgw 6<&- </dev/null
	assert_output --partial 'missing host'
	run -111 nvtgw 127.0.0.1 "$(free_port)" </dev/null
	assert_output --partial 'Connection refused'
}

@test "busybox telnetd runs a shell for it" {
	serve env PS1='box> ' "$UNPACKED/bin/busybox" telnetd -i -f /dev/null -l /bin/dash
	run -0 nvtgw -c @ -w '^[^ ]*[>#$] $' 127.0.0.1 "$PORT" <<-'END'
		echo $((6 * 7)) é
		echo a@Bb | od -An -tx1
		exit
	END
	assert_line '42 é'
	assert_line ' 61 02 62 0a'
}
