#!/usr/bin/env bats
# opstat-put: CSV as people, spreadsheets and other monitors save it.

load lib/common
load lib/opstat_intake

# is_read options ...: the file on stdin holds 1500 and then 2, which end at
# 07:05 and 07:10 UTC on 13 January 2026.
is_read() {
	rm -rf store
	put -q -v v "$@"
	assert_equal "$(stored)" 'i v 300 2026-01-13T07:05:00Z 300 1500
i v 300 2026-01-13T07:10:00Z 300 2'
}

# is_refused message options ...
is_refused() {
	run -100 put -v v "${@:2}"
	assert_output --partial "$1"
	assert_equal "$(stored)" ''
}

@test "separators, quotes and decimal marks" {
	is_read <<<$'2026-01-13 07:05;1.500,0\n2026-01-13 07:10;2,4'
	is_read <<<$'2026-01-13 07:05\t1 500\n2026-01-13 07:10\t1,5'
	is_read <<<$'"2026-01-13 07:05","1,500"\n"2026-01-13 07:10","2.0"'
	is_read <<<$'time value\n2026-01-13 07:05   1.5e3\n2026-01-13 07:10   2'
	is_read <<<$'| time | in |\n|---|---|\n| 2026-01-13 07:05 | 1500 |\n| 2026-01-13 07:10 | 2 |'
	is_read <<<$'sep=~\n2026-01-13 07:05~1500\n2026-01-13 07:10~2'
	is_read -s '~' <<<$'2026-01-13 07:05~1500\n2026-01-13 07:10~2'
	is_read <<<$'2026-01-13 07:05,+1500\n2026-01-13 07:10,+2'
}

@test "titles, comments, units, remarks and totals are passed over" {
	is_read <<-'EOF'
		Traffic of gw1, January 2026
		Exported: 2026-02-01 09:00

		No,Date,Time,Received,Note
		,,UTC,bytes,
		1,13 Jan 2026,07:05,1500,"a remark, of
		two lines"
		# the cable was changed
		,,,,
		No,Date,Time,Received,Note
		2,13 Jan 2026,07:10,2,
		Total,,,1502,
	EOF
}

@test "dates, clocks and zones" {
	is_read <<<$'1768287900000,1500\n1768288200000,2'
	is_read <<<$'20260113070500,1500\n20260113071000,2'
	is_read <<<$'13.01.2026 07:05;1500\n13.01.2026 07:10;2'
	is_read <<<$'1/13/26 7:05 AM,1500\n1/13/26 7:10 AM,2'
	is_read <<<$'46035.295139,1500\n46035.298611,2'
	is_read <<<$'2026-01-13T12:35:00+05:30,1500\n2026-01-13T02:10:00-05:00,2'
	is_read <<<$'2026-01-13,08:05,+0100,1500\n2026-01-13,08:10,+0100,2'
	is_read <<<$'value,Time (UTC+2)\n1500,2026-01-13 09:05\n2,2026-01-13 09:10'
	is_read <<<$'start,value\n2026-01-13 07:00,1500\n2026-01-13 07:05,2'
	is_read -b -z America/New_York <<<$'2026-01-13 02:00,1500\n2026-01-13 02:05,2'
	is_read -T b -c 3 <<<$'a,b,c\n2020-01-01,1768287900,1500\n2020-01-01,1768288200,2'
}

@test "what is ambiguous is refused, with the cause and the flag" {
	dates=$'time,value\n01/02/2026 07:05,1\n01/02/2026 07:10,2'
	is_refused 'stdin:2: "01/02/2026 07:05" is ambiguous, and no row shows which part is the day: give -D dmy, mdy or ymd' <<<"$dates"
	is_refused 'give -D epoch for seconds, or -D serial' <<<$'46035,1\n46036,2'
	is_refused 'give -m point or -m comma' <<<$'60;1,500\n120;2'
	is_refused 'does not tell its offset: give -z' <<<'2026-01-13 07:05 IST,1'
	is_read -m point <<<$'1768287900;1,500\n1768288200;2'
	for case in dmy:02-01 mdy:01-02; do
		rm -r store
		put -q -v v -D "${case%:*}" <<<"$dates"
		assert_equal "$(stored | head -n 1)" "i v 300 2026-${case#*:}T07:05:00Z 300 1"
	done
}

@test "a date far down the file settles the order for those above" {
	awk 'BEGIN { for (t = 1; t <= 4000; t++)
		print strftime("%d/%m/%Y %H:%M", 1769904000 + 300 * t) "," t }' | put -q -v v
	run -0 stored
	assert_equal "${#lines[@]}" 4000
	assert_line --index 0 'i v 300 2026-02-01T00:05:00Z 300 1'
}

@test "a bad row is named, even the first" {
	is_refused 'stdin:1: "-5" is negative' <<<$'2026-01-13 07:05,-5\n2026-01-13 07:10,2'
	is_refused 'stdin:1: "2026-02-30 07:05" is a date or time that does not exist' \
		<<<$'2026-02-30 07:05,1\n2026-03-01 07:10,2'
	is_refused 'stdin:3: "5" is beyond the last column' <<<$'60,1\n120,2\n180,3,5'
	is_refused 'stdin:2: "18446744073709551616" does not fit' <<<$'60,1\n120,18446744073709551616'
	is_refused 'stdin:3000: "1O" is not a number' \
		< <(seq -f '17682%05.0f,1' 4000 | sed '3000s/$/O/')
}

@test "the hour that came twice is kept apart, and the one skipped is refused" {
	is_refused 'the clocks of that zone skipped' -z Europe/Berlin <<<'2026-03-29 02:30,1'
	printf '2026-10-25 %s,1\n' 01:30 02:00 02:30 02:00 02:30 03:00 | put -q -v v -z Europe/Berlin
	assert_equal "$(stored | cut -c 21-25 | xargs)" '23:30 00:00 00:30 01:00 01:30 02:00'
}

@test "a date alone is its whole day, however long that was" {
	printf '2026-03-%s,1\n' 28 29 30 | put -q -v v -z Europe/Berlin
	printf '2026-03-%s,1\n' 02 09 16 | put -q -v weeks -b
	run -0 stored
	assert_output - <<-EOF
		i v 86400 2026-03-28T23:00:00Z 86400 1
		i v 86400 2026-03-29T22:00:00Z 82800 1
		i v 86400 2026-03-30T22:00:00Z 86400 1
		i weeks 604800 2026-03-09T00:00:00Z 604800 1
		i weeks 604800 2026-03-16T00:00:00Z 604800 1
		i weeks 604800 2026-03-23T00:00:00Z 604800 1
	EOF
}

@test "rates and multiples become octets, as Grafana, Cacti and sadf write them" {
	is_read -u kB <<<$'1768287900,1.5\n1768288200,0.002'
	is_read <<<$'"Time","eth0"\n2026-01-13 07:05:00,0.04 kb/s\n2026-01-13 07:10:00,0.05 b/s'
	is_read <<-EOF
		"Title","gw1 - 10 Gbps to Paris"
		"Vertical Label","bits per second"
		"Start Date","2026-01-13 07:00:00"
		"Step","300"
		""
		"Date","Inbound"
		"2026-01-13 07:05:00","4.0000000000e+01"
		"2026-01-13 07:10:00","5.3333333333e-02"
	EOF
	is_read <<-EOF
		# hostname;interval;timestamp;IFACE;rxkB/s
		r;300;2026-01-13 07:05:00 UTC;lo;9,00
		r;300;2026-01-13 07:05:00 UTC;i;0,005
		r;300;2026-01-13 07:10:00 UTC;i;0,000007
	EOF
	is_read -u B <<<$'time,In (Mbit/s)\n1768287900,1500\n1768288200,2'
}

@test "each column of numbers is a variable, and -c and -v choose and name them" {
	printf '%s\n' time,state,rx,tx 60,up,1,10 120,up,2,20 >in.csv
	run -0 put in.csv
	assert_line 'opstat-put: in.csv: column 2, state is left out: it is not numbers'
	put -q -c tx,3 -v a,b in.csv
	put -q -c TX -v c -k gauge in.csv
	assert_equal "$(for name in rx tx a b c; do total i "$name"; done | xargs)" '3 30 30 3 30'
	run -0 opstat-store -d store dump
	assert_line --partial 'series n r i c 60 gauge'
}

@test "names survive every way of saving, and a guessed code page is said" {
	printf '%s\n' 'Zeit;Interface;Größe' '13.01.2026 07:05;Zürich;1,5' \
		'13.01.2026 07:10;Zürich;7' >in.csv
	for copy in $(as_saved in.csv); do
		rm -rf store
		opstat-put -d store -n n -r r "$copy" 2>"$copy.said"
		assert_equal "$(stored | xargs -n 6 | cut -d ' ' -f 1,2,6 | xargs)" \
			'Zürich Größe 2 Zürich Größe 7'
	done
	assert_equal "$(grep -l '"Zürich" is read as Windows-1252' ./*.said)" ./in.csv.cp1252.said
	run -100 opstat-put -d store -n n -r r -v v \
		< <(sed 's/Zürich/Москва/; s/Größe/value/' in.csv | iconv -f UTF-8 -t WINDOWS-1251)
	assert_output --regexp "stdin:2: the interface's name is not UTF-8.*iconv"
}
