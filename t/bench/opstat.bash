# shellcheck shell=bash
# The statistics store and server against rrdtool, on a year of 1-minute samples.
# shellcheck source=../lib/opstat_store.bash
source "$ROOT/t/lib/opstat_store.bash"

MINUTES=525600
END=$((NEW_YEAR + 60 * MINUTES))
DECADE='2026-01-01 00:00:00 2036-12-31 23:59:59'

# make_input name count: NAME.csv, and its sum in NAME.sum.
make_input() {
	traffic 60 $(($2 * 101 / 100)) | awk -v start="$NEW_YEAR" -v count="$2" -v sums="$1.sum" '
		NR <= count { printf "%.0f,%s\n", start + 60 * NR, $2; sum += $2 }
		END { printf "%d %.0f\n", count, sum >sums }' >"$1.csv"
}

# make_request file arguments ...: a whole conversation, for that SELECT.
make_request() {
	{ guest_login && printf '%s\n' "SELECT n r i v ${*:2}" 'GET T1 1404' EXIT; } >"$1"
}

# The number of rows that the server sent, and their sum.
sum_of_rows() {
	awk -F, '$2 == "T1" { n++; sum += $4 } END { printf "%d %.0f\n", n, sum }' output
}

# import_with timer name
import_with() {
	rm -rf "$2"
	"$1" opstat-put -q -d "$2" -n n -r r -i i -v v -g 60 "$2.csv"
	expect samples "$(opstat-store -d "$2" check | cut -d ' ' -f 4)" "$(cut -d ' ' -f 1 "$2.sum")"
}

# answer_with timer name request rows
answer_with() {
	"$1" opstatd -d "$2" -u users <"$3" 2>>server.log
	expect rows "$(sum_of_rows)" "$4 $(cut -d ' ' -f 2 "$2.sum")"
}

our_import() { import_with elapsed year; }
our_get() { answer_with elapsed year get.request "$MINUTES"; }
our_totals() { answer_with elapsed year totals.request 365; }

# One process takes all the updates, a thousand to a line.
rrd_import() {
	rrdtool create year.rrd --start "$NEW_YEAR" --step 60 DS:v:GAUGE:120:U:U \
		"RRA:AVERAGE:0.5:1:$MINUTES"
	elapsed rrdtool - <updates
	expect 'the last update' "$(rrdtool last year.rrd)" "$END"
}

rrd_get() {
	elapsed rrdtool fetch year.rrd AVERAGE --start "$NEW_YEAR" --end $((END - 1))
	expect rows "$(awk '/:/ { n++; sum += $2 } END { printf "%d %.0f\n", n, sum }' output)" \
		"$(<year.sum)"
}

rrd_totals() {
	elapsed rrdtool xport --start "$NEW_YEAR" --end "$END" --step 86400 \
		DEF:mean=year.rrd:v:AVERAGE 'CDEF:total=mean,1440,*' XPORT:total
	expect rows "$(awk -F '</?v>' '/<row>/ { n++; sum += $2 }
		END { printf "%d %.0f\n", n, sum }' output)" "365 $(cut -d ' ' -f 2 year.sum)"
}

import_year() { import_with costed year; }
import_decade() { import_with costed decade; }
get_year() { answer_with costed year get.request "$MINUTES"; }
get_decade() { answer_with costed decade get.request $((10 * MINUTES)); }
totals_year() { answer_with costed year totals.request 365; }
totals_decade() { answer_with costed decade totals.request 3650; }

bytes_a_sample() {
	echo 'that year on disk'
	stat -c %s year.rrd | awk -v ours="$(du -sB1 year | cut -f 1)" -v samples="$MINUTES" '{
		printf "  %-22s %9.2f bytes a sample, target 4: %s\n", "nocutils", ours / samples,
		    (ours <= 4 * samples ? "met" : "MISSED")
		printf "  %-22s %9.2f bytes a sample\n", "rrdtool", $1 / samples
	}'
}

# poll_with timer count: one more sample for each of that many series.
poll_with() {
	polls[$2]=$((${polls[$2]-0} + 1))
	many_series "$2" "${polls[$2]}" >poll.dump
	"$1" opstat-store -d "many$2" restore poll.dump
	expect 'the samples added' "$(cut -d ' ' -f 2 output)" "$2"
}

# ask_many command pattern count: so many lines of the reply must match.
ask_many() {
	{ guest_login && printf '%s\n' "$1" 'GET T1 csv' EXIT; } >many.request
	elapsed opstatd -d many100000 -u users <many.request 2>>server.log
	expect "the lines like $2" "$(grep -c "$2" output)" "$3"
}

many_poll() { poll_with elapsed 100000; }
many_list() { ask_many 'LIST n * * * * * * * *' '^n r[0-9]*$' 1000; }
many_search() { ask_many 'LIST * * * absent * * * * *' '^n$\|^942 ' 1; }
many_get() { ask_many "SELECT n r777 eth77 v 60 $YEAR" ,77777 "${polls[100000]}"; }
poll_10000() { poll_with costed 10000; }
poll_100000() { poll_with costed 100000; }

idle_connections() {
	local fd line fds=() rss pss
	ulimit -n 2048
	serve opstatd -d year -u users
	while ((${#fds[@]} < 1000)); do
		exec {fd}<>"/dev/tcp/127.0.0.1/$PORT"
		guest_login >&"$fd"
		fds+=("$fd")
	done
	for fd in "${fds[@]}"; do
		read -r -u "$fd" line && read -r -u "$fd" line
		expect 'the reply' "${line%% *}" 910
	done
	# shellcheck disable=SC2046 # numbers
	read -r rss pss < <(memory_of $(<"/proc/$PID/task/$PID/children"))
	echo 'opstatd, 1,000 idle connections, logged in'
	echo "  $((pss / 1024)) MB in all (proportional); $((rss / 1000)) KB resident each"
}

polls=()
admit '*'
make_input year "$MINUTES"
make_input decade $((10 * MINUTES))
tr , : <year.csv | xargs -n 1000 echo update year.rrd >updates
make_request get.request 60 "$DECADE"
make_request totals.request 86400 "$DECADE" TOTAL

measure our_import rrd_import
ratio 'import a year of 1-minute samples' ms 10 our_import 'rrdtool update' rrd_import
measure our_get rrd_get
ratio 'GET that year through opstatd' ms 10 our_get 'rrdtool fetch' rrd_get
measure our_totals rrd_totals
ratio 'its daily totals' ms 10 our_totals 'rrdtool xport' rrd_totals
bytes_a_sample
scaling import import_year import_decade
scaling GET get_year get_decade
scaling 'daily totals' totals_year totals_decade
measure many_poll
figure '100,000 series: store a sample of each' ms many_poll
measure many_get many_list many_search
figure '100,000 series: GET one' ms many_get
figure '100,000 series: LIST their 1,000 devices' ms many_list
figure '100,000 series: LIST for a variable that none has' ms many_search
scaling 'a sample of each of 10,000 series' poll_10000 poll_100000
idle_connections
