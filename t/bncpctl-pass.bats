#!/usr/bin/env bats
# bncpctl pass: by itself, and under Debian's snmpd.
# shellcheck disable=SC2154 # start_snmpd sets $manager

load lib/common
load lib/bridge

# ask line ...: print the replies on one line, with stderr as snmpd joins it.
ask() {
	printf '%s\n' "$@" | bncpctl -s links pass 2>&1 | paste -sd' '
}

@test "getnext goes in numeric order from any OID" {
	post 9 a b
	post 100 c
	while read -r from next; do
		run -0 ask PING getnext "${from/B/$MIB}"
		assert_output "PONG ${next/B/$MIB}"
	done <<-EOF
		.1 B.1.1.1.9 integer 1
		B B.1.1.1.9 integer 1
		B.1.1.1.0 B.1.1.1.9 integer 1
		B.1.1.1.9 B.1.1.1.10 integer 1
		B.1.1.1.10.5.5 B.1.1.1.100 integer 1
		B.1.1.1.4294967295 B.1.1.2.9 integer 2
		B.1.4294967295 B.2.1.1.9 integer 1
		B.3.1.1.9 B.3.1.1.9.1 integer 1
		B.3.1.1.9.4.0 B.3.1.1.9.12 integer 12
		B.3.1.1.9.4294967295 B.3.1.1.10.1 integer 1
		B.4.1.2.100.1 NONE
		.1.3.6.1.2.1.11 NONE
		B.1.1.1.4294967296 NONE
		B..1 NONE
	EOF
}

@test "get answers for instances only, and for media rows that could be made" {
	post 9 a
	for oid in '' .1.1.1 .1.1.1.8 .1.1.1.9.1 .3.1.2.9.2 .4.1.2.9.0 .4.1.2.9.257; do
		assert_equal "$(ask get "$MIB$oid")" NONE
	done
	assert_equal "$(ask get "$MIB.4.1.2.9.2")" "$MIB.4.1.2.9.2 integer 2"
}

@test "each refused set gets its own error, and the next request is in step" {
	post 9 a
	while IFS='|' read -r oid value reply; do
		assert_equal "$(ask set "$MIB$oid" "$value" '' PING)" "$reply PONG"
	done <<-EOF
		.1.1.1.9|integer 1|not-writable
		.9|integer 1|not-writable
		junk|integer 1|not-writable
		.2.1.2.9|gauge 1|wrong-type
		.2.1.2.9|string "integer 1"|wrong-type
		.2.1.2.9|octet "$(printf '0a %.0s' {1..2000})"|wrong-type
		.2.1.2.9|integer 3|wrong-value
		.2.1.2.9|integer -1|wrong-value
		.2.1.2.9|integer 4294967297|wrong-value
		.2.1.2.8|integer 1|no-creation
		.4.1.2.9.256|integer 1|no-creation
		.4.1.1.9.3|integer 4|inconsistent-value
	EOF
	assert [ ! -e links/a.settings ]
}

@test "no failure puts a word on snmpd's pipe, or passes for success" {
	assert_equal "$(ask getnext "$MIB" set "$MIB.2.1.1.9" 'integer 2' '')" \
		'NONE no-creation'
	post 9 a
	echo nonsense >links/a.settings
	assert_equal "$(ask get "$MIB.2.1.1.9" set "$MIB.2.1.1.9" 'integer 2' '')" \
		'NONE inconsistent-value'
}

@test "neither a stopped link nor a stuck writer holds a request up" {
	post 9 a
	kill -STOP "$PID"
	head -c 65536 /dev/zero | dd of=links/a.wake oflag=nonblock 2>/dev/null || :
	assert_equal "$(ask get "$MIB.1.1.1.9" set "$MIB.2.1.1.9" 'integer 2')" \
		"$MIB.1.1.1.9 integer 1 DONE"
	exec {lock}<links/a.lock
	flock "$lock"
	assert_equal "$(ask set "$MIB.2.1.1.9" 'integer 1' get "$MIB.2.1.1.9")" \
		"inconsistent-value $MIB.2.1.1.9 integer 2"
}

@test "an endless line ends it" {
	run -100 capped bncpctl -s links pass </dev/zero
}

@test "a walk of 1,000 links opens each one's files a fixed number of times" {
	post 1 tap{1..1000}
	bncpctl -s links walk -n | cut -d' ' -f1 >oids
	assert_equal "$(wc -l <oids)" 21000
	sort -cV oids
	{ echo "$MIB" && sed '$d' oids; } | sed 's/^/getnext\n/' >requests
	bncpctl -s links pass <requests | grep -F "$MIB" | cmp - oids
	head -n 4000 requests |
		strace -qq -o opens -e trace=openat bncpctl -s links pass >replies || :
	assert_equal "$(wc -l <replies)" 6000
	(($(grep -c '\.status' opens) <= 5000))
}

@test "snmpd walks what bncpctl does, as links come and go" {
	start_snmpd links
	post 9 a b
	first=$PID
	for walk in snmpwalk snmpbulkwalk; do
		run -0 "$walk" "${manager[@]}" "$MIB"
		assert_equal "$(grep INTEGER <<<"$output")" "$(bncpctl -s links walk -n)"
	done
	post 100 c
	kill -KILL "$first"
	wait "$first" || :
	run -0 snmpwalk -Oqv "${manager[@]}" "$MIB.1.1.1"
	assert_output $'2\n2\n1'
}

@test "snmpset stores, creates rows, and reports the right errors" {
	post 9 a
	start_snmpd links
	snmpset "${manager[@]}" "$MIB.2.1.5.9" i 2 "$MIB.4.1.1.9.3" i 3 "$MIB.4.1.2.9.4" i 1
	run -0 bncpctl -s links show -j
	assert_output --partial '"lan_id":true,"mac_types":[1,3,4]'
	while read -r oid type value error; do
		run -2 snmpset "${manager[@]}" "$MIB$oid" "$type" "$value"
		assert_output --partial "Reason: $error"
	done <<-EOF
		.1.1.1.9 i 2 notWritable
		.2.1.1.9 s close wrongType
		.2.1.1.9 u 2 wrongType
		.2.1.1.9 i 3 wrongValue
		.4.1.1.9.3 i 4 inconsistentValue
	EOF
}

@test "the shipped lines let nobody write without encryption, or outside the MIB" {
	post 9 a
	start_snmpd links
	run -2 snmpset "${manager[@]/authPriv/authNoPriv}" "$MIB.2.1.1.9" i 2
	assert_output --partial authorizationError
	run -2 snmpset "${manager[@]}" .1.3.6.1.2.1.1.5.0 s renamed
	assert_output --partial noAccess
	run -1 grep -E '^(createUser|r[ow]community)' "$ROOT/etc/snmp/snmpd.conf"
}
