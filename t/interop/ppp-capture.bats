#!/usr/bin/env bats
# What tshark makes of ppplink's captures.

load ../lib/common
load ../lib/ppp

# decoded filter field ...: the distinct values, in the frames that match.
decoded() {
	local filter=$1
	shift
	"${unpacked[@]}" tshark -n -r a.pcap -Y "$filter" -T fields -E separator=' ' \
		"${@/#/-e}" 2>tshark.log | sort -u
}

@test "tshark decodes LCP, EAP, BCP, IPCP and compressed IP, with directions" {
	need_tap
	add_user alice s3cret
	new_namespace near
	new_namespace far
	cable
	IN=$near on_cable a -a "$AUTHENTICATOR" -b tap0 -s a -o compress=yes \
		-i tun0 -I 192.0.2.1:192.0.2.2 -w a.pcap
	IN=$far on_cable b -p "$PEER" -b tap0 -s b -i tun0 -o compress=yes
	eventually ip netns exec "$near" ping -c 1 -W 1 192.0.2.2
	signal a TERM
	ends a 0 'stopped by a signal'

	local sent='frame.p2p_dir == 0'
	assert_equal "$(decoded "$sent && lcp && ppp.code == 1" \
		lcp.opt.mru lcp.opt.asyncmap lcp.opt.auth_protocol)" '1600 0x00000000 0xc227'
	assert_equal "$(decoded "!($sent) && eap.identity" eap.identity)" alice
	assert_equal "$(decoded "$sent && eap" eap.code)" $'1\n3'
	# tshark wants a third byte in options 9 and 10, which RFC 3518 has not.
	assert_equal "$(decoded "$sent && bcp_ncp && ppp.code == 1" \
		bcp_ncp.lcp.opt.type)" 3,4,6,8
	assert_equal "$(decoded "$sent && ipcp && ppp.code == 3" ipcp.opt.ip_address)" 192.0.2.2
	assert_equal "$(decoded 'icmp.type == 0' ip.src)" 192.0.2.2
	assert_equal "$(decoded '_ws.malformed && !bcp_ncp' frame.number)" ''
}
