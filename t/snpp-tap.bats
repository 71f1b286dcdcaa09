#!/usr/bin/env bats
# snpp-tap against a scripted paging terminal.

load lib/common
load lib/delivery

LOGON='< \r
> ID=
~ \ePG1\r
> 110 1.8\r\x06\r\e[p\r'
ABC='< \x02123\rABC\r\x0317;\r' # the specification's own example
SENT='> 211 Page sent\r\x06\r'
LOGOFF='< \x04\r
> 115 Bye\r\e\x04\r'

# terminal line ...: play them on the pty `line`, which then stays open.
terminal() {
	rm -f line script.verdict
	printf '%s\n' "$@" >script
	background socat PTY,link=line,rawer \
		SYSTEM:"$ROOT/t/lib/play script; exec cat >rest" 2>socat.log
	eventually test -e line
}

as() {
	printf "%$1s" | tr ' ' A
}

@test "a page goes out with the specification's checksum" {
	terminal "$LOGON" "$ABC" "$SENT" "$LOGOFF"
	run -0 snpp-tap -d line 123 ABC
	refute_output
	played script
}

@test "as a delivery program it takes the route's address, else the pager" {
	terminal "$LOGON" "$ABC" "$SENT" "$LOGOFF" "$LOGON" "$ABC" "$SENT" "$LOGOFF"
	SNPP_PAGER=alice SNPP_ADDRESS=123 run -0 snpp-tap -d line <<<ABC
	SNPP_PAGER=123 run -0 snpp-tap -d line -8 -b 9600 <<<ABC
	played script
}

@test "a long page takes two blocks" {
	terminal "$LOGON" "< \\x02123\\r$(as 246)\\x1f?3:\\r" '> \x06\r' \
		"< \\x02$(as 54)\\r\\x03=<8\\r" "$SENT" "$LOGOFF"
	run -0 snpp-tap -d line 123 "$(as 300)"
	played script
}

@test "a page that the terminal cuts short is delivered, with a warning" {
	terminal "$LOGON" "$ABC" '> 214 2 character maximum\r\x06\r' "$LOGOFF"
	run -0 snpp-tap -d line 123 ABC
	assert_output 'snpp-tap: the terminal cut the page short'
}

@test "control characters are escaped, or blanks for an old terminal" {
	terminal "$LOGON" '< \x021\rA\x1aJ\x1aCe\r\x031;7\r' "$SENT" "$LOGOFF" \
		"$LOGON" '< \x021\rA  e\r\x03136\r' "$SENT" "$LOGOFF"
	run -0 snpp-tap -d line 1 $'A\n\x03é'
	run -0 snpp-tap -d line -o 1 $'A\n\x03é'
	played script
}

@test "NAK has a block sent again, three times at most" {
	nak=$ABC$'\n> 514 Checksum error\\r\\x15\\r'
	terminal "$LOGON" "$nak" "$nak" "$nak" "$ABC" "$SENT" "$LOGOFF" \
		"$LOGON" "$nak" "$nak" "$nak" "$nak" "$LOGOFF"
	run -0 snpp-tap -d line 123 ABC
	run -111 snpp-tap -d line 123 ABC
	assert_output --partial '514 Checksum error'
	played script
}

@test "RS is a refusal, unless its code says to try later" {
	terminal "$LOGON" "$ABC" '> 511 No such ID\r\nCall us\r\n\x1e\r' "$LOGOFF" \
		"$LOGON" "$ABC" '> \x1e\r' "$LOGOFF" \
		"$LOGON" "$ABC" '> 512 Try later\r\x1e\r' "$LOGOFF"
	run -100 snpp-tap -d line 123 ABC
	assert_output 'snpp-tap: page: the terminal refused it: 511 No such ID'
	run -100 snpp-tap -d line 123 ABC
	run -111 snpp-tap -d line 123 ABC
	played script
}

@test "RS after the logoff takes an accepted page back" {
	terminal "$LOGON" "$ABC" "$SENT" '< \x04\r' '> 505 Numeric only\r\x1e\r\e\x04\r'
	run -100 snpp-tap -d line 123 ABC
	assert_output --partial '505 Numeric only'
}

@test "a forced disconnect is temporary, unless its code blames the page" {
	terminal "$LOGON" "$ABC" '> \e\x04\r' \
		'< \r' '> ID=' '~ \ePG1000000\r' '> 509 Wrong password\r\e\x04\r'
	run -111 snpp-tap -d line 123 ABC
	echo 000000 >password
	run -100 snpp-tap -v -d line -p password 123 ABC
	assert_line --partial 'logon: the terminal ended the call: 509'
	refute_output --partial 000000
	played script
}

@test "silence at each step is a temporary failure" {
	terminal
	run -111 snpp-tap -d line -t 0.3 123 ABC
	assert_output 'snpp-tap: waiting for ID=: no answer in time'
	terminal '< \r' '> ID='
	run -111 snpp-tap -d line -t 2 123 ABC
	assert_output 'snpp-tap: logon: no answer in time'
	terminal "$LOGON"
	run -111 snpp-tap -d line -t 2 123 ABC
	assert_output 'snpp-tap: page: no answer in time'
}

@test "it wakes a slow terminal, and repeats the logon when asked" {
	terminal '< \r\r' '> Welcome\n\rID=\r\n' '~ \ePG1\r' '> \x15\r' \
		'< \ePG1\r' '> ID=' '< \ePG1\r' '> ID=\x06\n\e[p\n' \
		"$ABC" '> ID=7 queued\n\x06' "$LOGOFF"
	run -0 snpp-tap -d line 123 ABC
	played script
}

@test "it dials a modem, and hangs up" {
	terminal '< ATZ\r' '> ATZ\r\r\nOK\r\n' '< ATM0\r' '> \r\nOK\r\n' \
		'< ATDT9,555-0100\r' '> \r\nRINGING\r\n\r\nCONNECT 1200\r\n' \
		"$LOGON" "$ABC" "$SENT" "$LOGOFF" \
		'< +++' '> \r\nOK\r\n' '< ATH0\r' '> \r\nOK\r\n'
	run -0 snpp-tap -d line -i ATM0 -n 9,555-0100 123 ABC
	played script
}

@test "a busy number and a lost carrier are temporary failures" {
	dial=$'< ATZ\\r\n> OK\\r\\n\n< ATDT1\\r'
	terminal "$dial" '> BUSY\r\n' "$dial" '> NO CARRIER\r\n' \
		"$dial" '> CONNECT\r\n' "$LOGON" "$ABC" '> \r\nNO CARRIER\r\n'
	run -111 snpp-tap -d line -n 1 123 ABC
	assert_output 'snpp-tap: ATDT1: the modem says BUSY'
	run -111 snpp-tap -d line -n 1 123 ABC
	assert_output 'snpp-tap: ATDT1: the modem says NO CARRIER'
	run -111 snpp-tap -d line -n 1 123 ABC
	assert_output --partial 'the line dropped'
	played script
}

@test "a modem that rings and rings is stopped" {
	terminal '< ATZ\r' '> OK\r\n' '< ATDT1\r' '< \r'
	run -111 snpp-tap -d line -t 1.5 -n 1 123 ABC
	assert_output 'snpp-tap: ATDT1: no answer from the modem in time'
	played script
}

@test "the password is the same however its file was saved" {
	LINE_END='' scripted_server script <<<"${LOGON/PG1/PG1abc123}
$ABC
$SENT
$LOGOFF"
	echo abc123 >password
	for file in $(as_saved password); do
		run -0 snpp-tap -s "$SERVER" -p "$file" 123 ABC
	done
	played script
}

@test "pages take turns on one line" {
	call=("$LOGON" "$ABC" "$SENT" "$LOGOFF")
	terminal "${call[@]}" "${call[@]}" "${call[@]}"
	run -0 xargs -P3 -n1 snpp-tap -d line 123 <<<'ABC ABC ABC'
	played script
}

@test "over TCP, with parity bits left on and no farewell" {
	LINE_END='' scripted_server script <<-EOF
		< \r
		> \xc9D\xbd
		~ \ePG1\r
		> \x06\x8d\x1b\xdb\xf0\x8d
		$ABC
		$SENT
	EOF
	run -0 snpp-tap -s "$SERVER" 123 ABC
	played script
}

@test "snppd answers its client as the terminal answered" {
	terminal "$LOGON" "$ABC" "$SENT" "$LOGOFF" "$LOGON" "$ABC" '> \x1e\r' "$LOGOFF" \
		"$LOGON" "$ABC" '> \e\x04\r'
	for code in 250 550 554; do
		run -0 --separate-stderr snppd snpp-tap -d line <<<$'PAGE 123\nMESS ABC\nSEND\nQUIT'
		assert_line --index 3 --regexp "^$code "
	done
	played script
}

@test "a terminal that never stops talking is given up on" {
	serve yes
	run -111 capped snpp-tap -s "127.0.0.1:$PORT" -t 0.3 123 ABC
	assert_output --partial 'no answer in time'
}

@test "it is confined while it talks" {
	terminal
	background snpp-tap -d line 123 ABC 2>tap.log
	eventually grep -q '^Seccomp:.2' "/proc/$PID/status"
	assert grep -q '^NoNewPrivs:.1' "/proc/$PID/status"
}

@test "mistakes in usage are named" {
	run -100 snpp-tap 123 ABC
	assert_line 'snpp-tap: give either -d or -s'
	run -100 snpp-tap -d /dev/null 123 ABC
	assert_output 'snpp-tap: /dev/null is not a terminal'
	run -100 snpp-tap -d line -n $'1\rATH' 123 ABC
	run -100 snpp-tap -d line 123 </dev/null
	assert_output 'snpp-tap: the message is empty'
	run -111 snpp-tap -d unplugged 123 ABC
}
