# shellcheck shell=bash disable=SC2119,SC2154
# HDLC against RFC 1662's table, and the bridge against vde_plug.
# shellcheck source=../lib/bridge.bash
source "$ROOT/t/lib/bridge.bash"

hdlc_ours() { hdlc_speed ours 400; }
hdlc_table() { hdlc_speed table 60; }
hdlc_table_fcs() { hdlc_speed table-fcs 60; }
hdlc_usual() { costed hdlc_speed ours 400; }
hdlc_tenfold() { costed hdlc_speed ours 4000; }

measure hdlc_ours hdlc_table hdlc_table_fcs
title='HDLC: encode and then decode 1500-byte random frames, with FCS'
ratio "$title" MB/s 8 hdlc_ours 'table loop' hdlc_table
ratio "$title" MB/s 8 hdlc_ours 'its FCS alone' hdlc_table_fcs
scaling HDLC hdlc_usual hdlc_tenfold

walk_links() {
	costed bncpctl -s "$1/links" pass <"$1/requests"
	expect 'the objects walked' "$(grep -c integer output)" "$((21 * $1))"
}
walk_usual() { walk_links 1000; }
walk_tenfold() { walk_links 10000; }

for count in 1000 10000; do
	mkdir "$count"
	cd "$count" || exit
	for ((first = 1; first <= count; first += 1000)); do
		# shellcheck disable=SC2046 # names
		post "$first" $(seq -f tap%g "$first" "$((first + 999))")
	done
	{ echo "$MIB" && bncpctl -s links walk -n | cut -d' ' -f1; } |
		sed 's/^/getnext\n/' >requests
	cd ..
done
scaling "snmpd's getnext over 1,000 links" walk_usual walk_tenfold

if ((EUID != 0)); then
	echo 'The bridge is left out: making namespaces and TAP devices needs root.'
	return
fi

start_vde() {
	local plug=("${unpacked[@]}" "VDEPLUGIN_PATH=$(echo "$UNPACKED"/usr/lib/*/vdeplug)"
		vde_plug tap://tap0)
	new_namespace c
	new_namespace d
	mkfifo to_c to_d
	background ip netns exec "$c" "${plug[@]}" <>to_c 1<>to_d
	background ip netns exec "$d" "${plug[@]}" <>to_d 1<>to_c
	eventually at c ip link set tap0 up
	eventually at d ip link set tap0 up
	at c ip address add 192.0.2.1/24 dev tap0
	at d ip address add 192.0.2.2/24 dev tap0
}

serves_iperf() {
	[[ $(at "$1" ss -Htln) ]]
}

# transfer end option ...: prints the Mbit/s that arrived.
transfer() {
	at "$1" "${unpacked[@]}" iperf3 -Jc 192.0.2.2 "${@:2}" |
		jq -e '.end.sum_received.bits_per_second / 1e6'
}

# Prints the median round trip, in microseconds.
idle_ping() {
	at "$1" ping -c 50 -i 0.01 192.0.2.2 |
		awk -F'time=' 'NF == 2 { print $2 * 1000 }' >trips
	expect 'the replies' "$(wc -l <trips)" 50
	summary trips | cut -d' ' -f1
}

# arrives_whole from to
arrives_whole() {
	at "$2" socat -u TCP-LISTEN:9000 - | cksum >arrived &
	at "$1" socat -u - TCP:192.0.2.2:9000,retry=100,interval=0.05 <sent
	wait "$!"
	expect 'the checksum' "$(<arrived)" "$(cksum <sent)"
}

tcp_ours() { transfer a -t 2; }
tcp_vde() { transfer c -t 2; }
ping_ours() { idle_ping a; }
ping_vde() { idle_ping c; }

start_bridge
start_vde
head -c 50M /dev/urandom >sent
arrives_whole a b
arrives_whole c d
for end in b d; do
	background ip netns exec "${!end}" "${unpacked[@]}" iperf3 -s >/dev/null
	eventually serves_iperf "$end"
done
measure tcp_ours tcp_vde
ratio 'TCP through the bridge, over pipes' Mbit/s 2 tcp_ours vde_plug tcp_vde
measure ping_ours ping_vde
ratio 'An idle ping' us 1 ping_ours vde_plug ping_vde
for size in 200M 2000M; do
	took=$(elapsed ip netns exec "$a" "${unpacked[@]}" iperf3 -c 192.0.2.2 -n "$size")
	echo "$size through the bridge: $took ms," \
		"both ends then resident in $(memory_of "$PID_A" "$PID_B" | cut -d' ' -f1) KB"
done
