#!/usr/bin/env bats
# bncpctl from the shell, on links that are only posted. See also bridge.bats.
# shellcheck disable=SC2317 # each_fault calls prepare and check

load lib/common
load lib/bridge

ctl() {
	bncpctl -s links "$@"
}

@test "walk prints all 15 objects with the RFC's OIDs and defaults" {
	post 7 tap0
	run -0 ctl walk
	assert_output "$(sed 's/^/PPP-BRIDGE-NCP-MIB::pppBridge/; s/ / = INTEGER: /' <<-EOF
		OperStatus.7 opened(1)
		LocalToRemoteTinygramCompression.7 true(2)
		RemoteToLocalTinygramCompression.7 false(1)
		LocalToRemoteLanId.7 false(1)
		RemoteToLocalLanId.7 true(2)
		ConfigAdminStatus.7 open(1)
		ConfigTinygram.7 true(2)
		ConfigRingId.7 false(1)
		ConfigLineId.7 false(1)
		ConfigLanId.7 false(1)
		MediaMacType.7.1 1
		MediaMacType.7.4 4
		MediaMacType.7.12 12
		MediaLocalStatus.7.1 accept(1)
		MediaLocalStatus.7.4 dont-accept(2)
		MediaLocalStatus.7.12 dont-accept(2)
		MediaRemoteStatus.7.1 accept(1)
		MediaRemoteStatus.7.4 dont-accept(2)
		MediaRemoteStatus.7.12 accept(1)
		MediaConfigMacType.7.1 1
		MediaConfigLocalStatus.7.1 accept(1)
	EOF
	)"
	assert_equal "$(ctl walk -n | cut -d' ' -f1)" \
		"$(printf '%s\n' "$MIB".{{1,2}.1.{1..5}.7,3.1.{1..3}.7.{1,4,12},4.1.{1,2}.7.1})"
}

@test "walk takes a table, an object, a link's rows or one instance" {
	post 9 tap0 tap1
	assert_equal "$(ctl walk pppBridgeConfigTable | wc -l)" 10
	assert_equal "$(ctl walk pppBridgeOperStatus | wc -l)" 2
	assert_equal "$(ctl walk pppBridgeMediaMacType.10 | wc -l)" 3
	assert_equal "$(ctl walk .1.3)" "$(ctl walk)"
	run -0 ctl walk -n "$MIB.3.1.3.10.1"
	assert_output "$MIB.3.1.3.10.1 = INTEGER: 1"
	run -1 ctl walk pppBridgeOperStatus.11
	run -100 ctl walk ifTable
}

@test "walk takes a link's name for its ifIndex" {
	post 9 tap0 br.4
	for index in tap0:9 br.4:10 br.4.4:10.4; do
		run -0 ctl walk "pppBridgeMediaMacType.${index%:*}"
		assert_output "$(ctl walk "pppBridgeMediaMacType.${index#*:}")"
	done
	ctl close tap1
	run -1 ctl walk pppBridgeOperStatus.tap1
	assert_output --partial 'tap1 has no ifIndex'
}

@test "an object goes by name or OID, a link by name or ifIndex, a value by label or number" {
	post 7 br.5
	for object in pppBridgeConfigLanId.{7,br.5} {"$MIB","${MIB#.}"}.2.1.5.7 \
		PPP-BRIDGE-NCP-MIB::pppBridgeConfigLanId.7; do
		ctl set "$object" true
		assert_equal "$(ctl get "$object")" 'true(2)'
		ctl set "$object" 1
		assert_equal "$(ctl get "$object")" 'false(1)'
	done
	assert_equal "$(ctl get pppBridgeMediaMacType.br.5.12)" 12
}

@test "a wrong name, index or value gets an error that lists what is valid" {
	post 7 tap0
	while IFS='|' read -r command hint; do
		# shellcheck disable=SC2086 # several words
		run -100 --separate-stderr ctl $command
		refute_output
		[[ $stderr == *"$hint"* ]] || fail "$command: $stderr"
	done <<-EOF
		get pppBridgeOper.7|pppBridgeMediaLocalStatus.LINK.TYPE
		get $MIB.5.1.1.7|pppBridgeOperStatus.LINK
		get pppBridgeOperStatus|tap0, ifIndex 7
		get pppBridgeOperStatus.8|tap0, ifIndex 7
		get pppBridgeOperStatus.tap1|tap0, ifIndex 7
		get pppBridgeMediaMacType.7.9|with a row are: 1 4 12
		set pppBridgeOperStatus.7 1|read-only; these can be set:
		set pppBridgeConfigLanId.8 true|tap0, ifIndex 7
		set pppBridgeConfigLanId.7.1 true|tap0, ifIndex 7
		set pppBridgeConfigLanId.7 0|false(1) or true(2), not 0
		set pppBridgeConfigAdminStatus.7 up|open(1) or close(2), not up
		set pppBridgeMediaConfigLocalStatus.7 accept|from 1 (Ethernet) to 255
		set pppBridgeMediaConfigLocalStatus.7.256 accept|from 1 (Ethernet) to 255
		set pppBridgeMediaConfigMacType.7.3 4|in its index, 3, not 4
		close ../escape|no name for a link
		close sixteen-letters!|1 to 15
		walk pppBridgeOperStatus.tap1|tap0, ifIndex 7
		walk pppBridgeOperStatus.|tap0, ifIndex 7
		show tap1|tap0, ifIndex 7
		frobnicate|walk [-n]
	EOF
	assert_equal "$(ls links)" $'tap0.status\ntap0.wake'
}

@test "a link can be configured before it exists, and keeps that under any ifIndex" {
	run -0 bncpctl -s new/links close tap0
	assert_output 'bncpctl: tap0 has not run yet; stored for when it does'
	mv new/links .
	assert_equal "$(ctl show | cut -f1-3)" $'tap0\t-\tdown'
	for index in 7 8; do
		post "$index" tap0
		assert_equal "$(ctl get "pppBridgeConfigAdminStatus.$index")" 'close(2)'
		kill -KILL "$PID"
		wait "$PID" || rm posted.tap0
	done
}

@test "media rows are created and invalidated" {
	post 7 tap0
	ctl set pppBridgeMediaConfigLocalStatus.7.11 accept
	ctl set pppBridgeMediaConfigMacType.7.3 3
	assert_equal "$(ctl walk -n "$MIB.4.1.1" | cut -d' ' -f4 | xargs)" '1 3 11'
	for type in 1 3 11; do
		ctl set "pppBridgeMediaConfigLocalStatus.7.$type" dont-accept
	done
	assert_equal "$(ctl walk -n "$MIB.4.1.2")" "$MIB.4.1.2.7.1 = INTEGER: 2"
	assert_equal "$(ctl get pppBridgeMediaConfigLocalStatus.7.3)" 'dont-accept(2)'
}

@test "show is exact in a pipe, brief on a terminal, and keeps a peer's text harmless" {
	post 7 tap10 tap9
	run -0 ctl show
	assert_equal "$(cut -f1-4,6- <<<"${lines[0]}" | tr '\t' '|')" \
		'tap9|8|opened|alice "\t\x1b[2J|tinygram,tagged|1234|56789012|lan_id|9|99960|5|4|23'
	run -0 socat -u 'EXEC:bncpctl -s links show tap10,pty,rawer' -
	assert_line --index 0 --regexp '^LINK +INDEX +STATE +PEER +UPTIME +TX '
	assert_line --index 1 --regexp ' 0m..s  z-t-- +1234 +56.8M  -i--- +9 +100k +5 +4 +23$'
	assert_line --index 2 --partial 'z tinygram, i lan_id'
}

@test "show -j is JSON" {
	mkdir links
	assert_equal "$(ctl show -j)" '[]'
	post 7 tap0
	ctl close tap1
	ctl show -j | jq -e '(.[0] | .peer == "alice \"\t\u001b[2J" and .uptime < 600
		and .lan_label == 7 and .tx.mac_types == [1, 12] and .rx.lan_id
		and .tx.drops.too_long == 2 and .rx.drops.total == 3) and
		(.[1] | .index == null and .settings.admin_status == "close")'
}

@test "a killed link is not opened, and can then be forgotten" {
	post 7 tap0
	ctl set pppBridgeConfigLanId.7 true
	run -1 ctl forget tap0
	run -111 posted links 8 tap0
	assert_output --partial 'the link tap0 in links is in use'
	kill -KILL "$PID"
	wait "$PID" || :
	assert_equal "$(ctl get pppBridgeOperStatus.7)" 'not-opened(2)'
	assert_equal "$(ctl get pppBridgeRemoteToLocalLanId.7)" 'false(1)'
	touch -d 2001-01-01 links/tap0.status
	assert_equal "$(ctl show | cut -f1-3)" $'tap0\t-\tdown'
	ctl forget tap0
	assert_equal "$(ls -A links)" ''
}

@test "only AdminStatus wakes a link, and close says when one does not obey" {
	post 7 tap0
	ctl set pppBridgeConfigTinygram.7 false
	run -0 ctl close 7
	assert_output 'bncpctl: stored, but tap0 has not closed yet'
	eventually grep -q woken posted.tap0
	assert_equal "$(grep -c woken posted.tap0)" 1
}

@test "an ifIndex goes to the link that runs, and two that run are told apart" {
	post 7 a
	kill -KILL "$PID"
	wait "$PID" || :
	post 7 b
	assert_equal "$(ctl get pppBridgeOperStatus.7)" 'opened(1)'
	post 7 c
	run -100 ctl close 7
	assert_output --partial 'both b and c have ifIndex 7'
	run -0 ctl walk pppBridgeOperStatus
	assert_line --index 1 --partial 'c is left out'
}

@test "concurrent sets lose nothing" {
	post 7 tap0
	printf 'pppBridgeMediaConfigLocalStatus.7.%s accept\n' {2..60} |
		xargs -P 30 -L 1 bncpctl -s links set
	assert_equal "$(ctl show -j | jq -c '.[].settings.mac_types')" "[$(seq -s, 60)]"
}

@test "a failure or a kill at any step of a set leaves the old settings or the new" {
	prepare() {
		rm -rf links
		ctl set pppBridgeConfigLanId.tap0 true 2>/dev/null
	}
	check() {
		run -0 ctl get pppBridgeConfigAdminStatus.tap0
		(($1 != 0)) || assert_output 'close(2)'
		ctl open tap0
		assert_equal "$(ctl get pppBridgeConfigLanId.tap0)" 'true(2)'
	}
	each_fault prepare check bncpctl -s links close tap0
}

@test "a failure or a kill at any step of forget leaves the settings whole, or gone" {
	prepare() {
		rm -rf links
		cp -r "$DATA/links" .
	}
	check() {
		(($1 != 0)) || assert_equal "$(ctl show -j)" '[]'
		[[ ! -e links/tap0.settings ]] || cmp {"$DATA"/,}links/tap0.settings
		ctl open tap0 2>/dev/null
	}
	each_fault prepare check bncpctl -s links forget tap0
}

@test "the sample files of version 1 are read whole" {
	cp -r "$DATA/links" .
	assert_equal "$(ctl show -j | jq -S .)" "$(jq -S . "$DATA/links.json")"
}

@test "settings read the same however they were saved" {
	cp -r "$DATA/links" .
	{ echo '# Köln'; cat links/tap0.settings; } >edited
	want=$(ctl show -j)
	for copy in $(as_saved edited); do
		cp "$copy" links/tap0.settings
		assert_equal "$(ctl show -j)" "$want"
	done
}

@test "a file with a mistake or an unknown version is named, kept, and hides no other link" {
	post 7 tap0 tap1
	while IFS='|' read -r text message; do
		printf '%b' "$text" >links/tap0.settings
		run -100 ctl set pppBridgeConfigLanId.7 true
		assert_output --partial "links/tap0.settings$message"
		assert_equal "$(<links/tap0.settings)" "$(printf '%b' "$text")"
	done <<-'EOF'
		link-settings 2|:1: version 2 is unknown
		# nothing| is empty: remove it
		tinygram true|:1: the first line must be
		link-settings 1\ntinygram yes|:2: tinygram takes true or false
		link-settings 1\nmac-types|:2: mac-types takes numbers
		link-settings 1\n\ncolour red|:3: colour is no setting
	EOF
	run -100 ctl walk
	assert_line --partial 'ConfigLanId.8 = '
	rm links/tap0.settings
	echo 'link-status 2' >links/old.status
	for command in show walk; do
		run -100 ctl "$command"
		assert_line --partial 'links/old.status has an unknown version'
		assert_line --partial opened
	done
}

@test "what a crash leaves of a status reads as down" {
	mkdir links
	head -c 200 "$DATA/links/tap0.status" >links/cut.status
	: >links/empty.status
	assert_equal "$(ctl show | cut -f3 | xargs)" 'down down'
}

@test "the folder's group can manage links, and others can only look" {
	need_root
	mkdir -m 2775 links
	chgrp 4321 links
	cp "$BUILD/bin/bncpctl" .
	chmod 755 . bncpctl
	post 7 tap0
	(umask 077 && ctl open tap0)
	setpriv --reuid 1234 --regid 4321 --clear-groups ./bncpctl -s links open tap0
	stranger=(setpriv --reuid 1235 --regid 1235 --clear-groups ./bncpctl -s links)
	run -0 "${stranger[@]}" walk
	run -111 "${stranger[@]}" close tap0
	assert_output --partial 'Permission denied'
	run -0 "${stranger[@]}" pass <<<$'set\n'"$MIB"$'.2.1.1.7\ninteger 2'
	assert_output not-writable
}
