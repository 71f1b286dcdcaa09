# shellcheck shell=bash
# shellcheck disable=SC2034 # the tests read these
# Holding one end of an EAP conversation by hand. Bytes are written in hex.

CODES=('' request response success failure)
TYPES=('' identity notification nak md5 otp gtc)
declare -gA NUMBERS=([request]=1 [response]=2 [success]=3 [failure]=4
	[identity]=1 [notification]=2 [nak]=3 [md5]=4 [otp]=5 [gtc]=6)
PHRASE='This is a test.'
KEY=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ # RFC 4226's

hex() {
	eap_hex "$1"
}

unhex() {
	local digits
	printf -v digits %s "$@"
	printf %b "${digits//??/\\x&}"
}

# packet code id [type [data]]: a code or a type is a name or a number.
packet() {
	local body=''
	[[ -z ${3-} ]] || printf -v body %02X%s "${NUMBERS[$3]:-$3}" "${4-}"
	printf %02X%02X%04X%s "${NUMBERS[$1]:-$1}" $(($2 & 255)) $((4 + ${#body} / 2)) "$body"
}

# chap id secret challenge: the MD5 Value that answers it.
chap() {
	local id sum
	printf -v id %02X "$1"
	sum=$({ unhex "$id" && printf %s "$2" && unhex "$3"; } | md5sum)
	sum=${sum:0:32}
	echo "${sum^^}"
}

# enrol name method secret [option ...]: add it to ./users, and keep name.secret.
enrol() {
	(umask 077 && echo "$3" >"$1.secret")
	nocpasswd -u users "${@:4}" add "$1" "$2" <"$1.secret" >/dev/null
}

# start program ...: run it on two pipes, $TO and $FROM. It logs to eap.log.
start() {
	local pipe=$SCRATCH/.pipe$SRANDOM
	mkfifo "$pipe".{in,out}
	# shellcheck disable=SC2016 # the inner shell expands these
	background sh -c 'exec "$@" <"$0.in" >"$0.out" 2>>eap.log' "$pipe" "$@" </dev/null
	exec {TO}>"$pipe.in" {FROM}<"$pipe.out"
}

send() {
	(unhex "$@" >&"$TO") # SIGPIPE must not end the test unreported
}

take() {
	timeout 30 head -c "$1" <&"$FROM" | basenc --base16 -w0
}

# receive [code [type]]: read a packet into $PACKET, $CODE, $ID, $TYPE and $BODY.
receive() {
	PACKET=$(eap_hex <&"$FROM") || return
	CODE=${CODES[16#${PACKET:0:2}]} ID=$((16#${PACKET:2:2}))
	TYPE=$((16#0${PACKET:8:2})) BODY=${PACKET:10}
	TYPE=${TYPES[TYPE]-$TYPE}
	assert_equal "$CODE ${2:+$TYPE}" "${1:-$CODE} ${2-}"
}

text() {
	unhex "$BODY"
}

# respond type text: answer the Request last received.
respond() {
	send "$(packet response "$ID" "$1" "$(eap_hex "$2")")"
}

# md5_response secret [name]: the answer to the MD5-Challenge last received.
md5_response() {
	packet response "$ID" md5 "10$(chap "$ID" "$1" "${BODY:2:32}")$(hex "${2-}")"
}

# identify name: answer the Identity Request, and receive the next packet.
identify() {
	receive request identity
	respond identity "$1"
	receive
}

# ends status: it exits so, and has sent nothing more.
ends() {
	local status=0
	read -rd '' -n 1 -t 30 -u "$FROM" || status=$?
	((status == 1)) || fail 'it sent more, or did not hang up' || return
	status=0
	wait "$PID" || status=$?
	assert_equal "$status" "$1"
}

logged() {
	grep -qF -- "$1" "$SCRATCH"/*.log || fail "not logged: $1"
}

# converse 'authenticator' 'peer': join two commands, and print their statuses.
converse() {
	local back=$SCRATCH/.pipe$SRANDOM
	mkfifo "$back"
	# shellcheck disable=SC2094 # a loop is meant
	bash -c "$1" <"$back" 2>>eap.log | bash -c "$2" >"$back" 2>>eap.log
	echo "${PIPESTATUS[*]}"
}

# adapter [option ...] command ...: serve it by RADIUS, with the secret in
# radius.secret. Sets $SERVER.
adapter() {
	local ready=$SCRATCH/.port$SRANDOM
	[[ -e radius.secret ]] || echo 'a shared secret' >radius.secret
	background radius_adapter -s radius.secret "$@" </dev/null >"$ready" 2>>adapter.log
	eventually test -s "$ready"
	SERVER=127.0.0.1:$(<"$ready")
}

# at_terminal 'command': run it with a terminal, whose screen is screen.log.
# `type_after prompt text` answers it. Sets $PID.
at_terminal() {
	rm -f .keys
	mkfifo .keys
	exec {KEYS}<>.keys
	SHELL=/bin/sh background script -qefc "$1" /dev/null <.keys >screen.log
}

type_after() {
	eventually grep -qF -- "$1" screen.log
	echo "$2" >&"$KEYS"
}

is_confined() {
	grep -q '^Seccomp:.2' "/proc/$1/status" &&
		grep -q '^NoNewPrivs:.1' "/proc/$1/status" &&
		grep -qE '^Max core file size +0 +0 ' "/proc/$1/limits" &&
		grep -q '^CapEff:.0*$' "/proc/$1/status"
}
