#!/usr/bin/env bats

load lib/common
load lib/eap

@test "all 27 vectors of RFC 2289, in words and in hex" {
	while IFS=$'\t' read -r hash secret seed count hex words; do
		assert_equal "$(nocotp "otp-$hash" "$count" "$seed" <<<"$secret")" "$words"
		assert_equal "$(nocotp -x "otp-$hash $count $seed" <<<"$secret")" "$hex"
		((++vectors))
	done <"$DATA/auth/rfc2289-vectors.tsv"
	assert_equal "$vectors" 27
}

@test "the draft's s/key form, and a bare count, mean MD4" {
	for challenge in 's/key 99 TeSt' '99 test' 'S/KEY 99 test ext '; do
		run -0 nocotp "$challenge" <<<"$PHRASE"
		assert_output 'NOTE OUT IBIS SINK NAVE MODE'
	done
}

@test "a list runs down from the count, and stops at 0" {
	run -0 nocotp -n 5 otp-md5 1 test <<<"$PHRASE"
	assert_output $'1\tEASE OIL FUM CURE AWRY AVIS\n0\tINCH SEA ANNE LONG AHEM TOUR'
	run -0 nocotp -n 3 otp-md5 101 test <<<"$PHRASE"
	assert_line --index 2 $'99\tBAIL TUFT BITS GANG CHEF THY'
	assert_equal "${#lines[@]}" 3
}

@test "a wrong challenge is explained" {
	run -100 nocotp otp-sha256 99 test
	assert_output --partial 'does not start with s/key'
	run -100 nocotp otp-md5 10000 test
	assert_output --partial 'the count is not'
	run -100 nocotp otp-md5 99 seventeenletterss
	assert_output --partial 'the seed is not'
	run -100 nocotp otp-md5 99 test </dev/null
	assert_output --partial 'the pass phrase is empty'
}

@test "the pass phrase is the same however it was saved" {
	echo 'Grüße aus Köln' >phrase
	for copy in $(as_saved phrase); do
		assert_equal "$(nocotp 9 test <"$copy")" "$(nocotp 9 test <phrase)"
	done
}

@test "on a terminal it asks, without echo, and cannot be suspended into echoing" {
	at_terminal 'tty >terminal; nocotp otp-md5 99 test'
	eventually grep -q 'Pass phrase:' screen.log
	assert_regex "$(stty -aF "$(<terminal)")" 'susp = <undef>'
	type_after 'Pass phrase:' "$PHRASE"
	wait "$PID"
	run -0 cat screen.log
	assert_output --partial 'BAIL TUFT BITS GANG CHEF THY'
	refute_output --partial "$PHRASE"
}
