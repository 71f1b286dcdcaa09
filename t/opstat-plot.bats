#!/usr/bin/env bats
# opstat-plot: what its pictures show, and what it reads.

load lib/common

# A day at 1 Mbit/s in five-minute rows, with one of 9 Mbit/s and an hour's gap.
day() {
	awk 'BEGIN {
		print "time,débit"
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

		débit: peak 9.000 Mbit/s, mean 1.029 Mbit/s, 95% 1.000 Mbit/s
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
	assert_equal "$(svg 'count(//g[@class="gaps"]/rect[@x=600])')" 1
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
		# shellcheck disable=SC2154 # set by run
		assert_regex "$stderr" "$said"
	done <<-'EOF'
		1|time,value\n|no samples
		100|1793491200,1\n1793491500,-2\n|rows:2: "-2" is not a number
		100|1793491200,1\nnoon,2\n|rows:2: "noon" is not a time
		100|1793491200\n|rows:1: not a time and 1 to 8 values
	EOF
	run -100 opstat-plot -W 10 rows
}
