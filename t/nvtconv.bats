#!/usr/bin/env bats
# nvtconv against RFC 452's Figure 4, iconv and dd.

load lib/common
load lib/nvt

hex() {
	od -An -v -tx1 | xargs
}

# figure_4 column: its codes, as bytes. LF has a test of its own.
figure_4() {
	printf %b "$(awk -v n="$1" 'NR > 1 && $1 != "0A" { printf "\\x%s", $n }' \
		"$DATA/rfc452-codes.tsv")"
}

@test "each row of Figure 4 converts both ways" {
	figure_4 1 >ascii
	figure_4 2 >ebcdic
	assert_equal "$(wc -c <ascii)" 133
	nvtconv -e <ascii | cmp - ebcdic
	nvtconv -a ebcdic | cmp - ascii
}

@test "LF is NL, and EBCDIC's own LF is read as one" {
	assert_equal "$(printf 'A\r\n' | nvtconv -e | hex)" 'c1 0d 15'
	assert_equal "$(printf '\x15\x25' | nvtconv -a | hex)" '0a 0a'
}

@test "the code pages agree with iconv on all 256 codes, but for the newline" {
	printf %b "$(printf '\\x%02x' {0..255})" >codes
	for page in 037 1047; do
		LC_ALL=C tr '\025\045' '\045\025' <codes | iconv -f "IBM$page" -t UTF-8 >theirs
		nvtconv -a -T "cp$page" <codes | cmp - theirs
		nvtconv -e -T "cp$page" <theirs | cmp - codes
	done
}

@test "records are dd's, and come back as lines" {
	seq -f '//STEP%g EXEC PGM=IEFBR14' 20000 >job
	nvtconv -e -r 80 job >deck
	dd conv=ebcdic cbs=80 status=none <job | cmp - deck
	nvtconv -a -r 80 deck | cmp - job
	assert_equal "$(printf '\xc1\x40\x40\x40' | nvtconv -a -k -r 2)" $'A \n  '
	assert_equal "$(printf 'é\n\nab' | nvtconv -e -T cp037 -r 2 | hex)" '51 40 40 40 81 82'
}

@test "what the table lacks is reported with its position" {
	run -100 --separate-stderr nvtconv -e <<<'abé'
	assert_output $'\x81\x82'
	assert_equal "$stderr" 'nvtconv: stdin: byte 3: U+00E9 is not in table rfc452'
	run -100 --separate-stderr nvtconv -e -T cp037 -r 9 <<<$'a\né€'
	assert_equal "$stderr" \
		'nvtconv: stdin: byte 5 (line 2, column 2): U+20AC is not in table cp037'
	{ head -c 300000 /dev/zero && printf '\xff'; } >long
	run -100 --separate-stderr sh -c 'nvtconv -a long >out'
	assert_equal "$stderr" 'nvtconv: long: byte 300001: EBCDIC FF is not in table rfc452'
	assert_equal "$(wc -c <out)" 300000
}

@test "with -s it writes SUB, and says so" {
	run -0 --separate-stderr nvtconv -e -s <<<'aéé'
	assert_output $'\x81\x3f\x3f\x15'
	assert_regex "$stderr" 'byte 2: U\+00E9 .* 2 in all$'
}

@test "what does not fit a record is reported" {
	run -100 --separate-stderr nvtconv -e -r 3 <<<$'abc\nabcd'
	assert_output $'\x81\x82\x83'
	assert_regex "$stderr" 'line 2, column 4.*does not fit a record of 3'
	run -100 --separate-stderr nvtconv -a -r 3 < <(printf '\x81\x82\x83\x84')
	assert_output $'abc\nd'
	assert_regex "$stderr" 'record 2.*has 1 bytes, not 3'
}

@test "a job as editors save it gives the same cards, or the cause" {
	printf 'café\nbar\n' >job
	nvtconv -e -T cp037 -r 80 job >deck
	as_saved job >/dev/null
	for form in bom crlf unended; do
		nvtconv -e -T cp037 -r 80 "job.$form" | cmp - deck
	done
	run -100 nvtconv -e -T cp037 -r 80 job.utf16
	assert_output --partial 'seems to be UTF-16'
	for form in cp1252 utf16be; do
		run -100 --separate-stderr nvtconv -e -T cp037 -r 80 "job.$form"
		assert_regex "$stderr" 'line 1.*0xE9 .*not UTF-8'
	done
}

@test "it streams: output comes at once, and memory stays flat" {
	mkfifo in
	background nvtconv -e <>in >out
	echo A >in
	eventually holds out '\xc1\x15'
	assert_equal "$(head -c 100M /dev/zero | capped nvtconv -e | wc -c)" 104857600
	run -100 capped nvtconv -e -r 80 </dev/zero
	assert_output --partial 'line 1, column 81'
}

@test "wrong usage is 100, and a full disk 111" {
	for options in '' '-e -a' '-e -r 0' '-e -T cp500' '-e missing' '-e a b'; do
		# shellcheck disable=SC2086 # several words
		run -100 nvtconv $options </dev/null
	done
	run -111 sh -c 'echo a | nvtconv -e >/dev/full'
}
