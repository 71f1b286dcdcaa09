#!/usr/bin/env bats
# nvtgw with inetutils' and busybox's Telnet programs, and with Hercules.

load ../lib/common
load ../lib/nvt

# telnetd inetutils|busybox: serve a shell behind a login. Sets $HOST.
telnetd() {
	cat >login <<-'END'
		#!/bin/sh
		printf 'login: ' && read -r name
		stty -echo && printf 'Password: ' && read -r word && stty echo && echo
		[ "$name $word" = 'ann s3cret' ] && exec env --default-signal PS1='box> ' dash -i
		echo 'Login incorrect' && exec "$0"
	END
	chmod +x login
	echo s3cret >secret
	if [[ $1 == busybox ]]; then
		serve "${unpacked[@]}" busybox telnetd -i -f /dev/null -l "$PWD/login"
	else
		serve "${unpacked[@]}" telnetd -h -E "$PWD/login"
	fi
	HOST=127.0.0.1:$PORT
}

script() {
	nvtgw -c @ -l ann -p secret -w '^box> $' "$HOST" "$@"
}

@test "a script logs in to each telnetd, and gets every reply" {
	for server in inetutils busybox; do
		telnetd "$server"
		run -0 script <<-'END'
			sleep 0.5; echo $((6 * 7)) é
			echo a@Bb | od -An -tx1
			seq 5000
		END
		assert_line '42 é'
		assert_line ' 61 02 62 0a'
		refute_output --partial s3cret
		# Where its buffer ends, inetutils may send CR NUL LF.
		tr -d '\r' <<<"$output" | grep -xE '[0-9]+' | cmp - <(seq 5000)
		run -0 script <<<exit
		echo wrong >secret
		run -1 script <<<id
		assert_output --partial 'refused the login'
	done
}

@test "a shell outlives QUIT" {
	for server in inetutils busybox; do
		telnetd "$server"
		run -0 script <<<$'kept=here\n@ QUIT'
		# shellcheck disable=SC2016 # the far shell expands it
		run -0 script RESUME <<<'echo still $kept'
		assert_line 'still here'
	done
}

@test "at a terminal, inetutils telnetd learns its type and size, and gets ^C" {
	telnetd inetutils
	on_terminal nvtgw -c @ "$HOST"
	shows login:
	press 'ann\r'
	shows Password:
	press 's3cret\r'
	shows 'box> '
	# shellcheck disable=SC2016 # the far shell expands it
	press 'echo $TERM $(stty size)\r'
	shows 'vt220 30 100'
	press 'sh -c "echo a\\sleep; exec sleep 100"\r'
	shows asleep
	press '\x03'
	shows '^C'
	press 'exit 0\r'
	ends_with 0
	run -1 grep s3cret screen
}

@test "each client reaches an old EBCDIC host through the gateway" {
	live_host
	serve nvtgw -o "$HOST" EBCDIC
	for client in inetutils-telnet 'busybox telnet'; do
		: >heard
		# shellcheck disable=SC2086 # two words
		on_terminal "${unpacked[@]}" $client 127.0.0.1 "$PORT"
		host_says '\xd5\xc1\xd4\xc5\x7a'
		shows NAME:
		press 'ann\r'
		host_heard '\x81\x95\x95\x15'
		host_says '\x24\xd7\xe6\x7a'
		shows PW:
		eventually has_mode -echo
		press 'zq\r'
		host_heard '\x81\x95\x95\x15\xa9\x98\x15'
		host_says '\x14\xd6\xd2\x15'
		shows OK
		eventually has_mode echo
		run -1 grep zq screen
		kill "$(<pid)"
		eventually sh -c "! ss -Htn 'sport = ${HOST#*:}' | grep ."
	done
}

@test "the inetutils client works a real shell through the gateway" {
	telnetd inetutils
	serve nvtgw -l ann -p secret "$HOST"
	on_terminal "${unpacked[@]}" inetutils-telnet 127.0.0.1 "$PORT"
	shows 'box> '
	eventually has_mode -icanon
	# shellcheck disable=SC2016 # the far shell expands it
	press 'echo is $((6 * 7))\r'
	shows 'is 42'
	press 'exit\r'
	shows 'Connection closed'
}

# The deck says HELLO, reads a console line and a card, and prints both.
@test "Hercules boots from READER, talks on its console, and prints" {
	console=$(free_port) boot=$(free_port) reader=$(free_port) printer=$(free_port)
	cat >machine <<-END
		CPUSERIAL 000611
		CPUMODEL 3033
		MAINSIZE 2
		NUMCPU 1
		ARCHMODE S/370
		CNSLPORT 127.0.0.1:$console
		0009 3215
		000A 3505 127.0.0.1:$boot sockdev ebcdic eof
		000C 3505 127.0.0.1:$reader sockdev ascii trunc eof
		000D 3525 punched ebcdic
		000E 1403 127.0.0.1:$printer sockdev
	END
	mkfifo panel keys
	modules=$UNPACKED/usr/lib/hercules
	background "${unpacked[@]}" LD_LIBRARY_PATH="$modules" HERCULES_LIB="$modules" \
		HERCULES_RC=panel hercules -d -f machine </dev/null >hercules.log 2>&1
	for device in "$console" "$boot" "$reader" "$printer"; do
		eventually listening "$device"
	done
	echo 'A CARD' >job.READER
	mkfifo idle
	run -0 nvtgw -c @ -t 1 -R "127.0.0.1:$boot" 6<>idle 7>/dev/null \
		<<<"@ READER $DATA/hercules-ipl.deck BINARY"

	background nvtgw -c @ -R "$reader" -P "$printer" 127.0.0.1 "$console" <>keys >screen 2>&1
	press '@ PRINTER job\n@ READER job\n'
	shows 'READER: sent 7 bytes'
	press '@ READER *\n'
	shows 'closed without reading the deck'
	feed panel 'ipl 00a\n'
	shows HELLO
	shows 'Enter input'
	press 'FROM THE CONSOLE\n'
	shows 'A CARD'
	shows 'wrote job.PRINTER'
	assert_regex "$(cat job.PRINTER*)" 'FROM THE CONSOLE.*A CARD'
	assert_equal "$(nvtconv -a -r 80 punched)" 'A CARD'
}
