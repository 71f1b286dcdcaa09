# shellcheck shell=bash
# opstat and opstat-plot against rrdtool, on a year of 1-minute samples.
# shellcheck source=../lib/opstat_store.bash
source "$ROOT/t/lib/opstat_store.bash"

MINUTES=525600
END=$((NEW_YEAR + 60 * MINUTES))

# make_store name count: the store, NAME.csv, and its 95th percentile in NAME.p95.
make_store() {
	traffic 60 $(($2 * 101 / 100)) | awk -v start="$NEW_YEAR" -v count="$2" \
		'NR <= count { printf "%.0f,%s\n", start + 60 * NR, $2 }' >"$1.csv"
	opstat-put -q -d "$1" -n n -r r -i i -v ifInOctets -g 60 "$1.csv"
	cut -d , -f 2 "$1.csv" | LC_ALL=C sort -n | sed -n "$(($2 - $2 / 20))p" >"$1.p95"
}

# report_with timer name
report_with() {
	"$1" opstat -d "$2" report
	expect 'the percentile' "$(awk '{ printf "%.0f", $8 * 60 / 8 }' output)" "$(<"$2.p95")"
}

# get_with timer name count
get_with() {
	"$1" opstat -d "$2" get n
	expect rows "$(wc -l <output)" "$3"
}

# chart_with timer name
chart_with() {
	"$1" sh -c "opstat -d $2 get n | opstat-plot"
	expect 'the ending' "$(tail -1 output)" '</svg>'
}

our_report() { report_with elapsed year; }
our_get() { get_with elapsed year "$MINUTES"; }
our_chart() { chart_with elapsed year; }

rrd_get() {
	elapsed rrdtool fetch year.rrd AVERAGE --start "$NEW_YEAR" --end $((END - 1))
	expect rows "$(grep -c : output)" "$MINUTES"
}

# rrdtool thins the data to the picture's width, unless that is a pixel a sample.
rrd_report() {
	elapsed rrdtool graph /dev/null --start "$NEW_YEAR" --end "$END" --width "$MINUTES" \
		DEF:v=year.rrd:v:AVERAGE VDEF:p=v,95,PERCENTNAN PRINT:p:%.0lf
	expect 'the percentile' "$(tail -1 output)" "$(<year.p95)"
}

rrd_chart() {
	elapsed rrdtool graph - --imgformat SVG --start "$NEW_YEAR" --end "$END" \
		--width 800 --height 240 DEF:v=year.rrd:v:AVERAGE:reduce=MAX AREA:v#00cc00:in
	expect 'the ending' "$(tail -1 output)" '</svg>'
}

report_year() { report_with costed year; }
report_decade() { report_with costed decade; }
get_year() { get_with costed year "$MINUTES"; }
get_decade() { get_with costed decade $((10 * MINUTES)); }
chart_year() { chart_with costed year; }
chart_decade() { chart_with costed decade; }

make_store year "$MINUTES"
make_store decade $((10 * MINUTES))
rrdtool create year.rrd --start "$NEW_YEAR" --step 60 DS:v:GAUGE:120:U:U "RRA:AVERAGE:0.5:1:$MINUTES"
tr , : <year.csv | xargs -n 1000 echo update year.rrd | rrdtool - >/dev/null

measure our_get rrd_get
ratio 'opstat get: a year of 1-minute samples' ms 1 our_get 'rrdtool fetch' rrd_get
measure our_report rrd_report
ratio 'opstat report: its exact 95th percentile' ms 1 our_report 'rrdtool graph' rrd_report
measure our_chart rrd_chart
ratio 'opstat get | opstat-plot: its SVG' ms 1 our_chart 'rrdtool graph' rrd_chart
scaling 'opstat get' get_year get_decade
scaling 'opstat report' report_year report_decade
scaling 'opstat-plot' chart_year chart_decade
