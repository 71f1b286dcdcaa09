#!/usr/bin/env bats
# One-time passwords, token codes, decoys and throttling.

load lib/common
load lib/eap

# challenge name [option ...]: start a login, and receive what follows Identity.
challenge() {
	start eapauth -u users -t 60 -a 1 "${@:2}"
	identify "$1"
}

# attempt name answer verdict
attempt() {
	challenge "$1"
	[[ $TYPE != notification ]] || { respond notification '' && receive; }
	ASKED=$(text)
	respond "$TYPE" "$2"
	receive "$3"
	if [[ $3 == success ]]; then ends 0; else ends 1; fi
}

# race name answer: 20 logins get their challenge, and then all answer at once.
race() {
	local racers=() racer response wins=0 answer
	answer=$(hex "$2")
	for _ in {1..20}; do
		start eapauth -u users -t 60 -a 1 -i "$1"
		racers+=("$TO $FROM $PID")
	done
	for racer in "${!racers[@]}"; do
		read -r TO FROM PID <<<"${racers[racer]}"
		receive request
		racers[racer]+=" $(packet response "$ID" "$TYPE" "$answer")"
	done
	for racer in "${racers[@]}"; do
		read -r TO FROM PID response <<<"$racer"
		unhex "$response" >&"$TO"
	done
	for racer in "${racers[@]}"; do
		read -r TO FROM PID response <<<"$racer"
		if wait "$PID"; then ((++wins)); fi
	done
	assert_equal "$wins" 1
}

@test "each hash is asked in its own form, and answered once" {
	while read -r method form words; do
		enrol "$method" "$method" "$PHRASE" -n 99 -s TeSt
		attempt "$method" "$words" success
		assert_equal "$ASKED" "$form 99 test"
		attempt "$method" "$words" failure
		assert_equal "$ASKED" "$form 98 test"
	done <<-EOF
		skey s/key NOTE OUT IBIS SINK NAVE MODE
		otp-md5 otp-md5 BAIL TUFT BITS GANG CHEF THY
		otp-sha1 otp-sha1 GAFF WAIT SKID GIG SKY EYED
	EOF
}

@test "words or hex are taken in any case and spacing, but not a wrong checksum" {
	for answer in $' bail\tTuft  bits gang chef thy\r\n' '50fe 1962 C496 5880' \
		'hex:50FE1962C4965880' 'word: BAIL TUFT BITS GANG CHEF THY'; do
		rm -rf users
		enrol bob otp-md5 "$PHRASE" -n 99 -s test
		attempt bob 'BAIL TUFT BITS GANG CHEF TIC' failure
		attempt bob "$answer" success
	done
}

@test "a low count brings a Notification, and the chain stops after 0" {
	enrol bob otp-md5 "$PHRASE" -n 20 -s high
	challenge bob
	assert_equal "$TYPE" otp
	exec {TO}>&-
	receive failure
	enrol bob otp-md5 "$PHRASE" -n 1 -s test
	challenge bob
	assert_equal "$TYPE $(text)" "notification One-time passwords are running out: the count is 1. Ask for new ones."
	exec {TO}>&-
	receive failure
	attempt bob 'EASE OIL FUM CURE AWRY AVIS' success
	attempt bob 'INCH SEA ANNE LONG AHEM TOUR' success
	attempt bob 'INCH SEA ANNE LONG AHEM TOUR' failure
	logged reason=exhausted
	run -0 nocpasswd -u users list
	assert_output --partial exhausted
}

@test "of 20 racing logins with one password, exactly one wins" {
	enrol bob otp-md5 "$PHRASE" -n 99 -s test
	race bob 'BAIL TUFT BITS GANG CHEF THY'
}

@test "of 20 racing logins with one token code, exactly one wins" {
	enrol token hotp "$KEY"
	race token 755224
}

@test "a listener cannot finish first, and the lock ends with its login" {
	enrol bob otp-md5 "$PHRASE" -n 99 -s test
	challenge bob
	holder="$TO $FROM $ID"
	attempt bob 'BAIL TUFT BITS GANG CHEF THY' failure
	refute_regex "$ASKED" test
	logged reason=busy
	read -r TO FROM ID <<<"$holder"
	respond otp 'BAIL TUFT BITS GANG CHEF THY'
	receive success

	start eapauth -u users -i bob -t 0.1 -r 0
	receive request otp
	receive failure
	attempt bob "$(nocotp otp-md5 98 test <<<"$PHRASE")" success
}

@test "HOTP looks 10 ahead, and never back" {
	enrol token hotp "$KEY"
	attempt token "$(oathtool -b -c 10 "$KEY")" failure
	assert_equal "$ASKED" 'Token code'
	attempt token '520 489' success
	for code in 520489 755224 '' 4031540; do
		attempt token "$code" failure
	done
	attempt token 403154 success
}

@test "TOTP allows for drift, and takes no code twice or out of order" {
	enrol token totp "$KEY"
	for offset in -90 120; do
		attempt token "$(oathtool -b --totp -N "@$((EPOCHSECONDS + offset))" "$KEY")" failure
	done
	now=$(oathtool -b --totp "$KEY")
	next=$(oathtool -b --totp -N "@$((EPOCHSECONDS + 30))" "$KEY")
	attempt token "$next" success
	attempt token "$next" failure
	attempt token "$now" failure
}

@test "a password is synced before Success, and no fault lets it work twice" {
	enrol bob otp-md5 "$PHRASE" -n 99 -s test
	mv users pristine
	cp -r pristine users
	run -0 converse 'strace -o calls -e trace=write,fdatasync eapauth -u users' \
		'eappeer -m otp-md5 -s bob.secret bob'
	assert_regex "$(grep -A1 ^fdatasync calls | tail -n 1)" '^write\(1, "\\0*3'

	for fault in {pwrite64,fdatasync}:{error=ENOSPC,signal=KILL}; do
		rm -r users
		cp -r pristine users
		run -0 converse "strace -o /dev/null -e inject=$fault eapauth -u users; exit" \
			'eappeer -m otp-md5 -s bob.secret bob'
		assert_output --regexp '^(111|137) 1$'
		run -0 converse 'eapauth -u users' 'eappeer -m otp-md5 -s bob.secret bob'
		assert_output '0 0'
	done
}

@test "a damaged record of what was spent refuses the user" {
	enrol token hotp "$KEY"
	for file in users/spent/*; do
		head -c 20 /dev/zero >"$file"
	done
	run -0 converse 'eapauth -u users' 'eappeer -m hotp -s token.secret token'
	assert_output '111 1'
	logged 'is damaged; give token a new secret'
}

@test "a decoy has the real users' method, and the same challenge each time" {
	enrol bob otp-sha1 "$PHRASE"
	for name in bob nobody someone; do
		attempt $name wrong failure
		assert_regex "$ASKED" '^otp-sha1 [0-9]{1,3} [a-z]{2}[0-9]{6}$'
		first=$ASKED
		enrol "new-$name" otp-sha1 "$PHRASE"
		attempt $name wrong failure
		assert_equal "$ASKED" "$first"
		echo "$ASKED" >>challenges
	done
	assert_equal "$(sort -u challenges | wc -l)" 3
}

@test "failures slow a name down across connections, known or not, and then pass" {
	enrol token hotp "$KEY"
	for name in token nobody; do
		for _ in {1..15}; do
			converse 'eapauth -u users -a 1' "eappeer -m gtc -s <(echo 000000) $name" || : &
			callers+=($!)
		done
	done
	wait "${callers[@]}"
	logged 'user=token method=hotp reason=throttled'
	logged 'user=nobody method=hotp reason=throttled'
	attempt_succeeds() {
		[[ $(converse 'eapauth -u users' 'eappeer -m gtc -s <(echo 755224) token') == '0 0' ]]
	}
	PATIENCE=60 eventually attempt_succeeds
}

@test "where a wrong answer cannot be counted, a right one does not pass" {
	enrol alice md5 s3cret
	assert_equal "$(stat -c %s users/throttle)" 1048576
	for secret in wrong s3cret; do
		run -0 converse 'strace -o /dev/null -e inject=pwrite64:error=ENOSPC eapauth -u users' \
			"eappeer -m md5 -s <(echo $secret) alice"
		assert_output '111 1'
	done
}

@test "adding a user again forgives the failures" {
	enrol token hotp "$KEY"
	attempt token 000000 failure
	run ! cmp -sn 1048576 users/throttle /dev/zero
	enrol token hotp "$KEY"
	cmp -n 1048576 users/throttle /dev/zero
}
