# shellcheck shell=bash
# For tests of what fills the statistics store in ./store.

# put arguments ...: import under the names `n r i`.
put() {
	opstat-put -d store -n n -r r -i i "$@"
}

# stored [store]: `interface variable granularity time interval value`, a line
# a sample.
# shellcheck disable=SC2120 # tests give it
stored() {
	opstat-store -d "${1:-store}" dump | awk '
		$1 == "series" { name = $4 " " $5 " " $6; next }
		/^[0-9]/ { print name, $0 }'
}

# samples interface variable: `interval value` for each.
samples() {
	stored | awk -v name="$1 $2" '$1 " " $2 == name { print $5, $6 }'
}

# total interface variable
total() {
	samples "$@" | awk '{ sum += $2 } END { printf "%.0f\n", sum }'
}

# next_second: wait until a poll would have a time of its own.
next_second() {
	local now=$EPOCHSECONDS
	while ((EPOCHSECONDS == now)); do sleep 0.05; done
}

# quiet_link: the namespace $NS, where the link from `near` to `far` carries
# only what `send_frames` sends.
quiet_link() {
	new_namespace NS
	ip netns exec "$NS" sh -c 'echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6' || :
	add_link
}

add_link() {
	ip -n "$NS" link add near type veth peer name far
	ip -n "$NS" address add 192.0.2.1/24 dev near
	ip -n "$NS" neighbour add 192.0.2.2 lladdr 2:0:0:0:0:2 dev near
	ip -n "$NS" link set far up
	ip -n "$NS" link set near up
}

# send_frames count: of 1,000 octets each.
send_frames() {
	# shellcheck disable=SC2016 # the inner shell expands it
	ip netns exec "$NS" bash -c '
		for ((i = 0; i < $1; i++)); do printf %958s >/dev/udp/192.0.2.2/9; done' - "$1"
}
