# shellcheck shell=bash
# Running ppplink against itself, and against a far end that a test speaks for.
# An end NAME keeps NAME.log, NAME.pid and, once it has ended, NAME.status.

# shellcheck disable=SC2034
AUTHENTICATOR='eapauth -u users -a 1'
# shellcheck disable=SC2034
PEER='eappeer -m md5 -s alice.secret alice'

# A request that is repeated only because the machine is busy restarts LCP.
UNHURRIED=(-t 60 -e 0)

# add_user name secret
add_user() {
	echo "$2" | nocpasswd -u users add "$1" md5
	(umask 077 && echo "$2" >"$1.secret")
}

# start_end name command ...: it keeps the caller's stdin and stdout.
start_end() {
	rm -f "$1".{log,pid,status}
	# shellcheck disable=SC2016 # the inner shell expands these
	background bash -c '"$@" <&0 & echo $! >"$0.pid"
		exec <&- >&-; wait $!; echo $? >"$0.status"' "$@" 2>"$1.log"
}

# cable: a null-modem cable between the ptys a.tty and b.tty.
# cable_to address: one from b.tty to whatever socat is told.
cable() {
	cable_to PTY,link=a.tty,rawer
	eventually test -e a.tty
}

cable_to() {
	background socat PTY,link=b.tty,rawer "$1" </dev/null
	CABLE=$PID
	eventually test -e b.tty
}

# Hangs up both ends of the cable, unless one has done so already.
unplug() {
	kill "$CABLE" || :
	wait "$CABLE" || :
}

# on_cable name option ...: a ppplink on NAME.tty, in the namespace $IN if set.
on_cable() {
	local name=$1
	shift
	start_end "$name" ${IN:+ip netns exec "$IN"} \
		ppplink "${UNHURRIED[@]}" -d "$name.tty" "$@" </dev/null >/dev/null
}

# logs name pattern [times]
logs() {
	eventually has_lines "${3:-1}" "$2" "$1.log"
}

has_lines() {
	(($(grep -cE -- "$2" "$3") >= $1))
}

# signal name signal
signal() {
	eventually test -s "$1.pid"
	kill "-$2" "$(<"$1.pid")"
}

# ends name status reason
ends() {
	eventually test -s "$1.status"
	assert_equal "$(<"$1.status")" "$2"
	assert grep -qF "ended reason=\"$3\"" "$1.log"
}

# face option ...: start a ppplink called `a` whose far end is `say` and `hear`.
face() {
	mkfifo said sent
	exec 7<>said
	: >heard
	background sh -c 'exec ppp_hex -d <sent >heard' </dev/null 7>&-
	mkfifo line
	background sh -c 'exec ppp_hex <said >line' </dev/null 7>&-
	start_end a ${IN:+ip netns exec "$IN"} ppplink "${UNHURRIED[@]}" "$@" \
		<line >sent 7>&-
	HEARD_LINES=0
}

# say hexadecimal ...: send one frame.
say() {
	echo "$*" >&7
}

hang_up() {
	exec 7>&-
}

# hear pattern: the very next frame must match. It is left in $HEARD.
hear() {
	HEARD_LINES=$((HEARD_LINES + 1))
	eventually has_lines "$HEARD_LINES" . heard
	HEARD=$(sed -n "${HEARD_LINES}p" heard)
	[[ $HEARD =~ ^${1// /}$ ]] || fail "heard $HEARD, not $1"
}

# An echo's reply comes next, so what was said before it had none.
hear_nothing() {
	say ff03 c021 09 77 0008 00000000
	hear 'ff03 c021 0a 77 0008 .*'
}

# packet code id data ...: print a packet, with its length.
packet() {
	local data=${*:3}
	data=${data// /}
	printf '%s%s%04x%s' "$1" "$2" $((4 + ${#data} / 2)) "$data"
}

# agree protocol option ...: ask for the options, and ack ppplink's request.
agree() {
	local protocol=$1 request
	shift
	say ff03 "$protocol" "$(packet 01 42 "$@")"
	hear "ff03 $protocol 01 .*"
	request=$HEARD
	hear "ff03 $protocol $(packet 02 42 "$@")"
	say ff03 "$protocol" 02 "${request:10}"
}

# noise seed percent from to: a bad line between two FIFOs.
noise() {
	background ppp_noise -s "$1" -p "$2" <>"$3" 1<>"$4"
}
