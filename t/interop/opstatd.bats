#!/usr/bin/env bats
# opstatd against rrdtool's arithmetic and tcllib's one-time passwords.

load ../lib/common
load ../lib/opstat_store

@test "daily totals and peaks are rrdtool's, on the same samples" {
	admit '*'
	traffic 300 8640 | awk -v start="$NEW_YEAR" '{ print start + 300 * NR, $2 }' |
		head -n $((288 * 29)) | tee samples | keep 'n r i v' 300
	rrdtool create peer.rrd --start "$NEW_YEAR" --step 300 DS:v:ABSOLUTE:600:U:U \
		RRA:AVERAGE:0:288:40 RRA:MAX:0:288:40
	tr ' ' : <samples | xargs rrdtool update peer.rrd
	for case in TOTAL:AVERAGE:86400 PEAK:MAX:300; do
		IFS=: read -r ours theirs seconds <<<"$case"
		rrdtool xport --start "$NEW_YEAR" --end $((NEW_YEAR + 29 * 86400)) --step 86400 \
			"DEF:rate=peer.rrd:v:$theirs" "CDEF:octets=rate,$seconds,*" XPORT:octets |
			awk -F '</?v>' '/<row>/ { printf "%.0f\n", $2 }' >wanted
		assert_equal "$(wc -l <wanted)" 29
		rows n r i v 1d "$YEAR" "$ours" | cut -d, -f3 | diff - wanted
	done
}

@test "tcllib answers the S/Key challenges of each hash, twice over" {
	mkdir store
	for case in skey:md4 otp-md5:md5 otp-sha1:sha1; do
		nocpasswd -u users add "${case#*:}" "${case%:*}" <<<'a long pass phrase'
		for type in skey s/key; do
			connect
			say "LOGIN \"${case#*:}\" \"$type\""
			read -r _ _ count seed < <(hear ^CHAL | tr -d '"')
			say "AUTH \"$(tclsh <<<"package require otp
				puts [otp::otp-${case#*:} -words -count $count -seed $seed {a long pass phrase}]")\""
			run -0 hear '^[19]1. '
			assert_output '910 "Login accepted"'
		done
	done
}
