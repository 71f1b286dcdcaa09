#!/usr/bin/env bats
# The statistics store, through opstat-store.

load lib/common
load lib/opstat_store

SAMPLE=$DATA/opstat/sample.dump

samples_stored() {
	opstat-store -d store check | awk '{ print $4 }'
}

@test "a store of version 1 opens whole" {
	run -0 opstat-store -d "$DATA/opstat/store" check
	assert_output --partial 'ok: 3 series, 7 samples'
	opstat-store -d "$DATA/opstat/store" dump | cmp - "$SAMPLE"
}

@test "a store or a dump of another version is refused, and left alone" {
	cp -r "$DATA/opstat/store" .
	sed -i '1s/store 1/store 2/' store/manifest
	for command in check dump 'drop all' restore; do
		# shellcheck disable=SC2086 # a command and its operand
		run -100 opstat-store -d store $command <"$SAMPLE"
		assert_output --partial 'store is a store of an unknown version'
	done
	cmp store/*.seg "$DATA"/opstat/store/*.seg
	run -100 opstat-store -d new restore < <(sed '1s/1/2/' "$SAMPLE")
	assert_output --partial ':1: a dump of an unknown version'
}

@test "a dump comes back the same, however an editor saved it" {
	for copy in "$SAMPLE" $(as_saved "$SAMPLE"); do
		rm -rf store
		opstat-store -d store restore "$copy"
		opstat-store -d store dump | cmp - "$SAMPLE"
	done
}

@test "restoring twice changes no file" {
	opstat-store -d store restore "$SAMPLE"
	cp -r store before
	run -0 opstat-store -d store restore "$SAMPLE"
	assert_output 'restored 0 samples; 7 already there, 0 in conflict'
	diff -r before store
}

# refused sed-script message
refused() {
	sed "$1" "$SAMPLE" >edited
	run -100 opstat-store -d store restore edited
	assert_output --partial "$2"
	assert_equal "$(samples_stored)" 0
}

@test "a bad dump is refused with its line, and nothing is stored" {
	refused "\$d" 'edited:11: the dump is cut short'
	refused 3d 'edited:11: the count is not that of the 6 samples above'
	refused 1d 'edited:1: this is not a dump'
	refused d 'edited is empty'
	refused 2d 'edited:2: a sample comes before any series'
	refused 's/551615/551616/' 'edited:9: a sample is a time, an interval and a value'
	refused 's/ 302 / 0 /' 'edited:7: a sample is'
	refused 's/gauge/meter/' 'edited:10: the kind must be'
	refused 's/ifOperStatus/*/' 'edited:10: the variable name * is the wildcard'
	refused 's/00:10:02/00:05:00/' 'edited:7: campus r1.example.net Gi0/1 ifInOctets has two values'
}

@test "a value that differs from the stored one needs -x" {
	values 60 1 | keep 'n r i v' 60
	values 60 2 3 | as_dump 'n r i v' 60 >other
	run -100 opstat-store -d store restore other
	assert_output --partial 'other:3: n r i v has two values for 2026-01-01T00:01:00Z: 1 (stored) and 2'
	assert_equal "$(samples_stored)" 1
	for case in first:1 last:2; do
		opstat-store -d store restore -x "${case%:*}" other
		run -0 opstat-store -d store dump
		assert_line "2026-01-01T00:01:00Z 60 ${case#*:}"
	done
}

@test "what is known of a link is kept or updated, but its kind stays" {
	values 60 1 | keep 'n r i v' 60 'counter 100 IP 192.0.2.1 60'
	values 60 1 | keep 'n r i v' 60 'counter 1000 IP "" 0'
	run -0 opstat-store -d store dump
	assert_line 'series n r i v 60 counter 1000 IP 192.0.2.1 60'
	run -100 keep 'n r i v' 60 'gauge 0 IP "" 0' < <(values 60 1 2)
	assert_output --partial 'n r i v is a counter, and cannot become a gauge'
}

@test "a year of traffic takes at most 4 bytes a sample on disk" {
	traffic 300 105120 | tee samples | keep 'n r i v' 300
	assert_equal "$(samples_stored)" "$(wc -l <samples)"
	(($(du -sB1 store | cut -f 1) <= 4 * $(wc -l <samples)))
}

@test "drop takes a date, an age or all, of the series that match" {
	values 43200 1 2 3 4 | keep 'n r eth0 v' 43200
	values 43200 1 2 3 4 | keep 'n r eth1 v' 43200
	printf '%s\n' "$((EPOCHSECONDS - 7200)) 1" "$EPOCHSECONDS 2" | keep 'n r lo v' 60
	run -0 opstat-store -d store drop -N -i 'eth*' 2026-01-02
	assert_output 'would drop 4 samples from 2 series'
	run -0 opstat-store -d store drop -i eth0 2026-01-02
	assert_output 'dropped 2 samples from 1 series'
	run -0 opstat-store -d store drop -g 1min 1h
	assert_output 'dropped 1 sample from 1 series'
	assert_equal "$(samples_stored)" 7
	run -0 opstat-store -d store drop all
	assert_equal "$(ls store)" $'lock\nmanifest'
}

@test "a glob's ? is one character, not one byte" {
	values 60 1 | keep 'Zürich r i v' 60
	run -0 opstat-store -d store drop -n 'Z?rich' all
	assert_output 'dropped 1 sample from 1 series'
}

@test "drop refuses a limit that could be misread" {
	values 60 1 | keep 'n r i v' 60
	for limit in 2027 30 6m 01/02/2027 2027-02-30 ''; do
		run -100 opstat-store -d store drop "$limit"
	done
	assert_equal "$(samples_stored)" 1
	run -100 opstat-store -d typo drop all
	assert_output 'opstat-store: there is no store at typo'
}

@test "check names the file in which a byte has changed" {
	values 60 1 2 | keep 'n r i v' 60
	for file in store/manifest store/*.seg; do
		cp "$file" whole
		for at in 0 $(($(wc -c <whole) - 1)); do
			spoil "$file" "$at"
			run -1 opstat-store -d store check
			assert_output --partial "$file is damaged"
			cp whole "$file"
		done
	done
	run -0 opstat-store -d store check
}

@test "check finds a file that is lost, cut or grown, and no writer then tidies up" {
	for harm in 'rm store/*.seg' 'truncate -s -9 store/*.seg' \
		'truncate -s +9 store/*.seg' 'rm store/manifest'; do
		rm -rf store
		values 60 1 | keep 'n r i v' 60
		eval "$harm"
		run -1 opstat-store -d store check
		assert_output --partial 'is damaged'
	done
	run -111 opstat-store -d store restore "$SAMPLE"
	assert [ -s store/0000000000000001.seg ]
}

@test "damage stops a dump, but neither dump -k nor new samples" {
	traffic 60 12000 >samples
	head -n 9000 samples | keep 'n r i v' 60
	spoil store/*.seg 10000
	run -1 opstat-store -d store check
	assert_line -n 0 --partial 'a page fails its checksum, in n r i v 60'
	run -0 keep 'n r i v' 60 < <(tail -n +9001 samples)
	assert_output --partial 'warning: store/0000000000000001.seg is damaged'
	run -111 --separate-stderr opstat-store -d store dump
	refute_line --regexp '^end'
	run -1 --separate-stderr opstat-store -d store dump -k
	opstat-store -d new restore <<<"$output"
	((${#lines[@]} > 10000 && ${#lines[@]} < 11900))
	as_dump 'n r i v' 60 <samples | opstat-store -d new restore
}

@test "dump -k saves every whole segment of a store without its manifest" {
	traffic 60 20000 | keep 'n r big v' 60
	many_series 2000 1 | opstat-store -d store restore
	opstat-store -d store restore "$SAMPLE"
	opstat-store -d store dump >whole
	head -qc 5000 store/*.seg >torn
	mv torn store/00000000000000ff.seg
	for harm in 'spoil store/manifest 30' 'rm store/manifest'; do
		$harm
		run -111 opstat-store -d store dump
		status=0
		opstat-store -d store dump -k >saved 2>errors || status=$?
		assert_equal "$status" 1
		cmp saved whole
	done
}

# Two segments, of which the next commit merges one.
prepare_store() {
	rm -rf store
	cp -r original store
}

make_original() {
	traffic 60 15000 | keep 'n r big v' 60
	values 60 1 | keep 'n r i v' 60
	mv store original
	opstat-store -d original dump | cksum >old
}

old_or_new() {
	opstat-store -d store dump | cksum >now
	if (($1 == 0)); then cmp now new; else cmp -s now old || cmp now new; fi
	opstat-store -d store restore input >/dev/null
	opstat-store -d store dump | cksum | cmp - new
	# The second run has removed whatever the first left behind.
	assert_equal "$(find store -type f ! -name '*manifest*' -exec cat {} + | wc -c)" \
		"$(opstat-store -d store check | awk '{ print $6 }')"
}

@test "a failure or a kill at any call of a commit leaves the old store or the new" {
	make_original
	values 60 1 2 3 | as_dump 'n r i v' 60 >input
	prepare_store
	opstat-store -d store restore input
	opstat-store -d store dump | cksum >new
	each_fault prepare_store old_or_new opstat-store -d store restore
}

empty_store() {
	rm -rf store
	mkdir store
}

@test "so too for the first commit of a store" {
	cp "$SAMPLE" input
	cksum <input >new
	printf 'opstat-dump 1\nend 0\n' | cksum >old
	each_fault empty_store old_or_new opstat-store -d store restore
}

only_old_data_is_gone() {
	opstat-store -d store check >/dev/null
	(($1 == 0)) || opstat-store -d store drop 2026-01-11 >/dev/null
	opstat-store -d store dump | cksum | cmp - new
}

@test "a failure or a kill at any call of a drop loses nothing newer" {
	make_original
	prepare_store
	opstat-store -d store drop 2026-01-11
	opstat-store -d store dump | cksum >new
	each_fault prepare_store only_old_data_is_gone opstat-store -d store drop 2026-01-11
}

@test "the new segment and manifest are synced before the reply" {
	values 60 1 | keep 'n r i v' 60
	strace -y -o calls -e trace=fsync,/^rename,/^write opstat-store -d store restore "$SAMPLE" >reply
	run -0 sed -nE 's/^fsync.*[/0]([^/0]+)>.*/\1/p; s/^rename.*/rename/p; s/^write.*reply>.*/reply/p' calls
	assert_equal "${lines[*]}" '3.seg store .manifest.new rename store reply'
}

@test "on a disk that is really full, an import fails whole, and works once there is room" {
	unshare -m mount -t tmpfs none . 2>/dev/null || skip 'needs the privilege to mount'
	traffic 60 10000 | as_dump 'n r small v' 60 >small
	traffic 60 60000 | as_dump 'n r large v' 60 >large
	mkdir store
	run -0 unshare -m sh -ec '
		mount -t tmpfs -o size=1m none store
		opstat-store -d store restore small
		head -c 800k /dev/zero >store/filler
		opstat-store -d store restore large || echo "status $?"
		opstat-store -d store check
		rm store/filler
		opstat-store -d store restore large
		opstat-store -d store check'
	assert_line -n 1 'opstat-store: cannot write in store: No space left on device'
	assert_line -n 2 'status 111'
	assert_line -n 3 --partial 'ok: 1 series'
	assert_line -n 5 --partial 'ok: 2 series'
}

# Each commit adds one sample to both of a writer's series.
write_pairs() {
	local n
	for n in {10..29}; do
		opstat-store -d store restore >/dev/null <<-EOF || return
			opstat-dump 1
			series n r $1 in 60 counter 0 IP "" 0
			2026-01-01T00:$n:00Z 60 $n
			series n r $1 out 60 counter 0 IP "" 0
			2026-01-01T00:$n:00Z 60 $n
			end
		EOF
	done
}

@test "readers beside several writers see only whole commits, and none is lost" {
	mkdir store
	writers=()
	for name in a b c; do
		write_pairs "$name" 3>&- &
		writers+=($!)
	done
	seen=0
	while kill -0 "${writers[@]}" 2>/dev/null; do
		now=$(samples_stored)
		assert_regex "$now" '^[0-9]*[02468]$'
		((now >= seen))
		seen=$now
	done
	for writer in "${writers[@]}"; do wait "$writer"; done
	assert_equal "$(samples_stored)" 120
}

@test "an import that waits for input holds up no other writer" {
	mkfifo pipe
	background sh -c 'exec opstat-store -d store restore pipe'
	exec {slow}>pipe
	traffic 60 40000 | as_dump 'n r slow v' 60 | sed '$d' >&"$slow"
	values 60 1 | keep 'n r i v' 60
	kill -KILL "$PID"
	assert_equal "$(samples_stored)" 1
}

@test "what root writes belongs to the store's owner" {
	need_root
	install -d -o 4242 store
	opstat-store -d store restore "$SAMPLE"
	assert_equal "$(stat -c %u store/* | sort -u)" 4242
}
