#!/usr/bin/env bats
# opstat-put: what it stores, what it refuses, and what it says.

load lib/common
load lib/opstat_store
load lib/opstat_intake

# minutes value ...: CSV, from the first minute of 2026.
minutes() {
	values 60 "$@" | tr ' ' ,
}

@test "the simplest file goes in, and a second import changes nothing" {
	minutes 5 0 18446744073709551615 >in.csv
	run -0 put -v v in.csv
	assert_output - <<-EOF
		opstat-put: n r i v: 3 samples of 60 s, 2026-01-01T00:01:00Z to 2026-01-01T00:03:00Z
		opstat-put: stored 3 new samples
	EOF
	run -0 put -v v <in.csv
	assert_line 'opstat-put: stored 0 new samples'
	assert_line 'opstat-put: 3 samples there already'
	run -0 stored
	assert_output - <<-EOF
		i v 60 2026-01-01T00:01:00Z 60 5
		i v 60 2026-01-01T00:02:00Z 60 0
		i v 60 2026-01-01T00:03:00Z 60 18446744073709551615
	EOF
}

@test "seeded rows give the same samples in any order, and as counter readings" {
	traffic 300 5000 | awk '{ printf "%s,%.0f\n", $1, $2 % 4e6 * 20 }' >in.csv
	awk -F, '{ print "i v 300", strftime("%FT%TZ", $1), 300, $2 }' in.csv >wanted
	tac in.csv >reversed.csv
	shuf --random-source in.csv in.csv >shuffled.csv
	for file in in reversed shuffled; do
		rm -rf store
		put -q -v v "$file.csv"
		stored | diff - wanted
	done
	awk -F, 'NR == 1 { print $1 - 300 ",0" }
		{ printf "%s,%.0f\n", $1, (count += $2) % 2^32 }' in.csv >counter.csv
	run -0 put -v w -k counter32 counter.csv
	assert_line --regexp '^opstat-put: [0-9]+ counter wraps? allowed for$'
	diff <(samples i w | cut -d ' ' -f 2) <(cut -d, -f2 in.csv)
}

@test "a late row keeps its interval, and a missing one stays a gap" {
	printf '%s\n' 600,1 900,2 1210,3 1500,4 2400,5 2700,6 | put -q -v v
	run -0 samples i v
	assert_output "$(printf '%s\n' '300 1' '300 2' '310 3' '290 4' '300 5' '300 6')"
}

@test "a counter's wrap is counted, and its reset is a gap" {
	run -0 put -v v -k counter < <(minutes 4294960000 4294967000 100 5000000 10 30)
	assert_line 'opstat-put: 1 counter wrap allowed for'
	assert_line 'opstat-put: 1 counter reset left as a gap'
	assert_equal "$(samples i v | xargs)" '60 7000 60 396 60 4999900 60 20'

	minutes 18446744073709551610 4 | put -q -v wide -k counter
	assert_equal "$(samples i wide)" '60 10'
	minutes 4294967000 100 200 | put -q -v reset -k counter64
	assert_equal "$(samples i reset)" '60 100'
	run -100 put -v w -k counter32 < <(minutes 1 4294967296)
	assert_output --partial 'stdin:2: the counter has over 32 bits'
	run -1 put -v w -k counter < <(minutes 7)
	assert_line 'opstat-put: the input has no samples'
}

@test "a counter runs on from one file to the next, whichever is first" {
	minutes 10 20 45 80 | split -l 2
	put -q -v v -k counter xab xaa
	assert_equal "$(samples i v | xargs)" '60 10 60 25 60 35'
}

@test "values that never fall, or rows that belie -g, get a warning" {
	run -0 put -v v < <(minutes {100..120})
	assert_line --partial "a counter's readings need -k counter"
	for given in 10 3600; do
		run -0 put -v v -g "$given" < <(minutes 5 4 5 4 5 4 5)
		assert_line --partial "rows are 60 s apart, but each is taken to cover the $given s"
	done
	run -0 put -v w -g 60 < <(minutes 5 4 5 4 5 4 5)
	assert_equal "${#lines[@]}" 2
}

@test "one row takes its granularity from the store or its neighbours, or asks" {
	run -100 put -v v < <(minutes 1)
	assert_output --partial 'one time cannot show the granularity of n r i v: give -g'
	printf '%s\n' time,v,w 300,1, 600,2,3 | put -q
	echo 1800,4 | put -q -v v
	assert_equal "$(stored | cut -d ' ' -f 2,3,6 | xargs)" 'v 300 1 v 300 2 v 300 4 w 300 3'
}

@test "fractions are rounded and blanks left out, and the summary counts both" {
	run -0 put -v v < <(minutes 1.0 1.49 1.5 NaN '' 2e3)
	assert_line 'opstat-put: 2 fractions rounded'
	assert_line 'opstat-put: 2 empty or unknown values left out'
	assert_equal "$(samples i v | xargs)" '60 1 60 1 60 2 60 2000'
}

@test "two values for one time are refused with the line, unless -x chooses" {
	printf '%s\n' time,value 60,1 120,20 180,3 120,300 >in.csv
	run -100 put -v v in.csv
	assert_output --regexp '^opstat-put: in.csv:5: 300 conflicts with the earlier value 20 .*-x first, last or sum$'
	assert_equal "$(stored)" ''
	for case in first:24 last:304 sum:324; do
		for _ in once twice; do put -q -v "${case%:*}" -x "${case%:*}" in.csv; done
		assert_equal "$(total i "${case%:*}")" "${case#*:}"
	done
	run -100 put -v first <<<$'240,4\n180,9'
	assert_output --partial 'stdin:2: 9 conflicts with the stored value 3 '
	assert_equal "$(total i first)" 24
	run -100 put -v c -k counter in.csv
	assert_output --partial 'in.csv:5: the counter reads both 20 and 300'
}

@test "a mistake in the last file keeps the first out too" {
	traffic 60 60000 >good.csv
	printf '%s\n' 60,1 120,2 180,many >bad.csv
	run -100 put -v v good.csv bad.csv
	assert_output 'opstat-put: bad.csv:3: "many" is not a number'
	run -100 put -v v good.csv absent.csv
	assert_equal "$(stored)" ''
}

@test "a name that the rows have chooses them, and another replaces theirs" {
	printf '%s\n' time,interface,variable,value 60,a,in,1 61,b,in,2 62,a,out,3 \
		120,a,in,10 121,b,in,20 122,a,out,30 >in.csv
	run -0 opstat-put -d store -n n -r r -i a -v out in.csv
	assert_line 'opstat-put: 4 values of a series not asked for left out'
	assert_equal "$(stored | cut -d ' ' -f 1,2,6 | xargs)" 'a out 3 a out 30'
	grep -v ,a, in.csv | put -q -v v
	assert_equal "$(total i v)" 22
}

@test "two series of a file become one only when -x says so" {
	printf '%s\n' time,interface,value 60,a,1 61,b,2 120,a,10 121,b,20 >in.csv
	run -100 put -v v in.csv
	assert_output --partial 'in.csv:3: two of its series would both become n r i v'
	run -100 put -q <<<$'time,In (kB),In (pps)\n60,1,\n120,,2'
	assert_output --partial 'would both become n r i In'
	put -q -v v -g 60 -x sum in.csv
	assert_equal "$(total i v)" 33
}

@test "RFC 1404 and RFC 1857 text give the same series" {
	for format in 1404 1857; do
		opstat-put -q -d "$format" "$DATA/traffic/link.$format"
		run -0 opstat-store -d "$format" dump
		assert_output - <<-'EOF'
			opstat-dump 1
			series core gw1.example.net "Serial 0/1,a" ifInOctets 900 counter 1500000 IP 192.0.2.1 60
			2026-12-21T07:15:00Z 900 1000
			2026-12-21T07:30:10Z 910 18446744073709551615
			series core gw1.example.net "Serial 0/1,a" ifInOctets.peak60 900 gauge 1500000 IP 192.0.2.1 60
			2026-12-21T07:15:00Z 900 400
			series core gw1.example.net "Serial 0/1,a" ifOperStatus 900 gauge 1500000 IP 192.0.2.1 60
			2026-12-21T07:15:00Z 900 1
			series core gw1.example.net "Serial 0/1,a" ifOutOctets 900 counter 1500000 IP 192.0.2.1 60
			2026-12-21T07:15:00Z 900 2000
			2026-12-21T07:30:10Z 910 0
			series core gw2 eth0 queue 60 gauge 0 CLNS "" -210
			2026-12-21T07:01:00Z 60 7
			end 7
		EOF
	done
}

@test "-v chooses among the variables of RFC 1404 text" {
	put -q -v ifOutOctets,ifOperStatus "$DATA/traffic/link.1404"
	assert_equal "$(stored | cut -d ' ' -f 2 | xargs)" 'ifOperStatus ifOutOctets ifOutOctets'
	run -100 put -c 1 "$DATA/traffic/link.1404"
	assert_output --partial 'choose variables with -v'
}

@test "what opstatd and opstat print goes back in unchanged" {
	traffic 300 500 | keep 'n r Gi0/1:a ifInOctets' 300
	admit '*'
	for format in 1404 1857 csv; do
		ask "SELECT n r Gi0/1:a ifInOctets 300 $YEAR" "GET T1 $format" | payload >"$format.txt"
	done
	opstat -d store get -f csv n r '*' ifInOctets >client.txt
	for name in 1404 1857 client; do
		opstat-put -q -d "$name" "$name.txt"
		diff <(stored) <(stored "$name")
	done
	opstat-put -q -d csv -n n -r r -i Gi0/1:a -v ifInOctets csv.txt
	diff <(stored) <(stored csv)
}

@test "an MRTG log's filler is left out and counted, unless -F keeps it" {
	run -0 put "$DATA/traffic/link.log"
	assert_line 'opstat-put: 2 rows of zero filler left out; -F keeps filler'
	assert_line 'opstat-put: 3 rows of repeated filler left out; -F keeps filler'
	assert_line 'opstat-put: 2 rows that MRTG has not finished left out'
	assert_equal "$(samples i ifInOctets | xargs)" \
		'300 900 300 600 300 300 300 0 300 3300 300 3000 1800 9000 1800 7200'
	put -q -F "$DATA/traffic/link.log"
	assert_equal "$(total i ifInOctets)" $((24300 + 3 * 7 * 300))
}

@test "a later MRTG log does not count again the rows that it has merged" {
	printf '%s\n' '4500 0 0' '4500 3 3 9 9' '4200 2 2 9 9' '3900 4 4 9 9' \
		'3600 1 1 9 9' '1800 0 0 0 0' >early.log
	printf '%s\n' '4800 0 0' '4800 5 5 9 9' '4500 3 3 9 9' '4200 3 3 9 9' \
		'3600 1 1 9 9' '1800 0 0 0 0' >late.log
	put -q -v ifInOctets early.log
	run -0 put -v ifInOctets late.log
	assert_line 'opstat-put: 1 value that MRTG merged from stored rows left out'
	put -q -c in -v alone late.log
	assert_equal "$(total i ifInOctets) $(total i alone)" '6000 6000'
}

@test "an RRD's means become counts or gauges, with or without row times" {
	run -0 put "$DATA/traffic/link.xml"
	assert_line 'opstat-put: 1 negative value left out'
	run -0 stored
	assert_output - <<-EOF
		i heat 300 2026-12-21T07:15:00Z 300 22
		i heat 3600 2026-12-21T07:00:00Z 3600 20
		i octets 300 2026-12-21T07:10:00Z 300 375000
		i octets 300 2026-12-21T07:15:00Z 300 1
		i octets 3600 2026-12-21T06:00:00Z 3600 7200
	EOF
	rm -r store
	put -q -c octets -v v -g 1h "$DATA/traffic/link.xml"
	assert_equal "$(stored)" 'i v 3600 2026-12-21T06:00:00Z 3600 7200'
}

@test "each format gives the same however an editor saved it" {
	for format in 1404 1857 log xml; do
		rm -rf store
		put -q "$DATA/traffic/link.$format"
		stored >wanted
		for copy in $(as_saved "$DATA/traffic/link.$format"); do
			rm -r store
			put -q "$copy"
			stored | diff - wanted
		done
	done
}

@test "a file that is cut short, or is not text, is refused with the cause" {
	head -n 10 "$DATA/traffic/link.1404" >cut.1404
	head -n 15 "$DATA/traffic/link.xml" >cut.xml
	head -c 65 "$DATA/traffic/link.log" >cut.log
	printf 'RRD\0000003' >binary.rrd
	: >empty.csv
	while IFS='|' read -r file message; do
		run -100 put "$file"
		assert_output --regexp "^opstat-put: $file.*$message"
	done <<-EOF
		cut.1404|the file ends where .*END_DATA
		cut.xml|the XML is cut short
		cut.log|a row of an MRTG log has 5 numbers
		binary.rrd|give what rrdtool dump prints
		empty.csv|is empty
	EOF
	assert_equal "$(stored)" ''
}

@test "endless lines, fields, nesting and doubt end in a refusal within 64 MB" {
	while IFS='|' read -r start repeated message; do
		run -100 capped opstat-put -d store -n n -r r -i i -v v \
			< <(printf %b "$start" && yes "$repeated" | tr -d '\n' | tr '~' '\n')
		assert_output --partial "$message"
	done <<-'EOF'
		60,1\n120,2\n|9|the line is over
		60,1\n120,"|2~|a quote is never closed
		time,value\n|01/02/2026 00:00,1~|give -D dmy, mdy or ymd
		BEGIN_LABEL,1,2,|x|a field is over
		BEGIN_LABEL,1,2,|x,|END_LABEL should be
		<rrd>|<a>|nested too deeply
		<rrd><step>|1|a value is over
	EOF
}

@test "-N says what a file holds, and makes no store" {
	run -0 put -N -v v < <(minutes 1 2)
	assert_output --partial 'n r i v: 2 samples of 60 s'
	assert [ ! -e store ]
}

@test "a slow import shows its progress on a terminal, and nowhere else" {
	traffic 60 40000 >more.csv
	# The pause outlasts the wait before progress is shown, once it is reading.
	echo '{ head -n 20000 more.csv; sleep 0.5; tail -n +20001 more.csv; } |
		opstat-put -d store -n n -r r -i i -v v' >slow
	run -0 script -qec 'sh slow' /dev/null </dev/null
	assert_output --regexp $'\rreading stdin: [0-9.]+ MB.*\r\e\\[Kopstat-put: n r i v: '
	run -0 sh slow
	refute_output --partial reading
}

@test "a failure or a kill at any write stores all or nothing" {
	printf '%s\n' time,v,w 180,3,30 240,4,40 >input
	prepare() {
		rm -rf store
		printf '%s\n' 60,1 120,2 | put -q -v v
	}
	check() {
		local count
		count=$(stored | wc -l)
		((count == 6 || (count == 2 && $1 != 0))) || fail "$count samples after exit $1"
		put -q input
		assert_equal "$(total i v) $(total i w)" '10 70'
	}
	each_fault prepare check opstat-put -q -d store -n n -r r -i i
}

@test "wrong usage names the option" {
	while IFS='|' read -r options message; do
		# shellcheck disable=SC2086 # several words
		run -100 put $options <<<$'60,1,2\n120,3,4'
		assert_output --partial "$message"
	done <<-EOF
		-k rate|-k takes increase, counter
		-g 0|-g takes whole seconds
		-z Mars/Olympus|-z takes an offset
		-k counter -x sum|-b and -x sum do not go with it
		-v a|it has 2 columns of values
		-v a -c 9|there is no column "9"
		-v a -c 1|column 1 holds the times
		-v a,b -c 2,2|is chosen twice
	EOF
	run -100 opstat-put -d store -v v <<<$'60,1\n120,2'
	assert_output --partial 'it does not name its network: give -n'
}
