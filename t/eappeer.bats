#!/usr/bin/env bats

load lib/common
load lib/eap

CHALLENGE=000102030405060708090A0B0C0D0E0F

# peer method secret [option ...]
peer() {
	install -m 600 <(echo "$2") secret
	start eappeer -m "$1" -s secret "${@:3}" alice
}

# ask id type text: send a Request, and receive the Response.
ask() {
	send "$(packet request "$1" "$2" "$(hex "$3")")"
	receive response
	assert_equal "$ID" "$1"
}

# ask_md5 id challenge: and check the answer, which must carry the Name.
ask_md5() {
	send "$(packet request "$1" md5 "$(printf %02X $((${#2} / 2)))$2$(hex srv)")"
	receive response md5
	assert_equal "$BODY" "10$(chap "$1" s3cret "$2")$(hex alice)"
}

# on_terminal option ...: like `peer`, but with a person for a secret.
# shellcheck disable=SC2034 # receive reads FROM
on_terminal() {
	mkfifo to from
	at_terminal "eappeer $* alice <to >from 2>eap.log"
	exec {TO}>to {FROM}<from
}

@test "every method gets in at eapauth, twice where time allows" {
	while read -r method secret; do
		enrol "$method" "$method" "$secret"
		for flag in '' -x; do
			[[ $method$flag != totp-x ]] || continue
			run -0 converse 'eapauth -u users -a 1' "eappeer $flag -m $method -s $method.secret $method"
			assert_output '0 0'
		done
	done <<-EOF
		md5 s3cret
		skey $PHRASE
		otp-md5 $PHRASE
		otp-sha1 $PHRASE
		hotp $KEY
		totp $KEY
	EOF
}

@test "it answers pppd's recorded Requests as pppd did" {
	peer md5 s3cret
	send 01c30009014e616d65 01c4001c041385c92b7eaa0c123a33362dbec7494ba3ee652a737276 03c50004
	assert_equal "$(take 100)" \
		02C3000A01616C69636502C4001B0410A14606E3B12B253B417229C136B2C570616C696365
	ends 0
	peer md5 s3cret
	send 01850009014e616d65 0186001b04129e14c30e3af51d36eea09b62b5169e0865e9737276 04870004
	take 100
	ends 1
	logged reason=refused
}

@test "Success counts only after the method, and for its Identifier" {
	peer md5 s3cret
	send "$(packet success 0)"
	ask 1 identity ''
	send "$(packet success 1)"
	ask 2 notification hello
	send "$(packet success 2)"
	ask 3 gtc Password
	send "$(packet success 3)"
	ask_md5 4 $CHALLENGE
	send "$(packet success 3)" "$(packet success 7)" "$(packet failure 7)"
	ask 5 identity again
	send "$(packet success 5)"
	ask_md5 255 $CHALLENGE
	send "$(packet success 1)" "$(packet failure 1)"
	ends 0
	logged discards=8
	assert_equal "$(grep -c reason=early-success eap.log)" 5
}

@test "a hang-up or silence after the answer is no Success" {
	peer md5 s3cret
	ask_md5 1 $CHALLENGE
	exec {TO}>&-
	ends 1
	peer md5 s3cret -t 0.1
	ends 1
	logged reason=timeout
}

@test "a duplicate gets the same Response, and a changed challenge a new one" {
	peer hotp "$KEY"
	for _ in 1 2; do
		ask 1 gtc code
		assert_equal "$(text)" 755224
	done
	ask 2 gtc code
	assert_equal "$(text)" 287082
	peer md5 s3cret
	ask_md5 7 $CHALLENGE
	ask_md5 7 "$(printf %0510d 0)"
}

@test "one call draws out two HOTP codes at most" {
	peer hotp "$KEY"
	for wanted in gtc gtc nak nak; do
		ask $((++id)) gtc code
		assert_equal "$TYPE" $wanted
	done
	peer hotp "$KEY"
	ask 1 gtc code
	assert_equal "$(text)" 359152
}

@test "another method gets a Nak and never the secret, but only five times" {
	peer md5 s3cret
	for other in gtc otp 13 99 254; do
		ask $((++id)) "$other" 'otp-md5 99 test'
		assert_equal "$TYPE $BODY" "nak 04"
	done
	send "$(packet request 1 gtc 78)"
	ends 1
	peer otp-sha1 "$PHRASE"
	ask 1 gtc 'Pass phrase'
	assert_equal "$TYPE $BODY" "nak 05"
	ask 2 otp 's/key 99 test'
	assert_equal "$TYPE $BODY" "nak 00"
}

@test "a Failure is put down to the last Response" {
	for case in md5:refused gtc:no-common-method; do
		peer md5 s3cret
		ask 1 otp 'otp-md5 99 test'
		send "$(packet request 2 "${case%:*}" 0101)" "$(packet failure 2)"
		receive response
		ends 1
		assert_regex "$(tail -n 1 eap.log)" "reason=${case#*:} "
	done
	enrol bob skey "$PHRASE" -n 4
	run -0 converse 'eapauth -u users' 'eappeer -m skey -s bob.secret bob'
	logged 'failure user=bob reason=declined'
}

@test "malformed Requests, a Request for Nak, and a reflected Response are ignored" {
	peer md5 s3cret
	send "$(packet request 1)" "$(packet request 1 nak 04)" "$(packet request 1 md5)" \
		"$(packet request 1 md5 "00$CHALLENGE")" "$(packet request 1 md5 "11$CHALLENGE")" \
		"$(packet request 1 md5 "FF$CHALLENGE")" "$(packet response 1 md5 "10$CHALLENGE")" 000000
	send "$(packet request 2 md5 "10$CHALLENGE$(printf %06000d 0)")" "$(packet success 2)"
	receive response md5
	assert_equal "$ID" 2
	ends 0
	logged discards=7
}

@test "a challenge reflected to our own peer is no good with separate secrets" {
	enrol alice md5 theirs
	echo ours >secret
	run -0 converse 'eapauth -u users' 'eappeer -m md5 -s secret alice'
	assert_output '1 1'
}

@test "a Notification is acknowledged and logged harmlessly, but not for ever" {
	peer md5 s3cret
	ask 1 notification $'count low\n\e[2J'
	assert_equal "$PACKET" 0201000502
	eventually logged 'notification text="count low\n\x1b[2J"'
	two=$(packet request 1 notification 78)$(packet request 2 notification 78)
	run -1 capped eappeer -m md5 -s secret alice < <(while unhex "$two"; do :; done 2>/dev/null)
	assert_output --partial reason=too-many-requests
	run -1 capped eappeer -m md5 -s secret alice </dev/zero
	assert_output --partial reason=flood
}

@test "both forms of type 5 are answered, with or without an ending" {
	peer skey "$PHRASE"
	for challenge in 's/key 99 TeSt' $'s/key 99 test\n' '99 test ' 'otp-md4 99 test ext'; do
		ask $((++id)) otp "$challenge"
		assert_equal "$(text)" 'NOTE OUT IBIS SINK NAVE MODE'
	done
	peer otp-sha1 "$PHRASE" -x
	send "$(packet request 1 otp "$(hex 'otp-sha1 99 test')00")"
	receive response otp
	assert_equal "$(text)" 87FEC7768B73CCF9
}

@test "a count that is tiny, huge or has dropped far is declined" {
	peer otp-md5 "$PHRASE"
	ask 1 otp 'otp-md5 99 test'
	peer otp-md5 "$PHRASE"
	for challenge in '88 TEST' '4 fresh' '10000 fresh'; do
		ask $((++id)) otp "otp-md5 $challenge"
		assert_equal "$TYPE" nak
	done
	ask 4 otp 'otp-md5 89 test'
	assert_equal "$TYPE" otp
	ask 5 otp 'otp-md5 50 other'
	ask 6 otp 'otp-md5 80 test'
	assert_equal "$TYPE" nak
	logged 'the count fell by more than 10'
	peer otp-md5 "$PHRASE" -f 0 -c other.state
	ask 1 otp 'otp-md5 0 test'
	assert_equal "$(text)" 'INCH SEA ANNE LONG AHEM TOUR'
}

@test "a state file of version 1 opens whole, and another is refused" {
	cp "$DATA/auth/eappeer-v1.state" secret.state
	peer hotp "$KEY"
	ask 1 gtc code
	assert_equal "$(text)" 969429
	peer otp-md5 "$PHRASE"
	ask 1 otp 'otp-md5 50 test'
	assert_equal "$TYPE" nak
	sed -i 1s/1/2/ secret.state
	run -100 eappeer -m otp-md5 -s secret alice
	assert_output --partial 'not an eappeer-state file of version 1'
}

@test "no fault at a write lets a code be sent twice" {
	echo "$KEY" >secret
	unhex "$(packet request 1 gtc 78)" "$(packet success 1)" >input
	# shellcheck disable=SC2317 # each_fault calls these
	prepare() { rm -f secret.state; }
	# shellcheck disable=SC2317
	check() {
		eappeer -m hotp -s secret alice <input >again 2>errors
		run ! cmp -s output again
	}
	each_fault prepare check eappeer -m hotp -s secret alice
}

@test "a secret file is the same however it was saved" {
	enrol alice md5 'Grüße aus Köln'
	for copy in $(as_saved alice.secret); do
		run -0 converse 'eapauth -u users' "eappeer -m md5 -s $copy alice"
		assert_output '0 0'
	done
}

@test "a person is asked without echo, and duplicates are dropped meanwhile" {
	on_terminal -m otp-md5
	request=$(packet request 1 otp "$(hex 'otp-md5 99 test')")
	send "$request" "$request" "$request"
	type_after 'Pass phrase or password for otp-md5 99 test:' "$PHRASE"
	receive response otp
	assert_equal "$(text)" 'BAIL TUFT BITS GANG CHEF THY'
	send "$(packet request 2 otp "$(hex 'otp-md5 98 test')")"
	type_after '98 test:' 'inch sea anne long ahem tour'
	receive response otp
	assert_equal "$(text)" 'INCH SEA ANNE LONG AHEM TOUR'
	send "$(packet success 2)"
	ends 0
	logged discards=2
	run -1 grep -e "$PHRASE" -e inch screen.log
}

@test "a person types the secret once for pppd's retransmissions, and anew after a mistake" {
	on_terminal -m md5
	send "$(packet request 1 md5 0101)" "$(packet request 1 md5 0102)"
	type_after Secret: s3cret
	receive response md5
	assert_equal "${BODY:2:32}" "$(chap 1 s3cret 02)"
	send "$(packet request 2 md5 0103)"
	eventually awk '/Secret:/ { n++ } END { exit n < 2 }' screen.log
	type_after Secret: other
	receive response md5
	assert_equal "${BODY:2:32}" "$(chap 2 other 03)"
}

@test "a prompt is made harmless, and ends when the line hangs up" {
	on_terminal -m totp
	send "$(packet request 1 gtc "$(hex $'\e[2JCode')")"
	eventually grep -qF 'The far end asks: \x1b[2JCode' screen.log
	exec {TO}>&-
	ends 1
}

@test "it is confined before it reads" {
	peer md5 s3cret
	ask 1 identity ''
	is_confined "$PID"
	run -1 grep '^Uid:.0' "/proc/$PID/status"
}

@test "wrong usage is explained" {
	echo 'not base32!' >secret
	run -100 eappeer -m password -s secret alice
	assert_output --partial 'use md5, skey'
	run -100 eappeer -m totp -s secret alice
	assert_output --partial 'secret: the key is not base32'
	run -100 eappeer -m md5 -s /dev/null alice
	assert_output --partial 'holds no secret'
	run -100 setsid -w eappeer -m md5 alice
	assert_output --partial 'no terminal to ask on; give -s'
}
