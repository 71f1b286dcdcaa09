#!/usr/bin/env bats
# Against eapauth behind t/tools/radius_adapter.c. Real servers are in interop/.

load lib/common
load lib/eap

setup() {
	common_setup
	enrol alice md5 s3cret
}

BACK_END=(eapauth -u users -t 60 -a 1)

# relay 'arguments' [name [method]]: sets $output to the two exit statuses.
relay() {
	run -0 converse "eapradius -s radius.secret $1" \
		"eappeer -m ${3:-md5} -s ${2:-alice}.secret ${2:-alice}"
}

@test "the server's verdict is passed on, over several rounds" {
	enrol bob otp-md5 "$PHRASE" -n 10
	adapter "${BACK_END[@]}"
	relay "-S $SERVER"
	assert_output '0 0'
	relay "-S $SERVER" bob otp-md5
	assert_output '0 0'
	logged 'eappeer: notification'
	relay "-S $SERVER -i alice"
	assert_output '0 0'
	echo wrong >alice.secret
	relay "-S $SERVER -S $SERVER"
	assert_output '1 1'
	logged 'eapradius: failure user=alice reason=refused'
}

@test "any method's long packets are split and joined" {
	long=$(head -c 3000 /dev/urandom | basenc --base16 -w0)
	unhex "$(packet request 1 13 "$long")" >long-request
	unhex "$(packet success 1)" >verdict
	# shellcheck disable=SC2016 # the inner shell expands it
	adapter sh -c 'head -c 2 /dev/urandom; printf "\0\4"; head -c 10 >/dev/null
		cat long-request; head -c 3005 >long-response; cat verdict'
	start eapradius -s radius.secret -S "$SERVER" -t 60
	identify alice
	assert_equal "$TYPE $BODY" "13 $long"
	send "$(packet response 2 13 00)" "$(packet response 1 13 "$long")"
	receive success
	ends 0
	cmp long-response <(unhex "$(packet response 1 13 "$long")")
	logged discards=1
}

@test "a Response too long for RADIUS is a Failure" {
	adapter "${BACK_END[@]}"
	start eapradius -s radius.secret -S "$SERVER" -t 60
	identify alice
	send "$(packet response "$ID" md5 "$(printf %08180d 0)")"
	receive failure
	logged reason=response-too-long
}

@test "a reply without both signatures right is discarded" {
	for case in unsigned:no-message-authenticator bad-mac:wrong-signature \
		bad-authenticator:wrong-signature; do
		adapter -f "${case%:*}" "${BACK_END[@]}"
		relay "-S $SERVER -T 0.2 -R 5"
		assert_output '111 1'
		logged "discard server=$SERVER reason=${case#*:}"
	done
}

@test "a RADIUS code and an EAP result that disagree let no one in" {
	adapter -f rejecting "${BACK_END[@]}"
	relay "-S $SERVER"
	assert_output '1 1'
	echo wrong >alice.secret
	adapter -f accepting "${BACK_END[@]}"
	relay "-S $SERVER"
	assert_output '1 1'
	logged reason=accept-without-success
}

@test "a lost reply brings the same request again" {
	adapter -f lossy "${BACK_END[@]}"
	relay "-S $SERVER -T 0.1 -R 200"
	assert_output '0 0'
	assert_equal "$(grep -c new=1 adapter.log)" 2
}

@test "the next server takes over from a closed, silent or dying one" {
	echo 'another secret' >other.secret
	adapter -f dying "${BACK_END[@]}"
	dying=$SERVER
	adapter "${BACK_END[@]}"
	closed=127.0.0.1:$(free_port)
	relay "-T 1 -S $closed -S $dying -s other.secret -S $SERVER -s radius.secret -S $SERVER"
	assert_output '0 0'
	logged "server-down server=$closed cause=unreachable"
	logged "server-down server=$dying"
	logged "server-down server=$SERVER cause=\"no reply; is the secret right?\""
	run -1 grep 'shared secret' eap.log
}

@test "each address of a server's name is tried" {
	unshare -m true || skip 'needs the privilege to make a mount namespace'
	adapter "${BACK_END[@]}"
	printf '%s radius\n' ::1 127.0.0.1 >hosts
	run -0 converse "unshare -m sh -c 'mount --bind hosts /etc/hosts &&
		eapradius -s radius.secret -S radius:${SERVER#*:}'" 'eappeer -m md5 -s alice.secret alice'
	assert_output '0 0'
}

@test "the peer is asked again, as soon as the server's Session-Timeout says" {
	adapter -f hurrying "${BACK_END[@]}"
	start eapradius -s radius.secret -S "$SERVER" -t 600 -r 1
	identify alice
	first=$PACKET
	receive request md5
	assert_equal "$PACKET" "$first"
	receive failure
	ends 1
}

@test "the program gets the name that the server accepted, if it is one" {
	adapter -u alice@example.net "${BACK_END[@]}"
	relay "-S $SERVER sh -c 'echo \$EAP_IDENTITY >accepted'"
	assert_equal "$output $(<accepted)" '0 0 alice@example.net'
	adapter -u $'alice\nroot' "${BACK_END[@]}"
	relay "-S $SERVER"
	assert_output '1 1'
	logged reason=bad-name
}

@test "it is confined before it reads, and refuses endless input" {
	adapter "${BACK_END[@]}"
	start eapradius -s radius.secret -S "$SERVER"
	receive request identity
	is_confined "$PID"
	run -1 capped eapradius -s radius.secret -S "$SERVER" </dev/zero
	assert_output --partial reason=flood
}

@test "wrong usage is explained" {
	run -100 eapradius -s alice.secret
	assert_output --partial 'missing -S server'
	run -100 eapradius -S 127.0.0.1
	assert_output --partial 'missing -s secret-file'
	run -100 eapradius -S 127.0.0.1:99999 -s alice.secret
	assert_output --partial 'a port is from 1 to 65535'
}
