#!/usr/bin/env bats
# opstatd: RFC 1856's conversations, logins, and clients that misbehave.

load lib/common
load lib/opstat_store

setup() {
	common_setup
	mkdir store
	admit '*'
}

talk() {
	printf '%s\r\n' "$@" | opstatd -d store -u users 2>>server.log
}

# RFC 2289's vectors for this phrase and seed have the count 99.
add_otp_user() {
	nocpasswd -u users -n 99 -s TeSt add "$1" "$2" '*' <<<'This is a test.'
}

@test "RFC 1856, session 1: a LIST that is two fields short" {
	for variable in ifInOctets ifOutOctets ifInErrors ifOutErrors; do
		values 900 1 | keep "OARnet rtr1 eth0 $variable" 900
	done
	add_otp_user henry skey
	run -0 talk 'LOGIN "henry" "skey"' 'AUTH "NOTE OUT IBIS SINK NAVE MODE"' \
		'LIST OARnet rtr1 eth0 * * * *' EXIT
	assert_output - <<-EOF
		CHAL "s/key 99 test"
		910 "Login accepted"
		941 "List follows"
		START-LIST
		OARnet rtr1 eth0 ifInErrors
		OARnet rtr1 eth0 ifInOctets
		OARnet rtr1 eth0 ifOutErrors
		OARnet rtr1 eth0 ifOutOctets
		END-LIST
		942 "List done"
		990 "Goodbye"
	EOF
}

@test "RFC 1856, session 2: an unquoted name, 15min, STATUS and GET" {
	printf '%s\n' '728524800 1' '728525700 2' '731030400 3' '731031300 4' |
		keep 'OARnet rtr1 eth0 InBytes' 900 'counter 1544000 IP 192.0.2.1 -300'
	add_otp_user henryc skey
	run -0 talk 'LOGIN henryc "skey"' 'AUTH "NOTE OUT IBIS SINK NAVE MODE"' \
		'SELECT OARnet rtr1 eth0 InBytes 15min 1993-02-01 00:00:00 1993-03-01 23:59:59' \
		STATUS 'GET T1 1404' EXIT
	assert_output - <<-EOF
		CHAL "s/key 99 test"
		910 "Login accepted"
		920 "TAG T1"
		931 "Status follows"
		STATUS= OK
		TAG T1 SIZE $(payload <<<"$output" | wc -c)
		932 "Status done"
		951 "Data follows"
		START-DATA 1404
		BEGIN_LABEL,19930201000000,19930302000000,-,END_LABEL
		BEGIN_DEVICE,OARnet,rtr1,eth0,1544,Kbps,IP,192.0.2.1,-0500
		T1,total,InBytes,900,900
		END_DEVICE
		BEGIN_DATA
		19930201001500,T1,900,2
		19930302000000,T1,900,3
		END_DATA
		END-DATA
		952 "Data done"
		990 "Goodbye"
	EOF
}

@test "RFC 1856, section 3.2: each login is answered and logged" {
	nocpasswd -u users add cat password <<<foobar
	nocpasswd -u users add anonymous none
	run -1 talk 'LOGIN "cow" "s/key"' 'AUTH "COW DOG BARK CAT MOO MEOW"' STATUS
	assert_output --regexp $'^CHAL "[a-z/0-9-]+ [0-9]+ [a-z0-9]+"\n110 "Login invalid"$'
	run -1 talk 'LOGIN "dog" "securid"' 'AUTH "103945"' STATUS
	assert_output --regexp $'^CHAL "[^"]+"\n110 "Login invalid"$'
	run -0 talk 'LOGIN "cat" "password"' 'AUTH "foobar"'
	assert_line '910 "Login accepted"'
	run -1 talk 'LOGIN "cat" "password"' 'AUTH "foobaz"'
	TCPREMOTEIP=192.0.2.7 run -0 talk 'LOGIN "anonymous" "none"' 'AUTH "bessie@barn.farm.com"'
	assert_line '910 "Login accepted"'
	run -0 cat server.log
	assert_line -n 0 --partial 'login user=cow type=s/key result=refused'
	assert_line -n 1 --partial 'login user=dog type=securid result=refused'
	assert_line -n 2 'opstatd: login user=cat type=password result=accepted'
	assert_line -n 3 --partial 'login user=cat type=password result=refused'
	assert_line -n 4 --partial 'result=accepted contact=bessie@barn.farm.com peer=192.0.2.7'
	refute_output --partial fooba
}

@test "a fake challenge is the same each time, and differs between names" {
	add_otp_user henry otp-md5
	mule=$(talk 'LOGIN mule skey' || :)
	assert_regex "$mule" '^CHAL "otp-md5 [0-9]+ [a-z0-9]+"$'
	assert_equal "$(talk 'LOGIN mule s/key')" "$mule"
	assert [ "$(talk 'LOGIN ass skey')" != "$mule" ]
	assert_equal "$(grep -c 'result=refused reason=no-answer' server.log)" 3
}

@test "a user cannot log in by another type than their own" {
	nocpasswd -u users add cat password <<<foobar
	for type in none skey totp md5 ''; do
		run -1 talk "LOGIN cat \"$type\"" 'AUTH "foobar"'
		assert_line -n 1 '110 "Login invalid"'
	done
	run -1 talk 'LOGIN guest password' 'AUTH ""'
	assert_line -n 1 '110 "Login invalid"'
}

@test "skey takes each one-time hash, and each password once" {
	add_otp_user md5 otp-md5
	add_otp_user sha1 otp-sha1
	run -0 talk 'LOGIN md5 s/key' 'AUTH "BAIL TUFT BITS GANG CHEF THY"'
	assert_line 'CHAL "otp-md5 99 test"'
	run -0 talk 'LOGIN sha1 SKEY' 'AUTH "GAFF WAIT SKID GIG SKY EYED"'
	run -1 talk 'LOGIN sha1 skey' 'AUTH "GAFF WAIT SKID GIG SKY EYED"'
	assert_line 'CHAL "otp-sha1 98 test"'
}

@test "totp takes oathtool's code, once" {
	key=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ
	nocpasswd -u users add tom totp <<<"$key"
	code=$(oathtool --totp -b "$key")
	run -0 talk 'LOGIN tom totp' "AUTH \"$code\""
	assert_line '910 "Login accepted"'
	run -1 talk 'LOGIN tom totp' "AUTH \"$code\""
}

@test "a password may have quotes, backslashes and blanks" {
	nocpasswd -u users add cat password <<<'a "b" \c""'
	run -0 talk 'LOGIN cat password' 'AUTH "a "b" \c"""'
	assert_line '910 "Login accepted"'
}

@test "a syntax error during the login is 113, and the end" {
	for line in LOGIN 'LOGIN guest' 'LOGIN guest none x' 'LOGIN "guest none' \
		"LOGIN $(printf %09000d 0) none"; do
		run -1 talk "$line" 'AUTH ""' EXIT
		assert_output --regexp '^113 "[^"]+"$'
	done
	for line in AUTH 'AUTH "open'; do
		run -1 talk 'LOGIN guest none' "$line" EXIT
		assert_output --regexp $'^CHAL .*\n113 "[^"]+"$'
	done
	assert_equal "$(grep -c reason=malformed server.log)" 7
}

@test "anything but LOGIN, and then AUTH, closes the connection" {
	run -1 talk STATUS 'LOGIN guest none' 'AUTH ""'
	refute_output
	run -1 talk 'LOGIN guest none' STATUS 'AUTH ""'
	assert_output 'CHAL "Who are you?"'
}

@test "unknown commands and control characters are ignored, and case too" {
	{ guest_login && printf 'HELP\nLOGIN a b\n\ns\0ta\atu\x1bs\nexit now\nSTATUS\n'; } >input
	run -0 --separate-stderr opstatd -d store -u users <input
	assert_equal "$(cut -c 1-3 <<<"$output" | xargs)" 'CHA 910 931 STA 932 990'
}

@test "an overlong command earns one error, and the next is read" {
	run -0 ask "LIST $(printf %020000d 0)" "$(printf %020000d 0)" EXIT
	assert_output $'141 "the line is too long"\n990 "Goodbye"'
}

@test "input that comes a byte at a time gets the same answers" {
	values 60 1 2 | keep 'n r i v' 60
	{ guest_login && printf '%s\n' "SELECT n r i v 60 $YEAR" 'GET T1 csv' EXIT; } >input
	run -0 --separate-stderr opstatd -d store -u users <input
	assert_line '952 "Data done"'
	# Replies wait until the input runs dry, so the log falls anywhere among them.
	assert_equal "$(dd bs=1 status=none <input | opstatd -d store -u users 2>log)" "$output"
	assert_equal "$(<log)" "$stderr"
}

endlessly() {
	{ guest_login && "$@"; } | capped opstatd -d store -u users -t "${WAIT:-60}" 2>>server.log
}

@test "an endless line, endless SELECTs and endless noise are cut off" {
	values 60 1 | keep 'n r i v' 60
	run -1 endlessly cat /dev/zero
	assert_line -n 2 '190 "the line is too long"'
	run -1 endlessly yes
	assert_line -n 2 '190 "too many errors"'
	endlessly yes "SELECT n r i v 60 $YEAR" >replies || :
	# shellcheck disable=SC2016 # an awk program
	run -0 awk '$1 != last { print NR, $1; last = $1 }' replies
	assert_output $'1 CHAL\n2 910\n3 920\n1027 123\n11027 190'
}

trickle() {
	while printf %b "$1"; do sleep 0.05; done
}

@test "neither a trickle nor ignored lines postpone the time-out" {
	WAIT=0.5 run -1 endlessly trickle S
	assert_output --regexp '(190|113) "timed out"$'
	WAIT=0.5 run -1 endlessly trickle 'NOOP\n'
	assert_output --regexp '(190|113) "timed out"$'
}

@test "a client that never reads is cut off" {
	traffic 60 20000 | keep 'n r i v' 60
	{ guest_login && printf '%s\n' "SELECT n r i v 60 $YEAR" 'GET T1 1404'; } >input
	mkfifo unread
	status=0
	capped opstatd -d store -u users -t 1 <input 1<>unread 2>server.log || status=$?
	assert_equal "$status" 1
	assert grep -q 'closed reason=not-reading' server.log
}

@test "it is confined before the first byte" {
	connect
	eventually grep -q '^NoNewPrivs:.1' "/proc/$PID/status"
	[[ ${SANITIZED-} ]] || eventually grep -q '^Seccomp:.2' "/proc/$PID/status"
	assert grep -q '^CapEff:.0*$' "/proc/$PID/status"
}

@test "a file outside its folders cannot be opened" {
	values 60 1 | keep 'n r i v' 60
	mv store/manifest outside
	ln -s ../outside store/manifest
	run -0 opstat-store -d store check
	run -0 ask STATUS
	assert_output '130 "the store cannot be read"'
	assert grep -q 'store/manifest: Permission denied' server.log
}

@test "as the owner of the users, it needs only to read the store" {
	need_root
	(umask 022 && values 60 7 | keep 'n r i v' 60)
	chmod 755 . store
	chown -R 4242:4242 users
	connect_as_guest
	assert grep -q '^Uid:.4242' "/proc/$PID/status"
	say "SELECT n r i v 60 $YEAR" 'GET T1 csv'
	run -0 hear '^952 '
	assert_line '2026-01-01T00:01:00Z,7'
}

@test "under a super-server, even with stderr on the socket, no log line is sent" {
	serve sh -c 'exec opstatd -d store -u users 2>&1'
	run -0 socat -t 30 - "TCP:127.0.0.1:$PORT" < <(guest_login && echo EXIT)
	assert_output $'CHAL "Who are you?"\n910 "Login accepted"\n990 "Goodbye"'
}

@test "a missing folder or option is named" {
	run -100 opstatd -d nowhere -u users </dev/null
	assert_output 'opstatd: there is no store at nowhere'
	run -100 opstatd -d store </dev/null
	assert_line -n 0 'opstatd: missing -u users'
}
