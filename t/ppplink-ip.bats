#!/usr/bin/env bats
# ppplink: the devices, and IPCP.
# shellcheck disable=SC2016 # hooks expand their own variables

load lib/common
load lib/ppp

setup() {
	common_setup
	need_tap
	new_namespace near
	new_namespace far
	cable
}

pings() {
	ip netns exec "$near" ping -c 1 -W 1 -M 'do' -p 7e7d1113 "$@"
}

# shows namespace device pattern
shows() {
	ip -n "$1" address show "$2" | grep -E "$3"
}

@test "the far end is assigned an address, and full packets cross" {
	add_user alice s3cret
	IN=$near on_cable a -a "$AUTHENTICATOR" -i tun0 -I 192.0.2.1:192.0.2.2
	IN=$far on_cable b -p "$PEER" -i tun0 -o accm=a0000 \
		-U 'echo "$PPP_PROTOCOL $PPP_INTERFACE $PPP_LOCAL_IP $PPP_REMOTE_IP $PPP_MTU $PPP_TTY"
			ip route add default via "$PPP_REMOTE_IP" && echo routed'
	logs b '^ipcp tun0 192.0.2.2 192.0.2.1 1500 b.tty$'
	logs b ^routed
	eventually pings -s 1472 192.0.2.2
}

@test "the MTU follows the far end's MRU, unless -M is given" {
	IN=$near on_cable a -N -i tun0 -I 192.0.2.1:192.0.2.2 -m 576 -M 1400
	IN=$far on_cable b -N -i tun0 -m 296
	eventually shows "$far" tun0 'mtu 576 '
	eventually shows "$near" tun0 'mtu 1400 '
	eventually pings -s 1372 192.0.2.2
}

@test "a device that was there before is left, with no address or carrier" {
	ip -n "$far" tuntap add tun0 mode tun
	IN=$near on_cable a -N -i tun0 -I 192.0.2.1:192.0.2.2
	IN=$far on_cable b -N -i tun0
	eventually shows "$far" tun0 'inet 192.0.2.2 peer 192.0.2.1'
	signal b TERM
	ends b 0 'stopped by a signal'
	shows "$far" tun0 NO-CARRIER
	run ! shows "$far" tun0 'inet '
}

@test "removing the device closes the link" {
	IN=$near on_cable a -N -i tun0 -I 192.0.2.1:192.0.2.2
	IN=$far on_cable b -N -i tun0
	logs a ipcp-up
	ip -n "$near" link delete tun0
	ends a 111 'the network device was removed'
	unplug
	ends b 0 'the far end closed the link'
}

@test "a TAP can take its address from the far end" {
	IN=$near on_cable a -N -b tap0 -s a -U 'echo "mac $PPP_REMOTE_MAC"'
	IN=$far on_cable b -N -b tap0 -s b -o mac=ask -v
	logs a '^mac ..:'
	logs b 'received protocol=bcp code=configure-nak'
	eventually shows "$far" tap0 "ether $(sed -n 's/^mac //p' a.log)"
}

anonymous_kilobytes() {
	awk '/^RssAnon/ { print $2 }' "/proc/$(<a.pid)/status"
}

# flood megabytes: send them, and see that timers still run.
flood() {
	head -c "${1}000000" /dev/zero |
		ip netns exec "$near" socat -u -b 1400 - UDP-SENDTO:192.0.2.2:9
	logs a 'sent .*echo-request' $(($(grep -c 'sent .*echo-request' a.log) + 3))
}

@test "a flood into a stalled line grows no memory, and the link recovers" {
	IN=$near on_cable a -N -i tun0 -I 192.0.2.1:192.0.2.2 -e 0.1 -E 1000 -v
	IN=$far on_cable b -N -i tun0
	eventually pings 192.0.2.2
	signal b STOP
	flood 10 # the fixed buffers are touched for the first time
	before=$(anonymous_kilobytes)
	flood 30
	assert test $(($(anonymous_kilobytes) - before)) -lt 2000
	signal b CONT
	eventually pings 192.0.2.2
}
