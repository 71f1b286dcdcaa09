#!/usr/bin/env bats
# The conversation, with MD5-Challenge. See also eapauth-onetime.bats.

load lib/common
load lib/eap

setup() {
	common_setup
	enrol alice md5 s3cret
}

PEER='eappeer -m md5 -s alice.secret alice'

# So slow a timer that a busy machine sees no retransmission.
authenticate() {
	start eapauth -u users -t 60 "$@"
}

@test "Identity, challenge and Success, each with the right Identifier" {
	authenticate -n srv
	receive request identity
	first=$ID
	respond identity alice
	receive request md5
	assert_equal "$ID" $(((first + 1) % 256))
	assert_regex "$BODY" "^10.{32}$(hex srv)$"
	send "$(md5_response s3cret)"
	receive success
	assert_equal "$PACKET" "$(packet success $((first + 1)))"
	ends 0
	assert_equal "$(<eap.log)" 'eapauth: success user=alice method=md5 discards=0'
}

@test "a mistyped name or secret may be tried again three times" {
	authenticate
	for name in alcie '' alice; do
		identify "$name"
		send "$(md5_response wrong)"
	done
	identify alice
	send "$(md5_response s3cret)"
	receive success
	run -0 converse 'eapauth -u users' 'eappeer -m md5 -s <(echo wrong) alice'
	assert_output '1 1'
	assert_equal "$(grep -c 'user=alice method=md5 reason=wrong-answer' eap.log)" 5
	run -1 grep -e s3cret -e 'wrong ' eap.log
}

@test "a presumed identity is not asked for" {
	authenticate -i alice
	receive request md5
	send "$(md5_response s3cret)"
	receive success
}

@test "a Request is sent 10 more times, unchanged, and then Failure" {
	start eapauth -u users -i alice -t 0.02
	receive request md5
	request=$PACKET id=$ID
	assert_equal "$(take 4096)" "$(printf "$request%.0s" {1..10})$(packet failure "$id")"
	ends 1
	logged reason=timeout
}

@test "the timer is 6 seconds unless told otherwise" {
	start strace -o calls -e trace=/poll eapauth -u users
	receive request identity
	eventually grep -qE '1, (6000|[45][0-9]{3}|\{tv_sec=[456],)' calls
}

@test "challenges never repeat, and an old answer is no good" {
	authenticate -i alice -a 3
	receive request md5
	old=$BODY answer=$(chap "$ID" s3cret "${BODY:2:32}")
	authenticate -i alice -a 1
	receive request md5
	assert_not_equal "$BODY" "$old"
	send "$(packet response "$ID" md5 "10$answer")"
	receive failure
}

@test "without randomness it sends no challenge" {
	run --separate-stderr timeout 20 strace -o /dev/null -e inject=getrandom:error=EIO \
		eapauth -u users -i alice </dev/null
	assert_failure 111
	refute_output
}

@test "one verdict for one challenge: the right answer comes too late" {
	authenticate -i alice -a 2
	receive request md5
	send "$(md5_response wrong)" "$(md5_response s3cret)"
	receive request md5
	send "$(md5_response wrong)"
	receive failure
	logged 'discard reason=wrong-id'
}

@test "a Nak never selects another method" {
	enrol bob otp-md5 "$PHRASE"
	for nak in alice:05 alice:06 alice:00 alice:04 bob:04 bob:0406; do
		authenticate
		identify "${nak%:*}"
		send "$(packet response "$ID" nak "${nak#*:}")"
		receive failure
		ends 1
	done
}

@test "only the Identity chooses the secret, never the Name" {
	enrol bob md5 other
	authenticate -a 1
	identify bob
	send "$(md5_response s3cret alice)"
	receive failure
	authenticate
	identify alice
	send "$(md5_response s3cret "$(printf %04000d 0)")"
	receive success
}

@test "what is not the awaited Response is discarded, counted and logged" {
	authenticate
	receive request identity
	send "$(packet response "$ID" nak 04)" "$(packet success "$ID")"
	respond identity alice
	respond identity alice
	receive request md5
	right=$(chap "$ID" s3cret "${BODY:2:32}")
	send "$(packet response $((ID + 1)) md5 "10$right")" \
		"$(packet response "$ID" gtc "$(hex s3cret)")" \
		"$(packet response "$ID" identity "$(hex bob)")" \
		"$(packet response "$ID" notification)" \
		"$PACKET" "$(packet 9 "$ID" 1 00)" "$(packet response "$ID")" \
		"$(packet response "$ID" md5)" \
		"$(packet response "$ID" md5 "00$right")" \
		"$(packet response "$ID" md5 "FF$right")" \
		"$(packet response "$ID" md5 "10${right:2}")" \
		"$(packet response "$ID" md5 "10$right$(printf %010000d 0)")" \
		02010003 "$(md5_response s3cret)"
	receive success
	ends 0
	logged 'discards=16'
	assert_equal "$(grep -c 'discard reason' eap.log)" 10
	run -1 grep s3cret eap.log
}

@test "padding is ignored, and bytes may come one at a time" {
	authenticate
	receive request identity
	send "$(packet response "$ID" identity "$(hex alice)00")" 0000000000
	receive request md5
	unhex FFFFFF "$(md5_response s3cret)" | dd bs=1 status=none >&"$TO"
	receive success
	ends 0
	logged discards=0
}

@test "a packet that stops short does not swallow the next" {
	authenticate -i alice
	receive request md5
	send 0201004004
	eventually logged reason=truncated
	send "$(md5_response s3cret)"
	receive success
}

@test "an unknown user, or one with a password, meets the same conversation" {
	enrol carol password s3cret
	nocpasswd -u users add guest none
	for name in alice nobody carol guest; do
		authenticate -a 2 -n srv
		for _ in 1 2; do
			identify $name
			assert_regex "$PACKET" "^01..00190410.{32}$(hex srv)$"
			send "$(md5_response "$([[ $name == alice ]] || echo s3cret)")"
		done
		receive failure
		ends 1
	done
	logged 'user=nobody method=md5 reason=unknown-user'
	logged 'user=carol method=md5 reason=wrong-method'
}

@test "an identity is only text: NULs, newlines, paths and great length" {
	long=$(printf %0253d 0)
	nocpasswd -u users add "$long" md5 <<<s3cret
	for name in "$(hex alice)0078" "$(hex $'x\neapauth: success\e[2J%n')" \
		"$(hex ../users/alice)" "$(hex "${long}0")"; do
		authenticate -a 1
		receive request identity
		send "$(packet response "$ID" identity "$name")"
		receive request md5
		send "$(md5_response s3cret)"
		receive failure
	done
	logged 'user="x\neapauth: success\x1b[2J%n"'
	run -1 grep '^eapauth: success' eap.log
}

@test "a user removed after the challenge is refused" {
	authenticate -a 1
	identify alice
	nocpasswd -u users del alice
	send "$(md5_response s3cret)"
	receive failure
	logged reason=changed
}

@test "endless input, and a peer that never reads, end in a refusal" {
	run -1 capped eapauth -u users </dev/zero
	run -1 capped eapauth -u users </dev/urandom
	naks=$(printf '02%02X00060304' {0..255})
	run -1 capped eapauth -u users < <(while unhex "$naks"; do :; done 2>/dev/null)
	assert_output --partial reason=flood
	mkfifo full
	exec {full}<>full
	dd if=/dev/zero of=full oflag=nonblock 2>/dev/null || :
	run -1 capped sh -c 'eapauth -u users -t 0.1 </dev/null >full'
	assert_output --partial reason=stalled
	exec {full}>&-
}

@test "a trickle does not put the deadline off" {
	run -1 capped eapauth -u users -t 0.1 -r 2 < <(
		unhex 02010FFF
		while printf x; do sleep 0.1; done 2>/dev/null
	)
	assert_output --partial reason=timeout
}

@test "the program gets the identity and the rest of the line, unconfined" {
	echo 'outside the store' >outside
	# shellcheck disable=SC2016 # the program expands it
	authenticate sh -c 'echo "$EAP_IDENTITY"; cat outside; head -c 4; exit 7'
	identify alice
	send "$(md5_response s3cret)" "$(hex more)"
	receive success
	assert_equal "$(unhex "$(take 100)")" $'alice\noutside the store\nmore'
	ends 7
}

@test "the program does not run after Failure, and a missing one is reported" {
	run -0 converse 'eapauth -u users touch ran' 'eappeer -m md5 -s alice.secret bob'
	assert_output '1 1'
	assert [ ! -e ran ]
	run -0 converse 'eapauth -u users ./absent' "$PEER"
	assert_output '111 0'
	logged 'cannot run ./absent'
}

@test "the identity goes to the descriptor that the caller names" {
	run -0 converse 'EAP_IDENTITY_FD=7 eapauth -u users 7>accepted' "$PEER"
	assert_equal "$(<accepted)" alice
	EAP_IDENTITY_FD=77 run -100 eapauth -u users
}

@test "it works on a socket, and logs the caller" {
	serve eapauth -u users
	run -0 converse "socat - TCP:127.0.0.1:$PORT" "$PEER"
	assert_output '0 0'
	eventually logged 'success user=alice method=md5 discards=0 peer=127.0.0.1'
}

@test "no log line reaches a socket or terminal that is stderr too" {
	for kind in stderr pty,stderr,setsid; do
		start socat - "EXEC:eapauth -u users -t 60,$kind"
		identify alice
		send "$(packet success 3)" 0000 "$(packet 9 13 17 0A0D0304137F)" "$(md5_response s3cret)"
		receive success
		assert_equal "$(take 1)" ''
	done
}

@test "it is confined before it reads, and a link out of the store fails" {
	authenticate
	receive request identity
	is_confined "$PID"
	mv users/users.cdb outside
	cp outside copy
	ln -s ../copy users/users.cdb
	respond identity alice
	receive failure
	ends 111
	logged 'cannot read users/users.cdb: Permission denied'
}

@test "an empty folder lets no one in, and a missing one is an error" {
	mkdir empty
	run -0 converse 'eapauth -u empty' "$PEER"
	assert_output '1 1'
	run -100 eapauth -u absent
	assert_output 'eapauth: absent is not a user store; nocpasswd add makes one'
}
