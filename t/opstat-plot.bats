#!/usr/bin/env bats
# opstat-plot: what its pictures show, and what it reads.
# shellcheck disable=SC2154 # $stderr is set by run

load lib/common

# A day at 1 Mbit/s in five-minute rows, with one of 9 Mbit/s and an hour's gap.
day() {
	awk 'BEGIN {
		print "time,entrée"
		for (i = 1; i <= 288; i++)
			if (i <= 144 || i > 156)
				print 1793491200 + 300 * i "," (i == 72 ? 9 : 1) * 37500000
	}'
}

# svg xpath: evaluate it on chart.svg, which must be well formed.
svg() {
	sed 's/ xmlns="[^"]*"//' chart.svg | xmllint --xpath "$1" -
}

@test "a terminal chart has the peak, the gap, the 95th line and both axes" {
	day >day.csv
	LC_ALL=C run -0 opstat-plot -f text -W 60 -H 5 day.csv
	assert_output - <<-'EOF'
		2026-11-01 00:00 to 2026-11-02 00:00 UTC

		entrée: peak 9.000 Mbit/s, mean 1.029 Mbit/s, 95% 1.000 Mbit/s
		  10 M +           :            ??
		       |           #            ??
		   5 M +           #            ??
		       |...........#............??...................... 95%
		     0 ++-----------+-----------??----------+----------+
		      Nov 1       06:00       12:00       18:00      Nov 2
		        ? no data
	EOF
}

@test "a terminal gets text, and a pipe SVG" {
	day >day.csv
	run -0 socat -u EXEC:'opstat-plot day.csv',pty -
	assert_output --partial '█'
	run -0 opstat-plot day.csv
	assert_line --index 0 --partial '<svg '
}

@test "an SVG has units, times, a legend, the gap and the 95th line" {
	day | opstat-plot -T Uplink >chart.svg
	run -0 svg '//text/text()'
	for text in Uplink bit/s '10 M' 'Nov 1' 12:00 'no data' '9.000 Mbit/s' '1.029 Mbit/s' \
		'2026-11-01 00:00 to 2026-11-02 00:00 UTC'; do
		assert_line "$text"
	done
	# The plot is 800 by 240, for 24 hours and 10 Mbit/s.
	assert_equal "$(svg 'concat(//g[@class="gaps"]/rect/@x, " ", //g[@class="gaps"]/rect/@width)')" '400 34'
	assert_equal "$(svg 'string(//path[@class="p95"]/@d)')" 'M0 216.0h800'
	assert_equal "$(svg 'string(//path[@class="peak"]/@d)')" \
		'M0 240.0V216.0H197V24.0H200V216.0H400V240ZM433 240.0V216.0H800V240Z'
}

@test "one peak and one missing sample show among a hundred thousand" {
	awk 'BEGIN {
		for (i = 1; i <= 100000; i++)
			if (i != 75100) print 1793491200 + 60 * i, (i == 25060 ? 75000 : 7500)
	}' | capped opstat-plot >chart.svg
	assert_equal "$(svg 'count(//g[@class="gaps"]/rect[@x=600][@y=0])')" 1
	run -0 svg 'string(//path[@class="peak"]/@d)'
	assert_output --partial 'H200V0.0H201'
}

@test "-Y cuts the scale but not the figures, and -u leaves values as they are" {
	day | opstat-plot -Y 2M >chart.svg
	run -0 svg '//text/text()'
	assert_line '9.000 Mbit/s'
	refute_line '10 M'
	run -0 opstat-plot -f text -u °C <<<$'1793491200;21,5\n1793491260;n/a\n1793491320;22'
	assert_line --partial 'peak 22 °C, mean 21.75 °C'
}

@test "each curve's peak is ringed, and a gap in one hides no other" {
	opstat-plot -g 5m -W 600 >chart.svg <<-EOF
		1793491500,3000,300
		1793491800,,600
		1793492100,,
		1793492400,1500,300
	EOF
	# The plot is 500 by 240, for 20 minutes and 80 bit/s.
	assert_equal "$(svg '//circle/@cx | //circle/@cy' | xargs)" 'cx=62.5 cy=0.0 cx=187.5 cy=192.0'
	assert_equal "$(svg '//g[@class="gaps"]/rect/@*[name() != "fill"]' | xargs)" \
		'x=250 y=0 width=125 height=240 x=125 y=240 width=250 height=6'
}

@test "-r draws the whole range and no more, so a dead link shows" {
	day >day.csv
	run -0 opstat-plot -f text -r 2026-11-01T07:00..2026-11-01T12:00 day.csv
	assert_line --index 0 '2026-11-01 07:00 to 2026-11-01 12:00 UTC'
	assert_line --partial 'peak 1.000 Mbit/s'
	refute_output --partial 'no data'
	run -0 opstat-plot -f text -r 2026-11-01T18:00..2026-11-02 day.csv
	assert_line --index 0 '2026-11-01 18:00 to 2026-11-03 00:00 UTC'
	assert_output --partial 'no data'
	run -1 opstat-plot -r 2026-10 day.csv
}

@test "a heading's unit is heeded" {
	while IFS='|' read -r heading said; do
		run -0 opstat-plot -f text <<<"time,$heading"$'\n1793491260,30\n1793491320,15'
		assert_line --partial "peak $said,"
	done <<-EOF
		in|4 bit/s
		In (Mbit/s)|30.00 Mbit/s
		kB/s|240.0 kbit/s
		KiB|4.096 kbit/s
		ifInUcastPkts|0.500 /s
		packets/s|30 /s
	EOF
}

@test "the columns of opstat get are found by their headings" {
	run -0 opstat-plot -f text <<-EOF
		sep=;
		Variable;Note;Rate;Unit;Time;Value;Interval;
		in;seen;1,5;bit/s;2026-11-01 00:05;56;300;
		;;;;;;;
	EOF
	assert_line --partial 'in: peak 1.500 bit/s'
}

@test "files get curves of their own, and what would mislead is told" {
	day >a
	day >b
	run -0 --separate-stderr opstat-plot -f text a b
	assert_line --partial 'b entrée: peak'
	assert_equal "$stderr" ''
	run -0 opstat-plot < <(cat a b)
	assert_line --partial 'opstat-plot: 276 of the samples repeat a time'
	run -0 opstat-plot < <(echo time,value,interval && printf '179349%s,1,%s\n' 0000 86400 \
		0300 300 0600 300 0900 300)
	assert_line --partial 'opstat-plot: the samples are of several lengths'
}

@test "names stay text" {
	printf '2026-11-01T00:05:00Z\t1\t300\t8\tbit/s\tn\td\t</text><script>&\t%s\n' \
		$'"in\e[2J\xef\xbf\xbf' out >rows
	opstat-plot rows >chart.svg
	assert_equal "$(svg 'count(//script)')" 0
	assert_equal "$(svg 'string(//text[1])')" 'n d </text><script>&'
	run -0 opstat-plot -f text rows
	refute_output --partial $'\e'
}

@test "of series in several units, those in bit/s are drawn" {
	printf '1793491200,1,1,8,%s,n,d,i,%s\n' /s drops bit/s octets '' status >rows
	run -0 opstat-plot -f text rows
	assert_line 'opstat-plot: series in another unit than "bit/s" are left out'
	assert_line --partial 'octets: peak 8 bit/s'
	refute_output --regexp 'drops|status'
}

@test "the order of rows, and how the file was saved, change nothing" {
	day >day.csv
	opstat-plot day.csv >want
	{ head -1 day.csv && tail -n+2 day.csv | tac; } >reversed
	for file in reversed $(as_saved day.csv); do
		opstat-plot "$file" | cmp want -
	done
}

@test "bad input is named with its line, and nothing is drawn" {
	while IFS='|' read -r want input said; do
		printf %b "$input" >rows
		run "-$want" --separate-stderr opstat-plot rows
		refute_output
		assert_regex "$stderr" "$said"
	done <<-'EOF'
		1|time,value\n|no samples
		100|1793491200,1\n1793491500,-2\n|rows:2: "-2" is not a number
		100|1793491200,1\nnoon,2\n|rows:2: "noon" is not a time
		100|noon,2\n1793491200,1\n|rows:1: "noon" is not a time
		100|46339.5,1\n|rows:1: "46339.5" is not a time
		100|Uplink\ntime,in\n1793491200,1\n|rows:2: more than one row stands above
		100|time,value,interval\n1793491200,1,0\n|rows:2: "0" is not an interval
		100|time,interval,value\n1793491200,1\n|rows:2: 2 columns, not 3
		100|time rate value interval\n1793491200 4 kbit/s 150000 300\n|rows:2: "kbit/s" is not
		100|1793491200\n|rows:1: not a time and 1 to 8 values
	EOF
	run -100 capped opstat-plot /dev/zero
	run -100 opstat-plot -W 10 rows
}
