#!/usr/bin/env bats
# snppq and the spool: running, retrying, and what survives a crash.

load lib/common
load lib/snpp

@test "run -1 delivers what is due, level 0 first, and leaves what is held" {
	talk -q spool < <(printf '%s\n' 'PAGE a' 'LEVE 2' 'PAGE later' 'PAGE b' \
		'LEVE 0' 'PAGE urgent' 'MESS hi' SEND)
	one_at_a_time
	snppq -q spool -c pagers run -1
	assert_equal "$(xargs <tried)" '1003 urgent 1000 a 1002 b'
	listed 2,3 'held later'
}

@test "on a busy route, pages to a group keep their turn and level 0 goes first" {
	one_at_a_time
	printf '%s\n' 'pager m route=r' 'group g m' >>pagers
	touch hang.a
	for name in a g b g; do page "$name" hi -q spool; done
	start_runner -c pagers
	eventually test -s tried
	talk -q spool < <(pages 1 'LEVE 0')
	rm hang.a
	eventually has_lines 5 got
	assert_equal "$(xargs <tried)" '1000 a 1004 p1 1001 m 1002 b 1003 m'
}

@test "the runner wakes for a new page, and for a held one not before its time" {
	start_runner sh -c 'date +%s >>got'
	page a hi -q spool
	eventually has_lines 1 got
	local due=$((EPOCHSECONDS + 2))
	talk -q spool < <(date -ud "@$due" +'HOLD %y%m%d%H%M%S +0%nPAGE a%nMESS hi%nSEND')
	eventually has_lines 2 got
	assert [ "$(tail -1 got)" -ge "$due" ]
}

@test "a failing page is retried with the same id until it goes" {
	echo 111 >exit.a
	page a hi -q spool -r 1h ./deliver
	assert_output '250 Message queued as 1000'
	listed 2,7,8 'retrying 1 a: exit 111'

	run -0 snppq -q spool retry 1000
	assert_output 1001
	start_runner -b 0.05 ./deliver
	eventually awk '/^1001/ { tries++ } END { exit tries < 3 }' tried
	rm exit.a
	eventually got_is 'a: hi'
	eventually listed 1 ''
}

@test "refused and expired pages stay listed until they are cancelled" {
	echo 100 >exit.a
	echo 1 >exit.b
	page a one -q spool
	page b two -q spool
	start_runner -b 0.05 -e 0.3 ./deliver
	eventually listed 1-3,8,9 '1000 failed a a: refused one 1001 expired b b: exit 1 two'
	snppq -q spool cancel 1000 1001
	listed 1 ''
}

@test "a cancelled page is not delivered, and its text is wiped" {
	page a 'top secret' -q spool
	snppq -q spool cancel 1000
	snppq -q spool run -1 ./deliver
	got_is
	run -1 grep -r secret spool
	run -1 snppq -q spool cancel 1000
	assert_output 'snppq: no page 1000 is in spool'
	run -100 snppq -q spool cancel ../head
	run -100 snppq -q elsewhere list
}

@test "list is a table on a terminal" {
	page a hi -q spool
	run -0 socat -u 'EXEC:snppq -q spool list,pty' -
	assert_line --index 0 --regexp '^ +ID +STATE +PAGER .* MESSAGE'
	assert_line --index 1 --regexp '^1000 +queued +a '
}

@test "two runners never deliver the same page" {
	start_runner ./deliver
	start_runner ./deliver
	talk -q spool < <(pages 100)
	eventually listed 1 ''
	assert_equal "$(wc -l <got) $(sort -u got | wc -l)" '100 100'
}

@test "a hung route or pager holds up no other" {
	printf '%s\n' 'route modem jobs=1 ./deliver' 'pager a route=modem' \
		'pager b route=modem' 'pager c' 'pager d' 'pager e' 'group g a e' >pagers
	touch hang.a hang.c
	for name in a b c c g d; do page "$name" hi -q spool; done
	start_runner -c pagers ./deliver
	eventually has_lines 2 got
	eventually has_lines 4 tried
	assert_equal "$(cut -d' ' -f2 tried | sort | xargs)" 'a c d e'
	rm hang.*
	eventually has_lines 7 got
}

@test "on SIGTERM the runner finishes what it began, and starts no more" {
	touch hang.a
	page a one -q spool
	page a two -q spool
	start_runner ./deliver
	eventually test -s tried
	kill "$PID"
	rm hang.a
	wait "$PID"
	got_is 'a: one'
	listed 2,9 'queued two'
}

@test "under s6 the runner reports readiness, and redelivers after kill -9" {
	mkdir service
	echo 3 >service/notification-fd
	printf '#!/bin/sh\ncd .. && exec snppq -q spool run -d 3 ./deliver\n' >service/run
	chmod +x service/run
	touch hang.a
	background s6-supervise service </dev/null 2>snppq.log
	eventually s6-svwait -U -t 1000 service
	s6-svstat -o pid service >>.groups
	page a hi -q spool
	eventually has_lines 1 tried
	s6-svc -k service
	eventually has_lines 2 tried
	s6-svstat -o pid service >>.groups
	rm hang.a
	eventually listed 1 ''
	assert_equal "$(xargs <tried)" '1000 a 1000 a'
}

# steady_pages prefix: commands for pages to different pagers, without end.
steady_pages() {
	local n=0
	while printf 'PAGE %s-%s\nMESS text\nSEND\n' "$1" $((n++)); do sleep 0.01; done
}

@test "after kill -9 in mid-flow, every acknowledged page is delivered under its id" {
	for round in {1..8}; do
		background snppq -q spool run ./deliver </dev/null 2>>snppq.log
		local runner=$PID
		background snppd -q spool < <(steady_pages "$round") >"replies.$round" 2>>snppd.log
		eventually grep -q queued "replies.$round"
		sleep "0.0$round"
		kill -KILL "$runner" "$PID"
		wait "$runner" "$PID" || :
	done
	snppq -q spool run -1 ./deliver
	awk 'FNR == 1 { n = 0 } /queued as/ { print $5 + 0, substr(FILENAME, 9) "-" n++ }' \
		replies.* | sort >acknowledged
	run comm -23 acknowledged <(sort -u tried)
	refute_output
	assert_equal "$(sort -u tried | cut -d' ' -f2 | sort | uniq -d)" ''
	listed 1 ''
}

new_spool() {
	rm -rf spool got
	touch got
}

honest_reply() {
	page b next -q spool
	assert_output --regexp '^250 '
	snppq -q spool run -1 ./deliver
	if grep -q '^250 Message queued' output; then
		got_is 'a: hi' 'b: next'
	elif grep -qE '^(554|421)' output; then
		got_is 'b: next'
	else
		grep -qx 'b: next' got
	fi
}

@test "snppd's reply stays true after a failure or a kill at any call" {
	printf 'PAGE a\nMESS hi\nSEND\nQUIT\n' >input
	each_fault new_spool honest_reply snppd -q spool
}

one_page_queued() {
	new_spool
	page a hi -q spool
}

delivered_in_the_end() {
	snppq -q spool run -1 ./deliver
	assert_equal "$(sort -u got)" 'a: hi'
	listed 1 ''
}

@test "a page is still delivered after a failure or a kill at any call of the runner" {
	each_fault one_page_queued delivered_in_the_end \
		snppq -q spool run -1 -b 1ms ./deliver
}

@test "a page is synced before its reply, with one call" {
	page a hi -q spool
	pages 1 | strace -s 200 -o calls -e trace=fsync,fdatasync,writev snppd -q spool >out
	run grep -oE 'f(data)?sync|Message queued' calls
	assert_output $'fdatasync\nMessage queued'
}

@test "a full disk is 554, yet pages due now go out and the spool drains" {
	need_root
	mkdir spool
	pages 120 >many
	unshare -m sh -ec 'mount -t tmpfs -o size=64k tmpfs spool
		snppd -q spool <many >replies
		printf "PAGE now\nMESS disk full\nSEND\n" | snppd -q spool ./deliver
		snppq -q spool run -1 ./deliver' 2>snppd.log
	grep -q '^554 Failed for p120 (cannot write to the spool)' replies
	grep -q 'No space left on device' snppd.log
	grep -qx 'now: disk full' got
	assert_equal "$(grep -c ^p got)" "$(grep -c '^250 Message queued' replies)"
}

@test "segments are removed once their pages are gone, and ids are not reused" {
	talk -q spool < <(for _ in {1..21}; do
		printf 'PAGE %s\n' {1..100} && printf 'MESS hi\nSEND\n'
	done)
	snppq -q spool list | cut -f1 | grep -vx 2500 | xargs snppq -q spool cancel
	snppq -q spool run -1 false
	assert_equal "$(echo spool/pages.*)" 'spool/pages.2 spool/pages.3'
	page a hi -q spool
	listed 1 '2500 3102'
}

@test "a head that is stale or lost, as after a power cut, loses no page" {
	page a one -q spool
	cp spool/head old
	page b two -q spool
	cp old spool/head
	page c three -q spool
	rm spool/head
	page d four -q spool
	listed 1,3 '1000 a 1001 b 1002 c 2000 d'
}

# answers count: send a page on the open session, and wait for that many replies.
answers() {
	pages 1 >in
	eventually has_lines "$1" out
	output=$(tail -1 out)
}

@test "a spool that is removed in use takes no page, and its runner ends" {
	mkfifo in
	background snppd -q spool <>in >out 2>snppd.log
	answers 5
	rm spool/pages.1
	answers 9
	assert_output --regexp '^554 '
	printf 'RESE\n' >in
	answers 14
	assert_output --partial 'queued as 2000'

	start_runner ./deliver
	eventually listed 1 ''
	mv spool old
	local status=0
	wait "$PID" || status=$?
	assert_equal "$status" 111
	grep -q 'removed or replaced' snppq.log
	answers 18
	assert_output --regexp '^554 '
}

@test "a damaged page is listed as failed, and its neighbours are delivered" {
	talk -q spool < <(pages 4)
	printf X | dd of=spool/pages.1 bs=1 seek=$((1024 + 540)) conv=notrunc
	printf X | dd of=spool/pages.1 bs=1 seek=$((2048 + 20)) conv=notrunc
	snppq -q spool run -1 ./deliver
	got_is 'p1: text' 'p4: text'
	listed 1-3,8 '1001 failed p2 damaged on disk 1002 failed p3 damaged on disk'
}

@test "a spool of version 1 opens whole, and another version is refused" {
	cp -r "$DATA/snpp/spool-1" spool
	chmod -R u+w spool
	for id in 1000 1001 1003; do snppq -q spool show "$id"; done >shown
	diff shown "$DATA/snpp/spool-1.shown"
	listed 1 '1000 1001 1003'
	sed -i 's/spool 1/spool 2/' spool/head
	run -100 snppq -q spool list
	assert_output 'snppq: spool/head: not a spool of version 1'
}
