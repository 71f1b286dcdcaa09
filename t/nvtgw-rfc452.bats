#!/usr/bin/env bats
# RFC 452: the keyboard, the codes, the turns, the commands and the hosts.

load lib/common
load lib/nvt

# escapes file column condition: the codes in the rows that awk picks.
escapes() {
	awk -v n="$2" "NR > 1 && $3"' { printf "%s\\x%s", prefix, $n }' \
		prefix="${4-}" "$DATA/rfc452-$1.tsv"
}

# shellcheck disable=SC2016 # awk's fields
@test "each row of Figure 5 is sent, in ASCII and in EBCDIC" {
	keys=$(escapes keys 2 '$1 == "CTL"' %)
	sends "¢$keys%\n" -L -c %
	holds wire "$(escapes keys 4 1)"
	sends "¢$keys%\n" -L -c % EBCDIC
	holds wire "$(escapes keys 5 1)"
	assert_equal "$(wc -c <wire)" 46
}

# shellcheck disable=SC2016 # awk's fields
@test "each character of Figure 4 crosses the wire both ways" {
	ascii=$(escapes codes 1 '$1 !~ /^(8|0A)/')
	ebcdic=$(escapes codes 2 '$1 !~ /^(8|0A)/')
	sends "$ascii§J\n" -o -c § EBCDIC
	holds wire "$ebcdic\x25\x15"
	assert_equal "$(wc -c <wire)" 129
	receives "$ebcdic\x25\x15" -o EBCDIC
	holds screen "$ascii\n\n"
}

@test "a last, lone, doubled or idle control character" {
	sends 'a@\n@\nb@@\n@$@;@0 @ x@c¢\n\n' -c @
	holds wire 'a\r\nb@\r\n@$@;@0 @ x\x03¢\r\n\r\n'
	sends '@ CLOSE\na@\n'
	holds wire '@ CLOSE\r\na@\r\n'
}

@test "the commands send the controls in each code" {
	commands=$(printf '@ %s\\n' BREAK sync ATTN AATN ECHO HIDE-YOUR-INPUT NOECHO)
	sends "$commands@2" -c @ -o
	holds wire '\x81\x80\x81\x80\x81\x80\x84\x85\x83\x82'
	sends "$commands@2" -c @ -o EBCDIC
	holds wire '\x38\x80\x38\x80\x38\x80\x23\x24\x14\x17'
	sends '@ ATTN\n@2@4@5' -c @
	holds wire '\xff\xf3\xff\xf2\xff\xf1\xff\xfd\x01\xff\xfb\x01'
	run -100 sends '@ BREAK\n' -c @ -o -T cp037 EBCDIC
	assert_output --partial 'table cp037 has no Telnet controls'
}

@test "received controls give notices, and no text" {
	notices=$(printf 'nvtgw: %s received\n' 'data mark' break echo)
	run -0 receives 'a\x80\x81\x82\x83\x84\x85b\0\r\x82\n' -o
	assert_output "$notices"
	holds screen 'ab\0\n'
	run -0 receives '\x81\x80\x38\x17\x14\x23\x24\x82\x15' -o EBCDIC
	assert_output "$notices"
	holds screen 'ab\n'
	run -0 receives '\xff\xf2\xff\xf3\xff\xf1\xff\xf4'
	assert_output "${notices/echo/interrupt}"
}

@test "the code and the control character can be changed" {
	sends 'A\n@ EBCDIC\nA\n@ CONTROL #\n# ascii\n@#A\n' -c @ -o
	holds wire 'A\r\n\xc1\x15@\x01\r\n'
}

@test "a character that the code lacks is SUB, with a notice" {
	run -0 sends 'é€\n' -o
	assert_output --partial SUB
	holds wire '\x1a\x1a\r\n'
	sends 'é[\xc2\x9f\n' -T cp037 EBCDIC
	holds wire '\x51\xba\xff\xff\x15'
	receives '\x51\xba\xff\xff\x15' -T cp037 EBCDIC
	holds screen 'é[\xc2\x9f\n'
}

@test "-L asks for the control character, and sends no empty line" {
	run -0 sends ' \nab\n%\na%A\n\n%\n' -L
	assert_equal "$(grep -c '^ENTER CONTROL CHARACTER$' <<<"$output")" 3
	holds wire 'a\x01\r\n\r\n'
	run -100 sends '' -L
	assert_output --partial 'no control character'
}

@test "-L marks output that stops at a CR" {
	receives 'over\r' -L -c %
	holds screen 'over\r\n%\n'
	receives 'over\r' -o -c %
	holds screen 'over\r'
}

@test "ASCII half duplex: a line from the host, or SIGINT, unlocks" {
	live_host
	background nvtgw -o "$HOST" HALFDUP <<<$'one\ntwo\nthree' >screen
	host_heard 'one\r\n'
	host_says 'part'
	shows part
	holds heard 'one\r\n'
	host_says '\r\n'
	host_heard 'one\r\ntwo\r\n'
	kill -INT "$PID"
	host_heard 'one\r\ntwo\r\nthree\r\n'
}

@test "EBCDIC half duplex: the host starts, and a break passes the turn" {
	live_host
	background nvtgw -L -c @ "$HOST" EBCDIC HALFDUP <<<$'A\n\nB' >screen 2>errors
	host_says '\xc8\xc9\x15'
	shows HI
	holds heard ''
	host_says '\x38'
	host_heard '\xc1\x15'
	host_says '\x38'
	host_heard '\xc1\x15\x15'
	holds errors ''
}

@test "a go-ahead unlocks, and so in the end does the time" {
	scripted_host '> hi' '< one\r\n' '> ? \xff\xf9' '< two\r\n'
	run -0 nvtgw "$HOST" HALFDUP <<<$'one\ntwo'
	assert_output 'hi? '
	host_was_content
	run -0 sends 'one\ntwo\n' HALFDUP
	assert_output --partial 'the keyboard is unlocked'
	holds wire 'one\r\ntwo\r\n'
}

@test "HELP lists every command, and CLOSE ends the input" {
	run -0 sends '@ help\n@ CLOSE\nlate\n' -c @
	for name in CONTROL CLOSE QUIT EBCDIC ASCII BREAK SYNC ATTN HIDE-YOUR-INPUT \
		NOECHO ECHO CMS INPUT OUTPUT PURGE READER PRINTER PUNCH HELP; do
		assert_line --regexp "^@ $name "
	done
	holds wire ''
}

@test "a wrong command is reported, never sent, and fails the script" {
	for command in NOPE 'BREAK now' CONTROL 'CONTROL ab' 'INPUT missing' \
		'INPUT *' 'OUTPUT a LOUD' 'OUTPUT no/such' 'READER deck' \
		"$(printf %70000s x)"; do
		run -100 sends "@ $command\nnext\n" -c @
		assert_equal "${#lines[@]}" 1
		holds wire 'next\r\n'
	done
}

@test "CMS runs a program, with no shell, only when allowed" {
	run -100 sends '@ CMS touch made\n' -c @
	assert [ ! -e made ]
	run -0 sends '@ CMS echo "a  b" ;ls >x\n' -c @ -x
	assert_output 'a  b ;ls >x'
	run -1 sends '@ CMS false\n' -c @ -L
}

@test "PURGE drops what has not been shown" {
	cat >typed <<-'END'
		@ CMS sh -c "printf stale >line"
		@ PURGE
		@ CMS sh -c "printf fresh >line"
	END
	run -0 sends "$(<typed)\n" -c @ -x -o
	assert_output fresh
}

@test "INPUT types a file, and after its end starts again" {
	printf 'a@B\nb@\n' >logon.TERMIN
	echo c >logon.other
	sends '@ INPUT logon\n@ INPUT *\n@ INPUT logon other\nd\n' -c @
	holds wire 'a\x02\r\nba\x02\r\nbc\r\nd\r\n'
}

@test "SIGINT stops INPUT at a line, and * goes on from it" {
	live_host
	seq 3 >numbers
	mkfifo keys
	background nvtgw -c @ -o "$HOST" HALFDUP <>keys >screen 2>&1
	press '@ INPUT numbers\n'
	host_heard '1\r\n'
	kill -INT "$PID"
	shows 'the next line is 2'
	press '@ INPUT *\n'
	host_heard '1\r\n2\r\n'
}

@test "SIGINT stops a file that names itself" {
	live_host
	printf '@ CMS touch running\n@ INPUT loop.TERMIN\n' >start
	echo '@ INPUT loop' >loop.TERMIN
	background nvtgw -c @ -xo "$HOST" <<<'@ INPUT start' >screen 2>&1
	eventually test -e running
	eventually sh -c "kill -INT $PID; grep -q interrupted screen"
}

@test "INPUT and a script read files as editors save them" {
	printf 'café\nb\n' >typed
	for file in $(as_saved typed | grep -v spaced); do
		sends "@ INPUT $file\n" -c @
		holds wire 'café\r\nb\r\n'
	done
	scripted_host '> ok\r\n' '< café\r\n' '> ok\r\n' '< b\r\n' '> ok\r\n'
	for file in $(as_saved typed | grep -v spaced); do
		run -0 nvtgw -w ok "$HOST" <"$file"
	done
}

# filed command ...: give them, and then ask the host for two lines and a prompt.
filed() {
	rm -f log.TERMOUT
	run -0 nvtgw -c @ -w '\?$' "$HOST" < <(printf '@ %s\n' "$@" && echo ask)
}

@test "OUTPUT files what its options say, in records" {
	scripted_host '> ?' '< ask\r\n' '> a\r\n\r\n?'
	filed 'OUTPUT log'
	assert_output '?'
	holds log.TERMOUT 'a\n@\n?@\n'
	assert_equal "$(stat -c %a log.TERMOUT)" 600
	filed 'OUTPUT log TERM INOUT' OUTPUT 'OUTPUT *'
	assert_output $'?a\n\n?'
	holds log.TERMOUT 'ask\na\n@\n?@\n'
	filed 'OUTPUT log INPUT'
	assert_output $'?a\n\n?'
	holds log.TERMOUT 'ask\n'
	filed 'OUTPUT log ON NOTERM INOUT NOINPUT'
	holds log.TERMOUT 'a\n@\n?@\n'
	filed 'OUTPUT log' OUTPUT
	assert_output $'?a\n\n?'
	holds log.TERMOUT ''
	filed 'OUTPUT OFF'
	assert_output '?'
}

@test "INPUT sends again what OUTPUT filed, and OUTPUT appends" {
	scripted_host '> ?' '< ask\r\n' '> a\r\n\r\n?'
	echo old >log.TERMOUT
	run -0 nvtgw -c @ -w '\?$' "$HOST" <<<$'@ OUTPUT log\nask'
	sends '@ INPUT log TERMOUT\n' -c @ -L
	holds wire 'old\r\na\r\n\r\n?'
	run -111 nvtgw -c @ -w '\?$' "$HOST" <<<$'@ OUTPUT /dev/full\nask'
}

@test "Figure 1's hosts are called by name or number once they have an address" {
	scripted_host '> \xc8\xc9\x15'
	mkdir -p .config/nocutils
	sed "/^LL /s/ - / $HOST old EBCDIC /" "$ROOT/etc/examples/nvt-hosts" \
		>.config/nocutils/nvt-hosts
	assert_equal "$(grep -vc '^#' .config/nocutils/nvt-hosts)" 20
	for name in LL ll 0A a; do
		run -0 nvtgw "$name" </dev/null
		assert_output HI
	done
	run -0 nvtgw LL ASCII </dev/null
	assert_output $'\x1a\x1a\x15'
	run -100 nvtgw MULTICS </dev/null
	assert_output --regexp 'nvt-hosts:[0-9]+: MULTICS has no address yet'
	run -100 nvtgw 99 </dev/null
	assert_output --partial 'in no hosts file'
}

@test "the hosts file is read as editors save it, and mistakes have a line" {
	scripted_host '> hello'
	printf '%s\n' 'other 0B -' "café - $HOST" "b - 127.0.0.1" >hosts
	for file in $(as_saved hosts); do
		run -0 nvtgw -H "$file" café </dev/null
		assert_output hello
	done
	run -0 nvtgw -H hosts b "$PORT" </dev/null
	for line in 'x 1' 'x 100 -' 'x - - LOUD' 'x - 127.0.0.1:99999'; do
		run -100 nvtgw -H <(cat hosts && echo "$line") café </dev/null
		assert_output --partial ':4: '
	done
}
