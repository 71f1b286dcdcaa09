#!/usr/bin/env bats
# The spool's slow tests: its size, its lock, and a fault at every call.

load ../lib/common
load ../lib/snpp

@test "with 100,000 held, the one that is due is found in few reads" {
	awk 'BEGIN { for (i = 1; i <= 100000; i++)
		print "PAGE p" i (i % 100 ? "" : "\nMESS held\nLEVE 7\nSEND") }' |
		snppd -q spool >/dev/null 2>&1
	page a hi -q spool
	strace -c -o calls -e trace=pread64 snppq -q spool run -1 ./deliver
	got_is 'a: hi'
	assert [ "$(awk '/pread64/ { print $4 }' calls)" -lt 10000 ]
	assert_equal "$(snppq -q spool list | grep -c held)" 100000
}

@test "a stopped process that holds the spool's lock causes 554, not a hang" {
	page a one -q spool
	background strace -o calls -P spool/pages.1 -e trace=pread64 \
		-e inject=pread64:signal=STOP snppq -q spool list </dev/null
	eventually grep -q 'stopped by SIGSTOP' calls
	dialogue -q spool ./deliver <<-EOF
		250 PAGE b
		250 PAGE c
		250 MESS held
		250 LEVE 2
		554 SEND
		250 PAGE d
		250 MESS now
		250 SEND
	EOF
	grep -q 'keeps spool/head locked' snppd.log
	got_is 'd: now'
}

two_way_page() {
	rm -rf spool
	talk -q spool ./deliver < <(printf '%s\n' 2WAY 'RTYP TEXT' 'PAGE a' 'MESS hi' SEND)
}

answer_is_whole() {
	listed 2,8 'answered on it' || { (($1 != 0)) && listed 2,8 'delivered -'; }
}

@test "a reply is recorded whole or not at all, after a failure or a kill at any call" {
	each_fault two_way_page answer_is_whole snppq -q spool reply 1000 on it
}

held_page() {
	rm -rf spool
	: >got
	talk -q spool < <(pages 1 'LEVE 7')
}

page_is_kept() {
	snppq -q spool run -1 ./deliver
	got_is 'p1: text' || { (($1 != 0)) && listed 1,2 '1000 held'; }
}

@test "retry loses no page after a failure or a kill at any call" {
	each_fault held_page page_is_kept snppq -q spool retry 1000
}

nearly_full_segment() {
	rm -rf spool
	: >got
	cp -r full spool
}

acknowledged_pages_go() {
	page next hi -q spool -c pagers
	snppq -q spool run -1 ./deliver
	grep -qx 'next: hi' got
	! grep -q '^250 Message queued' output || assert_equal "$(grep -c '^[abc]:' got)" 3
	assert_equal "$(sort got | uniq -d)" ''
	assert_equal "$(snppq -q spool list | grep -c held)" 997
}

@test "a SEND across two segments, with rate limits, survives a failure or a kill at any call" {
	echo 'pager * limit=5/1h' >pagers
	pages 997 'LEVE 7' | snppd -q full >/dev/null 2>&1
	printf '%s\n' PAGE\ {a,b,c} 'MESS hi' SEND >input
	each_fault nearly_full_segment acknowledged_pages_go snppd -q spool -c pagers
}

no_spool() {
	rm -rf spool
}

kept_if_queued() {
	if grep -q '^960 ' output; then
		listed 3,9 'a hi'
	else
		run ! grep '^8[68]' output
	fi
}

@test "a failed page that is said to be queued is, after a failure or a kill at any call" {
	printf '%s\n' 2WAY 'PAGE a' 'MESS hi' SEND >input
	each_fault no_spool kept_if_queued snppd -q spool -r 1h false
}
