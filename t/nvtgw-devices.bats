#!/usr/bin/env bats
# READER, PRINTER and PUNCH, on plain sockets.

load lib/common
load lib/nvt

# console commands option ...: give them on a console that only prompts.
console() {
	[[ ${HOST-} ]] || PORT='' scripted_host '> ok\r\n' .
	printf %b "$1" | nvtgw -c @ -w ok "$HOST" "${@:2}"
}

# A card reader. Each deck that it gets becomes the file `cards`.
reader() {
	serve sh -c 'cat >part && mv part cards'
}

# reads operands cards [option ...]
reads() {
	rm -f cards
	console "@ READER $1\n" -R "$PORT" "${@:3}"
	eventually holds cards "$2"
}

@test "READER sends a deck as lines, as records or as it is" {
	reader
	printf 'A\n\n[\n' >job.READER
	reads job 'A\n\n[\n'
	reads 'job * EBCDIC 2' '\xc1\x40\x40\x40\xba\x40' -T cp037
	reads 'job EBCDIC' "$(printf '%-80s' A '' '[' | nvtconv -e)"
	reads '\nfrom\nstdin' 'from\nstdin\n'
	console "@ READER $DATA/hercules-ipl.deck BINARY\n" -R "127.0.0.1:$PORT"
	eventually cmp cards "$DATA/hercules-ipl.deck"
}

@test "each READER is a job of its own, and * is the last again" {
	serve sh -c 'cat >>cards; echo end >>cards'
	echo one >job
	console '@ READER job\n@ READER *\n' -R "$PORT"
	eventually sh -c 'sort cards | xargs | grep -x "end end one one"'
}

@test "a deck is read as editors save it" {
	reader
	printf 'é\nb\n' >job
	for file in $(as_saved job | grep -v spaced); do
		reads "$file EBCDIC 1" '\x51\x82' -T cp037
	done
}

@test "a deck with one bad card is not sent at all" {
	reader
	printf 'fine\n%81s\n' x >long
	printf 'fine\né\n' >accent
	: >empty
	for pair in 'long:long:2: 81 columns' 'long EBCDIC:line 2, column 81' \
		'accent:column 1 is not ASCII' 'accent EBCDIC:U+00E9' \
		'long BINARY:not whole cards' 'empty:is empty' '*:no file'; do
		run -100 console "@ READER ${pair%%:*}\n" -R "$PORT"
		assert_output --partial "${pair#*:}"
	done
	run -2 ls part cards
}

@test "a reader that is down, or closes unread, fails the script" {
	echo card >job
	run -111 console '@ READER job\n' -R "$(free_port)"
	serve true
	refused() {
		[[ $(console '@ READER job\n' -R "$PORT" 2>&1) == *'closed without reading'* ]]
	}
	# A busy machine may close it too late to be seen.
	eventually refused
}

@test "PRINTER takes one file a job, and overwrites none" {
	live_host
	printer=$HOST HOST=''
	scripted_host '> ok\r\n' .
	echo old >out.PRINTER
	mkfifo keys
	background nvtgw -c @ -j 0.1 -P "$printer" "$HOST" <>keys >screen 2>&1
	press '@ PRINTER out\n'
	host_says 'first\n\f'
	shows 'wrote out.PRINTER.2, 7 bytes'
	host_says 'second\n'
	shows 'wrote out.PRINTER.3'
	holds out.PRINTER 'old\n'
	holds out.PRINTER.2 'first\n\f'
	holds out.PRINTER.3 'second\n'
}

@test "PUNCH takes cards as text or as they are, to a file or stdout" {
	seq 3000 >numbers
	nvtconv -e -r 80 numbers >deck
	serve cat deck
	console '@ PUNCH a EBCDIC\n' -U "$PORT"
	cmp a.PUNCH numbers
	console '@ PUNCH b deck BINARY\n' -U "$PORT"
	cmp b.deck deck
	console '@ PUNCH EBCDIC\n' -U "$PORT" | sed 1d | cmp - numbers
}

@test "a short card, a strange code or no job at all fails the script" {
	serve printf '\301\377\302'
	run -100 console '@ PUNCH out EBCDIC 2\n' -U "$PORT"
	assert_output --regexp 'the last record has 1 bytes.*record 1, column 2'
	holds out.PUNCH 'A\x1a\nB\n'
	serve true
	run -1 console '@ PRINTER out\n' -P "$PORT"
	assert_output --partial 'no job came'
	run -100 console '@ PRINTER no/such\n' -P "$PORT"
}

@test "a listing that is said to be written is whole" {
	serve seq 100
	printer=$PORT
	scripted_host '> ok\r\n' .
	prepare() {
		rm -f out.PRINTER
		echo '@ PRINTER out' >input
	}
	check() {
		if (($1 == 0)) || grep -q wrote errors; then
			seq 100 | cmp - out.PRINTER
		fi
	}
	each_fault prepare check nvtgw -c @ -w ok -P "$printer" "$HOST"
}
