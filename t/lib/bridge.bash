# shellcheck shell=bash
# For the tests and benchmarks of bridging.

# shellcheck disable=SC2034
MIB=.1.3.6.1.2.1.10.23.4
# shellcheck disable=SC2034
BROADCAST=ffffffffffff020000000001 # a frame's two addresses
STP=0180c200000002000000000100264242030000000000800002000000000100000000
STP+=800002000000000180010000140002000f00

# bridge_end end [option ...]: run ppplink as end a or b of a line of two pipes,
# in the namespace $a or $b, with the state folder a or b and the device tap0.
# Sets $PID.
bridge_end() {
	local end=$1 out=to_a
	shift
	[[ $end == b ]] || out=${A_WRITES_TO:-to_b}
	[[ -p to_a ]] || mkfifo to_a to_b
	# Opened both ways, a pipe neither waits for its far end nor ends with it.
	background ip netns exec "${!end}" ppplink -N -b tap0 -s "$end" "$@" \
		<>"to_$end" 1<>"$out" 2>>"$end.log"
}

# at end command ...: run it in that end's namespace.
at() {
	ip netns exec "${!1}" "${@:2}"
}

# state_is folder state
state_is() {
	[[ $(bncpctl -s "$1" show tap0 | cut -f3) == "$2" ]]
}

both_opened() {
	state_is a opened && state_is b opened &&
		at a grep -qx up /sys/class/net/tap0/operstate &&
		at b grep -qx up /sys/class/net/tap0/operstate
}

# start_bridge [option ...]: join two new namespaces, as 192.0.2.1 and 192.0.2.2.
# Only end a gets the options. Sets $a, $b, $PID_A and $PID_B.
start_bridge() {
	local end
	for end in a b; do
		[[ ${!end-} ]] || new_namespace "$end"
		# Else the kernel adds frames of its own to what a test counts.
		at "$end" sysctl -qew net.ipv6.conf.default.disable_ipv6=1
	done
	bridge_end a "$@"
	PID_A=$PID
	bridge_end b
	PID_B=$PID
	eventually both_opened
	at a ip address add 192.0.2.1/24 dev tap0
	at b ip address add 192.0.2.2/24 dev tap0
}

# start_snmpd folder: serve it with the shipped lines, on a free loopback port.
# Sets the array $manager to the arguments that reach it as the SNMPv3 user.
start_snmpd() {
	local port
	port=$(free_port)
	export MIBS='' SNMP_PERSISTENT_DIR=$SCRATCH/snmp SNMPCONFPATH=$SCRATCH/snmp
	mkdir -p snmp/cert_indexes
	{
		sed "s|/usr/bin/|$BUILD/bin/|; s|/var/lib/nocutils/links|$SCRATCH/$1|" \
			"$ROOT/etc/snmp/snmpd.conf"
		sed -n 's/^#\tcreateUser/createUser/p' "$ROOT/etc/snmp/snmpd.conf"
	} >agent.conf
	# shellcheck disable=SC2154
	background "${unpacked[@]}" snmpd -f -Le -C -c agent.conf -I -smux \
		"udp:127.0.0.1:$port" </dev/null 2>snmpd.log
	eventually grep -q 'NET-SNMP version' snmpd.log
	manager=(-On -t 20 -r 0 -v3 -l authPriv -u bridgeadmin -a SHA-256
		-A 'first phrase' -x AES -X 'second phrase' "127.0.0.1:$port")
}

# post first-ifIndex name ...: pretend that these links run, and are opened, in
# the folder `links`. Sets $PID.
post() {
	background posted links "$@" </dev/null >"posted.$2"
	eventually grep -q posted "posted.$2"
}

# watch_frames end: copy what its TAP receives to END.frames, in hexadecimal.
watch_frames() {
	background ip netns exec "${!1}" frames tap0 watch >"$1.frames"
	eventually grep -q ready "$1.frames"
}
