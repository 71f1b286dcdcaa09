#!/usr/bin/env bats
# opstatd: LIST, SELECT, STATUS and GET.

load lib/common
load lib/opstat_store

setup() {
	common_setup
	admit '*'
}

# lists 'fields' entry ...
lists() {
	run -0 ask "LIST $1"
	assert_line '942 "List done"'
	assert_equal "$(payload <<<"$output")" "$(printf '%s\n' "${@:2}")"
}

small_network() {
	values 900 1 2 | keep 'netx rtry intf1 ifInOctets' 900
	values 60 1 | keep 'netx rtry intf1 ifInOctets' 60
	values 900 1 | keep 'netx rtry intf2 ifOutOctets' 900
	printf '%s\n' "$((NEW_YEAR + 7200)) 1" "$((NEW_YEAR + 40 * 86400)) 1" |
		keep 'netx rtry intf3 ifInOctets' 900
	values 900 1 | keep 'netx rtrz intf1 ifInOctets' 900
	values 900 1 | keep 'netx2 rtry intf9 ifInOctets' 900
}

@test "LIST services the leftmost wildcard, in each of the nine fields" {
	small_network
	one='netx rtry intf1 ifInOctets'
	lists '* * * * * * * * *' netx netx2
	lists 'netx * * * * * * * *' 'netx rtry' 'netx rtrz'
	lists 'netx rtry * * * * * * *' 'netx rtry intf'{1,2,3}
	lists 'netx rtry intf1 * * * * * *' "$one"
	lists "$one * * * * *" "$one 60" "$one 900"
	lists "$one 15min * * * *" "$one 900 2026-01-01"
	one='netx rtry intf3 ifInOctets 900'
	lists "$one 2026-01-01 * * *" "$one 2026-01-01 01:45:00"
	lists "$one 2026-01-01 01:45:00 * *" "$one 2026-01-01 01:45:00 2026-02-09"
	lists "$one 2026-01-01 01:45:00 2026-02-09 *" "$one 2026-01-01 01:45:00 2026-02-09 23:59:59"
	lists "$one 2026-01-01 01:45:00 2026-01-20 *" "$one 2026-01-01 01:45:00 2026-01-01 01:59:59"
	lists "$one $YEAR" "$one $YEAR"
}

@test "LIST's values to the right of the wildcard must match" {
	small_network
	lists 'netx rtry * ifInOctets 15min * * * *' 'netx rtry intf'{1,3}
	lists '* * intf9 * * * * * *' netx2
	lists '* * * * 60 * * * *' netx
	lists 'netx rtry * ifInOctets * 2026-02-01 * * *' 'netx rtry intf3'
	lists 'netx rtry * * * 2026-01-01 00:15:00 * *' 'netx rtry intf'{1,3}
	lists 'netx rtry * * * * * 2026-01-01 00:14:59' 'netx rtry intf'{1,2}
	lists 'netx rtry * * * * 01:45:00 * *' 'netx rtry intf3'
	lists 'netx rtry * * * * * * 00:29:59' 'netx rtry intf1'
	lists 'netx rtry * * * 2026-01-02 * 2026-02-08 *'
	lists 'net * * * * * * * *'
}

@test "a malformed LIST is 141" {
	mkdir store
	for fields in 'netx rtry' '' '* * * * * * * * * *' '* * * * soon * * * *' \
		'* * * * * 2026-02-30 * * *' '* * * * * * 24:00:00 * *' '"a * * * * * * * *'; do
		run -0 ask "LIST $fields"
		assert_output --regexp '^141 "[^"]+"$'
	done
}

@test "what a user may not see looks just like what does not exist" {
	small_network
	admit 'netx,rtr?,intf[12],ifIn*'
	questions=('LIST * * * * * * * * *' 'LIST netx rtry * * * * * * *'
		'LIST netx rtry intf2 * * * * * *' 'LIST * * intf9 * * * * * *'
		"LIST netx rtry intf3 ifInOctets 900 $YEAR"
		"SELECT netx rtry intf3 ifInOctets "{900,7,1800}" $YEAR"
		"SELECT netx2 rtry intf9 ifInOctets 900 $YEAR TOTAL")
	run -0 ask "${questions[@]}"
	assert_line 'netx rtry intf1'
	opstat-store -d store drop -i 'intf[239]' all
	admit '*'
	assert_equal "$(ask "${questions[@]}")" "$output"
}

@test "a user with no grant sees nothing" {
	small_network
	nocpasswd -u users del guest
	admit
	lists '* * * * * * * * *'
	run -0 ask "SELECT netx rtry intf1 ifInOctets 900 $YEAR"
	assert_output '120 "no such series"'
}

@test "a sample belongs to the range and bucket of its last second, and a gap stays" {
	printf '%s\n' "$NEW_YEAR 1" "$((NEW_YEAR + 1)) 2 1" "$((NEW_YEAR + 3600)) 4" \
		"$((NEW_YEAR + 86400)) 8 290" "$((NEW_YEAR + 86401)) 16 1" | keep 'n r i v' 300
	day='2026-01-01 00:00:00 2026-01-01 23:59:59'
	run -0 rows n r i v 300 "$day"
	assert_output $'20260101000001,1,2\n20260101010000,300,4\n20260102000000,290,8'
	run -0 rows n r i v 1h "$day" TOTAL
	assert_output $'20260101010000,301,6\n20260102000000,290,8'
	run -0 rows n r i v 86400 "$day" peak
	assert_output '20260102000000,591,8'
}

@test "all six conditions filter the rows after aggregation" {
	values 60 1 1 2 2 3 3 | keep 'n r i v' 60
	for case in LT:2 'LE:2 4' EQ:4 'NE:2 6' 'GE:4 6' GT:6; do
		run -0 rows n r i v 120 "$YEAR" TOTAL WITH DATA "${case%:*}" 4
		assert_equal "$(cut -d, -f3 <<<"$output" | xargs)" "${case#*:}"
	done
}

@test "totals and peaks of seeded traffic are those of awk" {
	traffic 300 20000 | tee samples | keep 'n r i v' 300
	for width in 300 900 86400 604800; do
		for how in TOTAL PEAK; do
			awk -v width="$width" -v how="$how" '{
				end = int(($1 + width - 1) / width) * width
				if (how == "TOTAL") value[end] += $2
				else if ($2 > value[end]) value[end] = $2
				seconds[end] += 300
			} END {
				for (end in value)
					printf "%s,%d,%.0f\n", strftime("%Y%m%d%H%M%S", end),
					    seconds[end], value[end]
			}' samples | sort >wanted
			assert [ -s wanted ]
			rows n r i v "$width" "$YEAR" "$how" | cmp - wanted
		done
	done
}

# refuses 'arguments' reply
refuses() {
	run -0 ask "SELECT $1"
	assert_output --partial "$2"
}

@test "a SELECT that cannot be done says why" {
	values 300 5 | keep 'n r i v' 300
	refuses "n r i x 300 $YEAR" '120 "no such series"'
	refuses 'n r i v 300 2027-01-01 00:00:00 2027-01-02 00:00:00' '120 "no data in that range"'
	refuses "n r i v 300 $YEAR WITH DATA GT 5" '120 "no row meets the condition"'
	refuses "n r i v 450 $YEAR TOTAL" '122 "granularity 450 is not a multiple of the stored 300'
	refuses "n r i v 60 $YEAR" '122 "granularity 60 is not a multiple'
	refuses "n r i v 900 $YEAR" '122 "the stored granularity is 300 seconds: 900 needs TOTAL or PEAK"'
	refuses 'n r i v 300' '121 "SELECT takes'
	refuses "n r i v 0 $YEAR" '121 "the granularity'
	refuses 'n r i v 300 2026-01-02 00:00:00 2026-01-01 00:00:00' '121 "the range ends before'
	refuses 'n r i v 300 2026-02-29 00:00:00 2026-03-01 00:00:00' '121 "a date'
	refuses 'n r i v 300 2026-01-01 00:00:60 2026-03-01 00:00:00' '121 "a time'
	refuses "n r i v 300 $YEAR MEAN" '121 "after the range'
	refuses "n r i v 300 $YEAR WITH DATA IS 5" '121 "the condition'
	refuses "n r i v 300 $YEAR WITH DATA LT 18446744073709551616" '121 "the value'
}

@test "64 bits are exact, and a sum beyond them is refused" {
	values 60 18446744073709551614 1 1 | keep 'n r i v' 60
	run -0 rows n r i v 120 "$YEAR" TOTAL
	assert_output $'20260101000200,120,18446744073709551615\n20260101000400,60,1'
	refuses "n r i v 180 $YEAR TOTAL" '122 "the total up to 2026-01-01T00:03:00Z overflows'
	run -0 rows n r i v 1d '2026-01-01 00:00:00 2026-01-01 00:01:59' TOTAL
	assert_output '20260102000000,120,18446744073709551615'
}

@test "TOTAL joins granularities that follow each other, and counts no second twice" {
	values 3600 1000 2000 | keep 'n r i v' 3600
	values 1800 1 2 4 8 16 32 | tail -n +4 | keep 'n r i v' 1800
	run -0 rows n r i v 1d "$YEAR" TOTAL
	assert_output '20260102000000,10800,3048'
	run -0 rows n r i v 1d "$YEAR" PEAK
	assert_output '20260102000000,7200,2000'
	run -0 rows n r i v 1800 "$YEAR" TOTAL
	assert_equal "${#lines[@]}" 3
}

@test "TOTAL fills a gap in one granularity from another, but not a gauge's" {
	for kind in counter gauge; do
		values 3600 1000 0 3000 | sed 2d | keep "n r i $kind" 3600 "$kind 0 IP '' 0"
		values 1800 1 2 4 8 | tail -n +2 | keep "n r i $kind" 1800 "$kind 0 IP '' 0"
	done
	run -0 rows n r i counter 1h "$YEAR" TOTAL
	assert_output $'20260101010000,3600,1000\n20260101020000,3600,12\n20260101030000,3600,3000'
	run -0 rows n r i gauge 1d "$YEAR" TOTAL
	assert_output '20260102000000,7200,4000'
}

@test "a network cannot end a list by its name" {
	values 60 1 | keep 'END-LIST r i v' 60
	lists '* * * * * * * * *' '"END-LIST"'
}

@test "names with slashes, colons, blanks, commas and quotes work in each encoding" {
	values 60 1 | keep "'Zü, #1' 'the \"old\" one' Gi0/1:2 END_DEVICE" 60 'gauge 64001 IPX 0:1 345'
	name='"Zü, #1" "the ""old"" one" Gi0/1:2'
	lists '"Zü, #1" "the ""old"" one" * * * * * * *' "$name"
	run -0 ask "SELECT $name END_DEVICE 120 $YEAR PEAK" 'GET T1 '{1404,1857,csv}
	run -0 payload <<<"$output"
	assert_output - <<-'EOF'
		BEGIN_LABEL,20260101000000,20260101000200,-,END_LABEL
		BEGIN_DEVICE,Z%C3%BC%2C #1,the "old" one,Gi0/1:2,64001,bps,IP,0.0.0.0,+0000
		# gauge
		T1,peak,%45ND_DEVICE,60,120
		END_DEVICE
		BEGIN_DATA
		20260101000200,T1,60,1
		END_DATA
		BEGIN_LABEL:,[T1],20260101000000,20260101000200;END_LABEL;
		BEGIN_DEVICE:Z%C3%BC%2C%20%231,the%20"old"%20one,Gi0/1%3A2,64001,IPX,0%3A1,+0545,
		# gauge
		{T1,peak:[%45ND_DEVICE,60,120]};
		END_DEVICE;
		BEGIN_DATA:
		20260101000200,T1,60:(1);
		END_DATA
		time,value
		2026-01-01T00:02:00Z,1
	EOF
}

# describes 'traits' 'as in 1404' 'as in 1857'
describes() {
	rm -rf store
	values 60 1 | keep 'n r i v' 60 "counter $1"
	run -0 ask "SELECT n r i v 60 $YEAR" 'GET T1 '{1404,1857}
	assert_line "BEGIN_DEVICE,n,r,i,$2"
	assert_line "BEGIN_DEVICE:n,r,i,$3,"
}

@test "a link is described only in what each RFC's grammar allows" {
	describes '0 IP "" 0' 0,bps,IP,0.0.0.0,+0000 0,IP,0.0.0.0,+0000
	describes '2500000000 DECNET 1.2 -210' 2500,Mbps,DECNET,1.2,-0330 2500000000,DECNET,1.2,-0330
	describes '1000000000000000 X.25 31 750' 1000,Tbps,X.25,31,+1230 1000000000000000,X.25,31,+1230
	describes '1000 AppleTalk 1.2 780' 1,Kbps,IP,0.0.0.0,+0000 1000,AppleTalk,1.2,+1300
	describes '1 CLNS 49 840' 1,bps,CLNS,49,+0000 1,CLNS,49,+0000
}

@test "what GET sends in either RFC's format imports as the same series" {
	traffic 60 600 | awk '{ print $1, $2, 58 + NR % 3 }' |
		keep "'Zü, #1' r Gi0/1:2 v" 60 'counter 64000 IP 192.0.2.1 -300'
	for type in 1404 1857; do
		ask "SELECT \"Zü, #1\" r Gi0/1:2 v 60 $YEAR" "GET T1 $type" | payload >sent
		opstat-put -d "$type" sent
		cmp <(opstat-store -d store dump) <(opstat-store -d "$type" dump)
	done
}

@test "GET refuses an unknown tag with 150, and an unknown type with 151" {
	values 60 1 | keep 'n r i v' 60
	run -0 ask "SELECT n r i v 60 $YEAR" 'GET T2 1404' 'GET T1' 'GET T1 STRONG-CRYPT'
	assert_equal "$(cut -c 1-3 <<<"$output" | xargs)" '920 150 150 151'
}

@test "GET sends the SIZE that STATUS gave, though samples come between" {
	traffic 60 5000 | tee samples | sed 100d | keep 'n r i v' 60
	connect_as_guest
	say "SELECT n r i v 60 $YEAR" STATUS
	size=$(hear '^932 ' | sed -n 's/^TAG T1 SIZE //p')
	keep 'n r i v' 60 <samples
	say 'GET T1 1404'
	assert_equal "$(hear '^952 ' | payload | wc -c)" "$size"
	say STATUS
	assert [ "$(hear '^932 ' | sed -n 's/^TAG T1 SIZE //p')" -gt "$size" ]
}

@test "fetched tags make room for new ones" {
	values 60 1 | keep 'n r i v' 60
	select="SELECT n r i v 60 $YEAR"
	mapfile -t many < <(yes "$select" | head -n 1025)
	ask "${many[@]}" 'GET T7 csv' "$select" 'GET T7 csv' 'GET T1 csv' >replies
	run -0 grep -E '^(1|92|952)' <(tail -n +1025 replies)
	assert_equal "$(cut -c 1-3 <<<"$output" | xargs)" '123 952 920 150 952'
	assert_line '920 "TAG T1025"'
}

@test "data that vanishes after SELECT is 150" {
	for removal in 'opstat-store -d store drop 2026-01-01T00:01Z' 'rm store/*.seg' \
		'rm store/manifest' 'rm -r store' 'rm store/*; values 60 1 | keep "n r i v" 60'; do
		rm -rf store
		values 60 1 2 | keep 'n r i v' 60
		connect_as_guest
		say "SELECT n r i v 60 $YEAR" STATUS
		hear '^932 '
		eval "$removal"
		say 'GET T1 1404' STATUS EXIT
		run -0 hear '^990 '
		assert_line -n 0 --regexp '^150 '
		assert_line --regexp '^13[01] '
	done
}

@test "damaged data is 150, the log names the file, and other ranges still work" {
	traffic 60 20000 | keep 'n r i v' 60
	spoil store/*.seg 30000
	run -0 ask "SELECT n r i v 60 $YEAR" 'GET T1 1404' "SELECT n r i v 1d $YEAR TOTAL" 'GET T2 csv'
	assert_equal "$(grep -c '^END-DATA$' <<<"$output")" 2
	refute_line END_DATA
	run -0 grep '^[0-9]* "' <<<"$output"
	assert_output - <<-EOF
		920 "TAG T1"
		951 "Data follows"
		150 "the store is damaged"
		920 "TAG T2"
		951 "Data follows"
		150 "the store is damaged"
	EOF
	assert grep -q '0001.seg is damaged: a page fails its checksum' server.log
	run -0 rows n r i v 1d '2026-01-01 00:00:00 2026-01-01 23:59:59' PEAK
	assert_output --regexp '^20260102000000,'
}

@test "a damaged catalog is 140 and 124, never an empty answer" {
	values 60 1 | keep 'n r i v' 60
	truncate -s -1 store/*.seg
	run -0 ask 'LIST * * * * * * * * *' "SELECT n r i v 60 $YEAR"
	assert_equal "$(cut -c 1-3 <<<"$output" | xargs)" '941 STA END 140 124'
}

# The bytes that a command reads from segments.
cost_of() {
	{ guest_login && printf '%s\n' "$@"; } |
		strace -y -o calls -e trace=pread64 opstatd -d store -u users >replies 2>>server.log
	awk '/\.seg>/ { bytes += $NF } END { print bytes }' calls
}

@test "an hour costs the same few pages in a year's samples" {
	traffic 300 105120 | keep 'n r i v' 300
	bytes=$(cost_of 'SELECT n r i v 300 2026-06-01 00:00:00 2026-06-01 00:59:59' 'GET T1 csv')
	assert_equal "$(grep -c ^2026-06-01T replies)" 12
	((bytes > 0 && bytes < 40000))
}

@test "100,000 series stay usable" {
	for minute in 1 2; do
		many_series 100000 "$minute" | capped opstat-store -d store restore
	done
	run -0 opstat-store -d store check
	assert_output --partial '100000 series, 200000 samples'
	assert_equal "$(ask 'LIST n * * * * * * * *' | payload | wc -l)" 1000
	bytes=$(cost_of 'LIST * * * * * * * * *' "SELECT n r777 eth77 v 120 $YEAR TOTAL" 'GET T1 csv')
	assert grep -qx 2026-01-01T00:02:00Z,155554 replies
	((bytes < 200000))
}
