#!/usr/bin/env bats
# ppplink and the EAP programs against Debian's pppd.

load ../lib/common
load ../lib/ppp

export PATIENCE=180 # for an emulated machine to boot on a busy one

setup_file() {
	[[ $(uname -m) != x86_64 ]] || "$BATS_TEST_DIRNAME/pppd-guest"
}

setup() {
	common_setup
	[[ $(uname -m) == x86_64 ]] || skip 'the guest is built from amd64 packages'
	add_user alice s3cret
	mkdir -p guest/etc/ppp
	pppd_secrets 'alice pppd "s3cret" *'
}

pppd_secrets() {
	(umask 077 && printf '%s\n' "$@" >guest/etc/ppp/chap-secrets)
}

# start_pppd argument ...: where these differ from the first few, they win.
start_pppd() {
	# pppd repeats a challenge with new bytes, so a late answer is a wrong one.
	background "$BATS_TEST_DIRNAME/pppd-guest" guest pppd.log \
		lcp-restart 60 ipcp-restart 60 eap-restart 60 eap-timeout 180 "$@" 2>qemu.log
}

# against pppd-options ppplink-option ...: join the two by a pair of FIFOs,
# which harm $HARM percent of the frames.
against() {
	local theirs
	read -ra theirs <<<"${1//$'\n'/ }"
	shift
	mkfifo {to,from}_{us,pppd}
	noise 1 "${HARM:-0}" from_us to_pppd
	noise 2 "${HARM:-0}" from_pppd to_us
	start_pppd /dev/ttyS1 115200 "${theirs[@]}" <to_pppd >from_pppd
	logs pppd 'Connect:'
	start_end a ${IN:+ip netns exec "$IN"} ppplink "${UNHURRIED[@]}" -v "$@" \
		<to_us >from_us
}

# Only a signal or its restart timer ends a link that the far end has closed.
closed_by_pppd() {
	logs a lcp-down
	signal a TERM 2>/dev/null || :
	signal a INT 2>/dev/null || :
}

pings() {
	eventually ip netns exec "$IN" ping -c 1 -W 2 "$1"
	run -0 ip netns exec "$IN" ping -c 3 -i 0.5 -w 180 -M 'do' -s 1472 -p 7e7d1113 "$1"
}

@test "pppd accepts us, assigns our address and answers pings" {
	need_tap
	new_namespace IN
	against 'auth require-eap name pppd 192.0.2.1:192.0.2.2 lcp-echo-interval 1' \
		-p "$PEER" -i tun0 -e 1 -E 180
	logs a 'ipcp-up .*local=192.0.2.2 remote=192.0.2.1'
	pings 192.0.2.1
	logs a 'sent .*echo-reply'
	logs a 'received .*echo-reply'
	signal a TERM
	ends a 0 'stopped by a signal'
	logs pppd 'LCP terminated by peer \(stopped by a signal\)'
}

@test "we accept pppd and assign its address; that it has no BCP does no harm" {
	need_tap
	new_namespace IN
	against 'noauth user alice remotename pppd noipdefault asyncmap a0000' \
		-a "$AUTHENTICATOR" -i tun0 -I 192.0.2.1:192.0.2.2 -b tap0 -s state
	logs a 'authenticated role=authenticator identity=alice'
	logs a 'protocol=bcp reason="the far end does not speak it"'
	logs pppd 'local  IP address 192.0.2.2'
	pings 192.0.2.2
}

@test "each authenticates the other, and pppd challenges again" {
	add_user gateway other-secret
	pppd_secrets 'alice pppd "s3cret" *' 'gateway us "other-secret" *'
	against 'auth require-eap name pppd user gateway eap-interval 2 192.0.2.1:192.0.2.2' \
		-p "$PEER" -a "$AUTHENTICATOR -n us"
	logs a 'authenticated role=authenticator identity=gateway'
	logs a 'authenticated role=peer' 2
	run ! grep -E 'lcp-down|authentication-failed' a.log
}

@test "pppd refuses our wrong secret" {
	pppd_secrets 'alice pppd "another" *'
	against 'auth require-eap name pppd 192.0.2.1:192.0.2.2' -p "$PEER"
	logs pppd 'pppd exited 11'
	closed_by_pppd
	ends a 1 'our own authentication failed'
}

@test "pppd's Success stands, though with no network it leaves and sends Failure" {
	against 'auth require-eap name pppd noip' -p "$PEER"
	logs pppd 'pppd exited'
	assert grep -q 'sent .EAP Failure' pppd.log
	closed_by_pppd
	ends a 0 'the far end closed the link'
}

@test "we refuse pppd's wrong secret" {
	pppd_secrets 'alice pppd "another" *'
	against 'noauth user alice remotename pppd noipdefault' -a "$AUTHENTICATOR"
	ends a 1 'the far end failed authentication'
	logs pppd 'pppd exited 19'
}

@test "we refuse a pppd that will not authenticate" {
	against 'noauth refuse-eap noipdefault' -a "$AUTHENTICATOR"
	ends a 1 'the far end will not authenticate itself by EAP'
}

@test "pppd's Terminate-Request ends the link in good order" {
	need_tap
	new_namespace IN
	against 'noauth 192.0.2.1:192.0.2.2 maxconnect 1' -N -i tun0
	logs pppd 'pppd exited 13'
	closed_by_pppd
	ends a 0 'the far end closed the link'
	assert grep -q 'farewell text="Connect time expired"' a.log
}

@test "pppd logs in and is pinged on a line that harms a quarter of the frames" {
	need_tap
	new_namespace IN
	HARM=25 against 'noauth user alice remotename pppd noipdefault eap-max-rreq 0
		lcp-restart 2 lcp-max-configure 100 ipcp-restart 2 ipcp-max-configure 100' \
		-t 2 -r 0 -a "$AUTHENTICATOR -t 2 -r 50" -i tun0 -I 192.0.2.1:192.0.2.2
	logs a 'authenticated role=authenticator identity=alice'
	pings 192.0.2.2
}

# bats test_tags=static
@test "ppplink runs as pppd's pty command" {
	grep -q musl "$BUILD/flags" || skip 'the guest needs static programs'
	mkdir guest/bin
	cp "$BUILD"/bin/{ppplink,eappeer} guest/bin
	cp alice.secret guest
	start_pppd auth require-eap name pppd 192.0.2.1:192.0.2.2 lcp-restart 10 \
		pty "unshare -n ppplink -t 10 -i tun0 -p '$PEER' -U '
			until ping -c 1 \$PPP_REMOTE_IP; do :; done; kill \$PPP_PID'" \
		</dev/null >/dev/null
	logs pppd 'pppd exited'
	assert grep -q 'bytes from 192.0.2.1' pppd.log
	assert grep -q 'ended reason="stopped by a signal"' pppd.log
}
