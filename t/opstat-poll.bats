#!/usr/bin/env bats
# opstat-poll: this machine's counters, and an agent that says what a test likes.
# t/interop/opstat-intake.bats has a real one.

load lib/common
load lib/opstat_intake

# tool 'shell commands': stand in for snmpbulkwalk. $root is the OID to walk.
tool() {
	mkdir -p bin
	printf '#!/bin/sh\nfor root; do :; done\n%s\n' "$1" >bin/snmpbulkwalk
	chmod +x bin/snmpbulkwalk
	PATH=$SCRATCH/bin:$PATH
}

# says uptime 'index name speed octets [wide-octets]' ...: the agent's next answer.
says() {
	local row index name speed octets wide mib=.1.3.6.1.2.1
	# shellcheck disable=SC2016 # the tool expands it
	[[ -e bin ]] || tool 'grep -F "$root." answer || :'
	echo "$mib.1.3.0 = $1" >answer
	for row in "${@:2}"; do
		read -r index name speed octets wide <<<"$row"
		echo "$mib.2.2.1.2.$index = Hex-STRING:$(printf %b "$name" | od -An -tx1 -w99)"
		echo "$mib.2.2.1.5.$index = Gauge32: $speed"
		echo "$mib.2.2.1.10.$index = Counter32: $octets"
		[[ ! $wide ]] || echo "$mib.31.1.1.1.6.$index = Counter64: $wide"
	done >>answer
}

poll() {
	opstat-poll -d store -s 127.0.0.1 "$@"
}

# pass seconds: make the last poll that much older.
pass() {
	local file
	file=$(echo store/poll/*-60)
	awk -v seconds="$1" 'NF > 20 { $(NF - 22) -= seconds } 1' "$file" >readings
	cp readings "$file"
}

counted() {
	samples "$1" ifInOctets | cut -d ' ' -f 2 | xargs
}

@test "this machine gives all twelve variables of RFC 1404" {
	run -0 opstat-poll -d store -g 1 -c 2 -i lo -i node
	assert_output --regexp '^opstat-poll: first network=local device=.* interfaces=2 '
	assert_equal "$(stored | cut -d ' ' -f 1,2 | uniq | xargs)" \
		"$(printf 'lo if%s ' In{Discards,NUcastPkts,Octets,UcastPkts} OperStatus \
			Out{Discards,NUcastPkts,Octets,UcastPkts})node ipForwDatagrams node ipInDiscards node sysUpTime"
}

@test "it counts exactly what a link carried, and nothing for a link made anew" {
	need_tap
	quiet_link
	in_namespace=(ip netns exec "$NS" opstat-poll -d store -i near -i far)
	send_frames 3
	"${in_namespace[@]}"
	send_frames 20
	pass 60
	"${in_namespace[@]}"
	assert_equal "$(total near ifOutOctets) $(total far ifInOctets)" '20000 20000'
	assert_equal "$(total near ifOutUcastPkts) $(total near ifInOctets)" '20 0'

	ip -n "$NS" link delete near
	add_link
	send_frames 50
	next_second
	run -0 "${in_namespace[@]}"
	assert_line --partial 'interface=near cause=renumbered'
	send_frames 1
	next_second
	"${in_namespace[@]}"
	assert_equal "$(total near ifOutOctets)" 21000
}

@test "a wrap is counted, a reset is a gap, and 64 bits are preferred" {
	says 100000 '1 wraps 10000000 4294967000' '2 resets 10000000 2000000000' \
		'3 wide 10000000 5 4294967301'
	poll
	says 106000 '1 wraps 10000000 704' '2 resets 10000000 704' \
		'3 wide 10000000 7 21474836487'
	pass 60
	run -0 poll
	assert_output 'opstat-poll: gap device=127.0.0.1 interface=resets cause=reset'
	assert_equal "$(counted wraps)/$(counted resets)/$(counted wide)" 1000//17179869186
}

@test "a restart makes no spike, and series follow the name when indexes swap" {
	says 100000 '1 a 1000000000 4000000000' '2 b 1000000000 10'
	poll
	says 500 '2 a 1000000000 100' '1 b 1000000000 9000'
	pass 60
	run -0 poll
	assert_line --partial 'interface=a cause=restart'
	says 6500 '2 a 1000000000 107' '1 b 1000000000 9300'
	pass 60
	poll
	assert_equal "$(counted a) $(counted b)" '7 300'
}

@test "a late poll keeps its true interval, even after one that failed" {
	says 100000 '1 a 10000000 0'
	poll
	pass 200
	before=$(awk '$1 == "\"a\"" { print $3 }' readings)
	tool 'echo Timeout >&2; exit 1'
	run -111 poll
	assert_line --partial 'cannot poll 127.0.0.1: check the address'
	rm -r bin
	says 190000 '1 a 10000000 5000'
	poll
	read -r _ _ _ time interval value < <(stored | grep '^a ifInOctets')
	assert_equal "$interval $value" "$(($(date -d "$time" +%s) - before)) 5000"
}

@test "odd, shared and missing names all get a series, and forge no log line" {
	says 100000 '1 Gi0/1 0 0' '2 twin 0 0' '3 twin 0 0' '4 \n 0 0' '5 a\nb\e"\xe9 0 0'
	poll
	pass 60
	poll
	run -0 opstat -d store list -f csv local '*' '*' ifInOctets
	assert_equal "$(tail -n +2 <<<"$output" | cut -d, -f3 | paste -sd '|')" \
		'#4|Gi0/1|"a b ""é"|twin#2|twin#3'
}

@test "32 bits on a fast link get a warning, once" {
	says 100000 '1 fast 1000000000 0' '2 slow 100000000 0' '3 wide 1000000000 0 0'
	run -0 poll
	assert_equal "$(grep narrow <<<"$output")" \
		'opstat-poll: narrow device=127.0.0.1 interface=fast wrap_seconds=34'
	pass 60
	run -0 poll
	refute_output
}

@test "polls with other patterns keep each other's readings" {
	says 100000 '1 a 0 0' '2 b 0 0'
	poll -i a
	poll -i b
	says 106000 '1 a 0 1' '2 b 0 2'
	pass 60
	poll -i a
	poll -i b
	assert_equal "$(counted a) $(counted b)" '1 2'
	run -1 poll -i 'c*'
	assert_output --partial 'has no interface that -i matches'
}

@test "stored readings of version 1 are used, damaged ones replaced, later ones refused" {
	says 100000 '7 Gi0/1\x20"up\\link" 0 0 4'
	echo '.1.3.6.1.2.1.31.1.1.1.19.7 = 12' >>answer
	poll
	file=$(echo store/poll/*-60)
	sed "s/1797837300/$((EPOCHSECONDS - 60))/" "$DATA/traffic/poll-state" >"$file"
	poll
	run -0 opstat -d store get local '*' 'Gi*' ifInOctets -f csv
	assert_line --index 1 --regexp 'Z,5,[0-9]+,'

	truncate -s 40 "$file"
	run -0 poll
	assert_line --partial 'damaged error='
	assert_equal "$(tail -n 1 "$file")" end
	sed -i '1s/1/2/' "$file"
	run -100 poll
	assert_output --partial 'version 2 is unknown'
}

@test "a loop logs a failed poll and goes on" {
	tool 'exit 1'
	run -111 poll -g 1 -c 2
	assert_line --index 0 --regexp '^opstat-poll: failed device=127.0.0.1 error='
	assert_equal "${#lines[@]}" 2
}

@test "an agent that is silent, trickles or never ends is given up, within 64 MB" {
	tool 'exec sleep 600'
	run -111 poll -t 0.2
	assert_output --partial 'timed out'
	tool 'while echo; do sleep 0.05; done'
	run -111 poll -t 0.2
	assert_output --partial 'timed out'
	tool 'exec yes .1.3.6.1.2.1.1.3.0 = 1'
	run -111 capped opstat-poll -d store -s 127.0.0.1
	assert_output --partial 'is over 24 MB'
}

@test "it and its tools can write only in the store, and it alone reads little else" {
	tool 'echo >store/inside; echo >outside'
	run -111 poll
	assert_line --partial 'outside: Permission denied'
	assert [ -e store/inside ]

	opstat-poll -d local -i lo
	mv local/poll/*-60 readings
	ln -s "$SCRATCH/readings" "$(basename -a local/poll/*.lock | sed 's|^|local/poll/|; s|.lock$||')"
	run ! opstat-poll -d local -i lo
	assert_output --partial 'Permission denied'
}

@test "started as root, it becomes the store's owner" {
	need_root
	mkdir -m 755 store
	chown 4242:4242 store
	chmod 755 .
	background opstat-poll -d store -l -i lo </dev/null 2>poll.log
	eventually grep -q first poll.log
	assert grep -q '^Uid:.4242' "/proc/$PID/status"
	assert_equal "$(find store ! -user 4242)" ''
}

@test "a failure or a kill at any write never counts traffic twice" {
	opstat-poll -d store -i lo
	pass 60
	mv store first
	prepare() {
		rm -rf store
		cp -r first store
	}
	check() {
		if opstat-store -d store dump | grep ifInOctets >/dev/null; then
			! cmp -s readings store/poll/*-60 || fail 'the next poll would count it again'
		else
			(($1 != 0)) || fail 'it exited 0 with nothing stored'
		fi
		opstat-poll -d store -i lo
	}
	each_fault prepare check opstat-poll -d store -i lo
}

@test "wrong usage and a missing tool or configuration are named" {
	run -100 opstat-poll -d store -1
	assert_line --index 0 --partial '-C and -1 need -s agent'
	says 100000 '1 a 0 0'
	run -100 poll -C absent
	assert_output --partial 'cannot read absent/snmp.conf'
	run -100 env PATH="$BUILD/bin" opstat-poll -d store -s 127.0.0.1
	assert_output --partial 'snmpbulkwalk is not on PATH'
}
