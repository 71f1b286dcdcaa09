#!/usr/bin/env bats
# opstat-poll against net-snmp's agent; opstat-put against rrdtool and MRTG.
# shellcheck disable=SC2154 # the libraries set $unpacked

load ../lib/common
load ../lib/opstat_store
load ../lib/opstat_intake

# start_agent: snmpd, on the loopback of the namespace $NS.
start_agent() {
	cat >agent.conf <<-EOF
		rocommunity s3cret 127.0.0.1
		view old included .1.3.6.1.2.1
		view old excluded .1.3.6.1.2.1.31
		rocommunity narrow 127.0.0.1 -V old
		createUser poller SHA-256 "first phrase" AES "second phrase"
		rouser poller priv
	EOF
	: >snmpd.log
	MIBS='' SNMP_PERSISTENT_DIR=$SCRATCH/snmp background ip netns exec "$NS" \
		"${unpacked[@]}" snmpd -f -Le -C -c agent.conf -I -smux udp:127.0.0.1:161 \
		</dev/null 2>snmpd.log
	eventually grep -q 'NET-SNMP version' snmpd.log
}

# configure directory line ...
configure() {
	mkdir "$1"
	printf '%s\n' "${@:2}" >"$1/snmp.conf"
}

poll() {
	ip netns exec "$NS" opstat-poll -d store -s 127.0.0.1 "$@"
}

# agent_has octets: snmpd renews its counters only every few seconds.
agent_has() {
	ip netns exec "$NS" snmpwalk -m '' -v2c -c s3cret 127.0.0.1 .1.3.6.1.2.1.2.2.1.16 |
		grep -q ": $1\$"
}

@test "snmpd's counts come out exact by SNMP 1, 2c and 3, with or without ifXTable" {
	need_tap
	quiet_link
	start_agent
	configure 1 'defCommunity s3cret'
	configure 2c 'defVersion 2c' 'defCommunity s3cret'
	configure old 'defVersion 2c' 'defCommunity narrow'
	configure 3 'defVersion 3' 'defSecurityName poller' 'defSecurityLevel authPriv' \
		'defAuthType SHA-256' 'defAuthPassphrase "first phrase"' \
		'defPrivType AES' 'defPrivPassphrase "second phrase"'
	for case in 1:32 2c:64 old:32 3:64; do
		version=${case%:*} options=(-C "${case%:*}")
		[[ $version != 1 ]] || options+=(-1)
		rm -rf store
		poll "${options[@]}"
		send_frames 25
		eventually agent_has $((sent += 25000))
		next_second
		run -0 poll "${options[@]}"
		refute_output
		assert_equal "$(total near ifOutOctets) $(total far ifInOctets)" '25000 25000'
		assert_equal "$(total near ifOutUcastPkts)" 25
		assert_equal "$(awk '$1 == "\"near\"" { print $6 }' store/poll/*-60)" "${case#*:}"
		assert_equal "$(stored | grep -E '^(near|node) ' | cut -d ' ' -f 2 | uniq | wc -l)" 12
	done
}

@test "a router that starts again leaves a gap, and its series go on by name" {
	need_tap
	quiet_link
	send_frames 40
	start_agent
	configure 2c 'defVersion 2c' 'defCommunity s3cret'
	poll -C 2c
	kill "$PID"
	wait "$PID" || :
	ip -n "$NS" link delete near
	add_link
	send_frames 2
	start_agent
	next_second
	run -0 poll -C 2c
	assert_line --regexp 'interface=near cause=(restart|renumbered)'
	send_frames 5
	eventually agent_has 7000
	next_second
	poll -C 2c
	assert_equal "$(total near ifOutOctets)" 5000
}

@test "a wrong community stores nothing, and is in no message" {
	need_tap
	quiet_link
	start_agent
	configure wrong 'defVersion 2c' 'defCommunity guessed' 'retries 0'
	run -111 poll -C wrong
	assert_line --partial 'the version and secret in wrong/snmp.conf'
	refute_output --partial guessed
	assert_equal "$(stored)" ''
}

@test "rrdtool's dump gives back the very counts that it was fed" {
	traffic 300 3000 | awk -v start="$NEW_YEAR" 'NR <= 2880 { print start + 300 * NR, 3 * $2 }' >fed
	rrdtool create link.rrd --start $((NEW_YEAR - 300)) --step 300 \
		DS:traffic_in:COUNTER:600:0:U DS:heat:GAUGE:600:U:U \
		RRA:AVERAGE:0.5:1:4000 RRA:MAX:0.5:12:400 RRA:AVERAGE:0.5:288:30
	awk -v start="$NEW_YEAR" 'NR == 1 { print start ":0:U" }
		{ printf "%s:%.0f:%d\n", $1, count += $2, NR % 50 }' fed |
		xargs rrdtool update link.rrd
	rrdtool dump link.rrd >dated.xml
	sed 's/<!--[^>]*-->//g' dated.xml | tr -d '\n' >bare.xml
	TZ=Asia/Tokyo rrdtool dump --header xsd link.rrd >other.xml
	for dump in dated bare other; do
		rm -rf store
		put -q -v v,heat "$dump.xml"
		diff <(stored | grep '^i v 300 ') \
			<(awk '{ print "i v 300", strftime("%FT%TZ", $1), 300, $2 }' fed)
		diff <(stored | grep '^i heat 300 ' | cut -d ' ' -f 6) <(awk '{ print NR % 50 }' fed)
		# A dump has eleven digits.
		paste <(stored | grep '^i v 86400 ' | cut -d ' ' -f 6) \
			<(awk '{ sum += $2 } NR % 288 == 0 { printf "%.0f\n", sum; sum = 0 }' fed) |
			awk '($1 - $2)^2 > 1 { exit 1 } END { exit NR != 10 }'
	done
}

# mrtg_polls first step last: MRTG's own rateup logs polls after so many times
# five minutes, and 7 s. It appends each poll's $count, of 1,000 to 1,990
# octets a second, to the file `counts`.
mrtg_polls() {
	local n
	for n in $(seq "$@"); do
		count=$((count + (100 + n * 37 % 100) * 3000 * $2))
		echo "$count" >>counts
		"${unpacked[@]}" rateup ./ link $((NEW_YEAR + 300 * n + 7)) u \
			"$count" $((count / 10)) 12500000 2>>rateup.log
	done
}

@test "MRTG's log gives its traffic to within its rounding, as it grows and thins" {
	mrtg_polls 0 3 300
	run -0 put link.log
	assert_line --regexp 'rows of zero filler left out'
	mrtg_polls 303 3 630
	for n in {631..644}; do
		put -q link.log
		mrtg_polls "$n" 1 "$n"
	done
	run -0 stored
	assert_line --regexp '^i ifOutOctets 1800 '
	# The last log that was read had finished the rows up to poll 642.
	wanted=$(($(tail -n 3 counts | head -n 1) - $(head -n 1 counts)))
	read -r rows got < <(awk '/^i ifInOctets 300 / { n++; sum += $6 } END { print n, sum }' <<<"$output")
	assert_equal "$rows" 642
	((got > wanted * 999 / 1000 && got <= wanted)) || fail "$got of $wanted"
}

@test "what MRTG writes for an outage is not stored as traffic" {
	mrtg_polls 0 1 20
	mrtg_polls 120 1 140
	run -0 put link.log
	assert_line --regexp ' (9[0-9]|10[0-9]) rows of repeated filler left out'
	assert [ "$(total i ifInOctets)" -le "$count" ]
	put -q -F link.log
	assert [ "$(total i ifInOctets)" -gt $((2 * count)) ]
}
