#!/usr/bin/env bats
# Wireshark reads the bytes that a bridge puts on its line.
# shellcheck disable=SC2154 # lib/bridge.bash sets $a and $b

load ../lib/common
load ../lib/bridge

setup() {
	common_setup
	need_tap
}

# Copies what end a sends to the file `line`.
start_tapped_bridge() {
	mkfifo to_a to_b from_a
	background tee line <>from_a 1<>to_b
	A_WRITES_TO=from_a start_bridge "$@"
}

# decode filter field ...: print those fields of the frames that match.
decode() {
	local fields=("${@:2}")
	# A packet of the capture is what lies between two flags.
	od -An -vtx1 line | tr -d '\n' | sed 's/7e 7e/7e\n 7e/g' | sed 's/^/0/' |
		"${unpacked[@]}" text2pcap -q -l 147 - line.pcap >/dev/null
	WIRESHARK_DATA_DIR=$UNPACKED/usr/share/wireshark HOME=$SCRATCH \
		"${unpacked[@]}" tshark -nr line.pcap -o ppp.fcs_type:16-Bit \
		-o 'uat:user_dlts:"User 0 (DLT=147)","ppp_raw_hdlc","0","","0",""' \
		-o ip.check_checksum:TRUE -o tcp.check_checksum:TRUE \
		-Y "$1" -T fields -E separator=' ' "${fields[@]/#/-e}" 2>>tshark.log
}

@test "tshark reads our tinygrams, pings, VLAN frames and marked BPDUs" {
	start_tapped_bridge
	at a frames tap0 send "${BROADCAST}8100000788b5$(printf 'ab%.0s' {1..1500})" "$STP"
	at a ping -c 1 -W 20 -s 1472 -p 7e7d 192.0.2.2
	assert_equal "$(decode ppp ppp.fcs.status | sort -u)" 1
	assert_equal "$(decode arp bcp_bpdu.{flags.zeropad,mac_type} arp.dst.proto_ipv4 | sort -u)" \
		'1 1 192.0.2.2'
	assert_equal "$(decode icmp bcp_bpdu.flags ip.len icmp.checksum.status)" '0x00 1500 1'
	assert_equal "$(decode vlan vlan.id data.len)" '7 1500'
	assert_equal "$(decode 'bcp_bpdu.flags.bcontrol == 1' bcp_bpdu.flags)" 0x30
}

@test "tshark finds ordinary segments, with good checksums, in a TCP transfer" {
	start_tapped_bridge
	background ip netns exec "$b" socat -u TCP-LISTEN:9000 CREATE:arrived
	head -c 1M /dev/urandom >sent
	at a socat -b 200000 -u - TCP:192.0.2.2:9000,retry=400,interval=0.05 <sent
	eventually cmp sent arrived
	decode tcp ip.len {ppp.fcs,ip.checksum,tcp.checksum}.status >segments
	assert_equal "$(cut -d' ' -f2- segments | sort -u)" '1 1 1'
	assert_equal "$(sort -n segments | tail -n 1)" '1500 1 1 1'
	# The kernel gave fewer and larger ones.
	(($(at a cat /sys/class/net/tap0/statistics/tx_packets) < $(wc -l <segments) / 2))
}

@test "tshark finds the old form of a BPDU" {
	start_tapped_bridge -o bpdu=old
	at a frames tap0 send "$STP"
	at a ping -c 1 -W 20 192.0.2.2
	assert_equal "$(decode 'ppp.protocol == 0x0201' ppp.fcs.status)" 1
}
