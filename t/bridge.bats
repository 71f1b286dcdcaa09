#!/usr/bin/env bats
# Two network namespaces, bridged by ppplink and managed by bncpctl.
# shellcheck disable=SC2154 # lib/bridge.bash sets $a, $b and $manager

load lib/common
load lib/bridge

setup() {
	common_setup
	need_tap
}

pings() {
	at a ping -c 1 -W "${WAIT:-20}" "$@" 192.0.2.2
}

# holds end filter: is the jq filter true of that end's link?
holds() {
	bncpctl -s "$1" show -j | jq -e ".[0] | $2"
}

# values end object ...: their labels, on one line.
values() {
	local name
	for name in "${@:2}"; do
		bncpctl -s "$1" get "pppBridge$name"
	done | cut -d'(' -f1 | xargs
}

renegotiate() {
	bncpctl -s a close tap0
	eventually state_is b negotiating
	bncpctl -s a open tap0
	eventually both_opened
}

# transfer address: 20 MB of TCP each way at once, compared by checksum.
transfer() {
	head -c 20M /dev/urandom >sent
	background ip netns exec "$b" socat -t 60 TCP6-LISTEN:9000,ipv6only=0,reuseaddr EXEC:cat
	at a socat -t 60 - "TCP:$1:9000,retry=400,interval=0.05" <sent | sha256sum >echoed
	assert_equal "$(<echoed)" "$(sha256sum <sent)"
}

no_checksum_errors() {
	run -0 at "$1" nstat -asz TcpInCsumErrors IpInHdrErrors
	assert_equal "$(awk 'NR > 1 { print $2 }' <<<"$output" | xargs)" '0 0'
}

@test "ARP and a full-size ping cross, and both ends count them" {
	start_bridge
	pings -s 1472 -M 'do' -p 7e7d0011
	run -0 at a ip neighbour show 192.0.2.2
	assert_output --partial "$(at b cat /sys/class/net/tap0/address)"
	eventually holds a '.tx.bytes >= 60 + 1514 and .tx.saved_bytes >= 18'
	eventually holds b '.rx.bytes >= 60 + 1514 and .rx.saved_bytes >= 18'
}

@test "a full-size VLAN frame crosses unchanged, and a short frame is padded" {
	start_bridge
	watch_frames b
	tagged=${BROADCAST}8100a00788b5$(head -c 1500 /dev/urandom | od -An -vtx1 | tr -d ' \n')
	at a frames tap0 send "$tagged" "${BROADCAST}88b5c0ffee"
	eventually grep -qx "${BROADCAST}88b5c0ffee0\{86\}" b.frames
	grep -qx "$tagged" b.frames
}

@test "VLAN frames that the far end does not want are dropped and counted" {
	start_bridge -o tagged=no
	watch_frames a
	at b frames tap0 send "${BROADCAST}8100000788b5c0ffee" "${BROADCAST}88b5"
	eventually grep -q "^${BROADCAST}88b5" a.frames
	eventually holds b '.tx.drops.tagged == 1'
	run -1 grep c0ffee a.frames
}

@test "TCP over IPv4 and IPv6 arrives whole, in frames of ordinary size" {
	start_bridge
	transfer 192.0.2.2
	for end in a b; do
		at "$end" sysctl -qw net.ipv6.conf.tap0.disable_ipv6=0
		at "$end" ip address add "2001:db8::$end/64" dev tap0 nodad
	done
	transfer '[2001:db8::b]'
	for end in a b; do
		no_checksum_errors "$end"
		eventually holds "$end" '.tx.frames > 2 * 20971520 / 1460 and
			.tx.drops.too_long + .rx.drops.total + .fcs_errors == 0'
	done
}

@test "UDP arrives with its checksum filled in" {
	start_bridge
	background ip netns exec "$b" socat -u UDP-RECV:9000 CREATE:heard
	eventually test -e heard
	say() {
		echo 'odd length' | at a socat -u - UDP-SENDTO:192.0.2.2:9000
		grep -q 'odd length' heard
	}
	eventually say
}

@test "the TAP joins a Linux bridge, and a host behind that is reached" {
	new_namespace b
	new_namespace behind
	ip -n "$b" link add br0 up type bridge
	ip -n "$b" link add lan up master br0 type veth peer eth0 netns "$behind"
	at behind ip link set eth0 up
	at behind ip address add 192.0.2.2/24 dev eth0
	new_namespace a
	bridge_end a
	bridge_end b -B br0
	eventually both_opened
	at a ip address add 192.0.2.1/24 dev tap0
	b=$behind transfer 192.0.2.2
	no_checksum_errors behind
}

@test "two Linux bridges elect one root, with BPDUs inline or in the old form" {
	elected() {
		[[ $(at b cat /sys/class/net/br0/bridge/root_id) == 0001.* ]]
	}
	for form in inline old; do
		new_namespace a
		new_namespace b
		ip -n "$a" link add br0 up type bridge stp_state 1 priority 1 hello_time 100
		ip -n "$b" link add br0 up type bridge stp_state 1
		bridge_end a -B br0 -o "bpdu=$form"
		bridge_end b -B br0 -o "bpdu=$form"
		eventually elected
		holds a ".tx.inline == (\"$form\" == \"inline\")"
		clean_up
		rm to_a to_b
	done
}

@test "a TAP that exists is attached, again and again, and outlasts the link" {
	new_namespace a
	ip -n "$a" tuntap add tap0 mode tap
	ip -n "$a" link add br0 type bridge
	for _ in 1 2; do
		bridge_end a -B br0
		eventually state_is a establishing
		run -111 at a ppplink -N -b tap0 -s other </dev/null
		assert_output --partial 'the device tap0 is in use'
		kill -KILL -- "-$PID"
		wait "$PID" || :
	done
	assert_equal "$(ip -n "$a" -j link show tap0 | jq -r '.[0].master')" br0
}

@test "a device that cannot be had is explained" {
	new_namespace a
	while IFS='|' read -r options message; do
		# shellcheck disable=SC2086 # several words
		run -100 at a ppplink -N -s a $options </dev/null
		assert_output --partial "$message"
	done <<-EOF
		-b lo|lo exists, and is not a single-queue tap device
		-b tap%d|no name for a link
		-b tap0 -B br0|there is no bridge br0
		-b tap0 -B lo|lo is not a bridge
	EOF
}

@test "the MTU follows the far end's MRU" {
	start_bridge -m 1500
	eventually at b grep -qx 1480 /sys/class/net/tap0/mtu
	at a grep -qx 1500 /sys/class/net/tap0/mtu
	at b ip link set tap0 mtu 1500
	run ! at b ping -c 1 -W 0.2 -s 1472 192.0.2.1
	eventually holds b '.tx.drops.too_long == 1'
}

@test "close stops traffic and the carrier with LCP left up, and open resumes" {
	start_bridge
	pings
	bncpctl -s a close tap0
	eventually state_is a closed
	eventually state_is b negotiating
	for end in a b; do
		assert_equal "$(at "$end" cat /sys/class/net/tap0/carrier)" 0
	done
	WAIT=0.2 run ! pings
	bncpctl -s a open tap0
	eventually both_opened
	pings
	assert_equal "$(grep -c lcp-up a.log)" 1
}

@test "open says when the far end keeps a link shut, and a restart keeps it closed" {
	start_bridge -e 0
	bncpctl -s b close tap0
	eventually state_is a negotiating
	run -0 bncpctl -s a open tap0
	assert_output 'bncpctl: stored, but tap0 has not opened yet'
	kill -KILL -- "-$PID_B"
	wait "$PID_B" || :
	bridge_end b
	eventually state_is b closed
	bncpctl -s b open tap0
	eventually both_opened
}

@test "asymmetric settings are seen rightly from both ends, after the next negotiation" {
	options=({LocalToRemote,RemoteToLocal}TinygramCompression.tap0
		{LocalToRemote,RemoteToLocal}LanId.tap0)
	start_bridge
	bncpctl -s a set pppBridgeConfigTinygram.tap0 false
	bncpctl -s b set pppBridgeConfigLanId.tap0 true
	bncpctl -s b set pppBridgeMediaConfigLocalStatus.tap0.4 accept
	assert_equal "$(values a "${options[@]}")" 'true true false false'
	renegotiate
	assert_equal "$(values a "${options[@]}")" 'true false true false'
	assert_equal "$(values b "${options[@]}")" 'false true false true'
	assert_equal "$(values a Media{Local,Remote}Status.tap0.4)" 'dont-accept accept'
	pings -s 0
	eventually holds a '.tx.tinygrams >= 2 and .rx.frames >= 2 and .rx.tinygrams == 0'
}

@test "frames with another LAN's label are dropped and counted" {
	bncpctl -s b set pppBridgeConfigLanId.tap0 true
	start_bridge -o lan-id=9
	at a frames tap0 send "${BROADCAST}88b5"
	eventually holds b '.rx.drops.lan_id == 1 and .rx.frames == 0'
}

@test "refusing every type does not turn into accepting all" {
	bncpctl -s b set pppBridgeMediaConfigLocalStatus.tap0.1 dont-accept
	start_bridge
	assert_equal "$(values a Media{Local,Remote}Status.tap0.1)" 'accept dont-accept'
	assert_equal "$(values b Media{Local,Remote}Status.tap0.1)" 'dont-accept accept'
	at a frames tap0 send "${BROADCAST}88b5"
	eventually holds a '.tx.drops.mac_type == 1 and .tx.frames == 0'
}

@test "a line that lags drops the oldest frames, and lets a BPDU go first" {
	start_bridge
	watch_frames b
	kill -STOP "$PID_B"
	filler=${BROADCAST}88b5$(printf 'ab%.0s' {1..1500})
	mapfile -t flood < <(yes "$filler" | head -n 100)
	congested() {
		at a frames tap0 send "${flood[@]}" && holds a '.tx.drops.congested > 0'
	}
	eventually congested
	sent=$(bncpctl -s a show -j | jq '.[].tx.frames')
	at a frames tap0 send "${BROADCAST}88b5c0ffee" "$STP"
	eventually holds a ".tx.frames == $sent + 1"
	kill -CONT "$PID_B"
	eventually grep -q c0ffee b.frames
	assert_equal "$(grep -oE "^$STP|c0ffee" b.frames | xargs)" "$STP c0ffee"
}

@test "a frame that the TAP will not take is counted" {
	start_bridge
	at b ip link set tap0 down
	at a frames tap0 send "${BROADCAST}88b5"
	eventually holds b '.rx.drops.device == 1'
}

@test "noise on the line is counted, and the next frame crosses" {
	start_bridge
	printf '~not a frame~ab~' >to_b
	eventually holds b '.fcs_errors == 1 and .framing_errors == 1'
	pings
}

@test "a ppplink that is stopped delays no manager, and one that is killed is not opened" {
	start_bridge
	kill -STOP "$PID_A"
	run -0 bncpctl -s a close tap0
	assert_output --partial 'has not closed yet'
	kill -CONT "$PID_A"
	eventually state_is a closed
	bncpctl -s a open tap0
	eventually both_opened
	kill -KILL "$PID_A"
	wait "$PID_A" || :
	assert_equal "$(values a OperStatus.tap0)" not-opened
}

@test "snmpset closes and reopens a live link" {
	start_bridge
	start_snmpd a
	index=$(at a cat /sys/class/net/tap0/ifindex)
	oper_is() {
		[[ $(snmpget -Oqv "${manager[@]}" "$MIB.1.1.1.$index") == "$1" ]]
	}
	for walk in snmpwalk snmpbulkwalk; do
		assert_equal "$("$walk" "${manager[@]}" "$MIB" | grep -c INTEGER)" 15
	done
	oper_is 1
	snmpset "${manager[@]}" "$MIB.2.1.1.$index" i 2
	eventually oper_is 2
	WAIT=0.2 run ! pings
	snmpset "${manager[@]}" "$MIB.2.1.1.$index" i 1
	eventually oper_is 1
	eventually both_opened
	eventually pings
}
