#!/usr/bin/env bats
# nvtgw on a pty.

load lib/common
load lib/nvt

BY_KEY='\xff\xfb\x01\xff\xfb\x03'
AGREED='\xff\xfd\x01\xff\xfd\x03'

@test "a terminal is asked for the control character, and edits its lines" {
	live_host
	on_terminal nvtgw "$HOST"
	shows 'ENTER CONTROL CHARACTER'
	press '%\r'
	shows '"% HELP"'
	host_says 'at once'
	shows 'at once'
	press 'ax\x7f%B\r\r'
	host_heard 'a\x02\r\n\r\n'
	press '\x03'
	host_heard 'a\x02\r\n\r\n\xff\xf4'
	press '% NOPE\r% CLOSE\r'
	ends_with 0
}

@test "a host that echoes gets each key, and commands still work" {
	live_host
	on_terminal nvtgw -c @ "$HOST"
	host_says "$BY_KEY"
	eventually has_mode -icanon
	has_mode -echo
	press 'q\x03\x04\r'
	host_heard "${AGREED}q\x03\x04\r\n"
	host_says 'down\nleft\r\n'
	shows left
	assert_regex "$(<screen)" $'down\nleft\r'
	press '@ '
	eventually has_mode echo
	press 'CLOSE\r'
	ends_with 0
}

@test "the type and the window's size are told when asked for" {
	live_host
	on_terminal nvtgw -c @ "$HOST"
	host_says '\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0\xff\xfd\x1f'
	told='\xff\xfb\x18\xff\xfa\x18\0vt220\xff\xf0\xff\xfb\x1f\xff\xfa\x1f\0\x64\0\x1e\xff\xf0'
	host_heard "$told"
	stty -F "$(<pty)" cols 132
	host_heard "$told\xff\xfa\x1f\0\x84\0\x1e\xff\xf0"
	press '\x04'
	ends_with 0
}

@test "hidden input is neither shown nor filed" {
	live_host
	on_terminal nvtgw -o -c @ "$HOST"
	press '@ OUTPUT log INOUT TERM\r'
	shows 'OUTPUT goes to'
	host_says '\x85Password:'
	shows Password:
	press 'secret\r'
	host_heard 'secret\r\n'
	host_says '\x83'
	eventually has_mode echo
	press 'plain\r@ CLOSE\r'
	ends_with 0
	holds log.TERMOUT 'Password:@\nplain\n'
	run -1 grep secret screen
}

@test "the modes are put back after a signal, an error and a close" {
	live_host
	for signal in HUP QUIT TERM USR1 ALRM; do
		on_terminal prlimit --core=0 nvtgw -c @ "$HOST"
		eventually sh -c "printf '%s' '$(printf %b "$BY_KEY")' 1<>says; stty -aF $(<pty) | grep -q -- -icanon"
		kill "-$signal" "$(<pid)"
		ends_with $((128 + $(kill -l "$signal")))
	done
	scripted_host "> ${BY_KEY}hi" "< $AGREED" '> \xff\xfa'"$(printf %5000s .)" .
	on_terminal nvtgw -c @ "$HOST"
	ends_with 111
	scripted_host "> ${BY_KEY}hi" "< $AGREED"
	on_terminal nvtgw -c @ "$HOST"
	ends_with 0
	shows 'the host closed the connection'
}

@test "a stop puts the modes back until it goes on" {
	live_host
	on_terminal nvtgw -c @ "$HOST"
	host_says "$BY_KEY"
	eventually has_mode -icanon
	kill -TSTP "$(<pid)"
	eventually grep -q '^State:.T' "/proc/$(<pid)/status"
	has_mode icanon
	kill -CONT "$(<pid)"
	eventually has_mode -icanon
}

@test "with -L, output waits for a line, and an empty one sends nothing" {
	scripted_host '> waiting\r\n' .
	on_terminal nvtgw -L -c @ "$HOST"
	eventually sh -c "ss -Htn 'dport = $PORT' | grep -q '^ESTAB  *9 '"
	press '\x03'
	shows 'nothing to interrupt'
	run -1 grep waiting screen
	press '\r'
	shows waiting
	press '@ CLOSE\r'
	ends_with 0
	host_was_content
	holds script.rest ''
}
