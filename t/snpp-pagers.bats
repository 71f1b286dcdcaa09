#!/usr/bin/env bats
# The pagers file: routes, groups, rotas, fallback, escalation and limits.

load lib/common
load lib/snpp

# who time name: the pagers that the example file pages then, at once.
who() {
	snppq -c "$ROOT/etc/examples/pagers" check -w "$@" 2>/dev/null |
		awk -F'\t' '$2 == "at once" { print $3 }' | xargs
}

@test "a pager has a route, an address and a PIN; other names are refused" {
	cat >pagers <<-'EOF'
		route echo sh -c 'echo "$0 $SNPP_ADDRESS $SNPP_PAGER [$SNPP_PIN]" >>got' 'by echo'
		pager Ann route=echo address="ann lee@example.net" pin=1234
		pager bob  # goes by the program on the command line
	EOF
	dialogue -c pagers ./deliver <<-EOF
		550 PAGE carl
		550 PAGE ann
		550 PAGE ann 123
		250 PAGE ANN 1234
		250 MESS hi
		250 SEND
	EOF
	page bob hi -c pagers ./deliver
	echo 'pager *' >>pagers
	page carl hi -c pagers ./deliver
	got_is 'by echo ann lee@example.net Ann []' 'bob: hi' 'carl: hi'
}

@test "a group pages each member once, and a second SEND only those that failed" {
	printf '%s\n' pager\ {a,b,c} 'group inner b c' 'group all a b inner' >pagers
	echo 1 >exit.b
	dialogue -c pagers ./deliver <<-EOF
		250 PAGE all
		250 MESS hi
		554 SEND
		554 SEND
	EOF
	assert_line '554 Failed for b (exit 1); sent to 2'
	assert_equal "$(cut -d' ' -f2 tried | sort | xargs)" 'a b b c'
	assert_equal "$(variable c RECIPIENT)" all
}

@test "the runner retries only the member that failed" {
	printf '%s\n' pager\ {a,b} 'group all a b' >pagers
	echo 1 >exit.b
	page all hi -q spool -c pagers
	start_runner -c pagers -b 0.05 ./deliver
	eventually grep -q deferred snppq.log
	rm exit.b
	eventually listed 1 ''
	got_is 'a: hi' 'b: hi'
}

@test "check shows who is on call by weekday and hour, in local time" {
	assert_equal "$(who '2026-12-21 09:00' oncall)" alice
	assert_equal "$(who '2026-12-21 16:59' oncall)" alice
	assert_equal "$(who '2026-12-21 17:00' oncall)" bob
	assert_equal "$(who 'sat 08:59' oncall)" bob
	assert_equal "$(who 'sat 09:00' oncall)" carol
	assert_equal "$(who 'mon 03:00' oncall)" carol
	assert_equal "$(TZ=EST5 who 2026-12-21T20:00:00Z oncall)" alice
	run -0 --separate-stderr snppq -c "$ROOT/etc/examples/pagers" check -w 'tue 10:00' oncall
	assert_equal "$(cut -f2,3 <<<"$output" | tr '\t' : | paste -sd,)" \
		'at once:alice,on failure:alice-beeper,after 10m:alice,on failure:alice-beeper,after 10m:bob,after 10m:carol'
	run -1 snppq -c "$ROOT/etc/examples/pagers" check nobody
	run -100 snppq -c "$ROOT/etc/examples/pagers" check -w soon
}

@test "check warns of a gap in a rota, and of a missing program" {
	printf '%s\n' 'pager a' 'rota gap mon-fri 9-9 a' 'rota gap sun 0-9:30 a' \
		'rota whole daily 0-24 a' 'route r ./missing' >pagers
	run -0 --separate-stderr snppq -c pagers check -w 'mon 12:00'
	assert_equal "$stderr" "$(printf 'snppq: pagers:%s\n' \
		'2: warning: gap has nobody on call from Sat 09:00' \
		'5: warning: cannot run ./missing here')"
	run -0 snppq -c /dev/null check
	assert_output --partial 'names no pager'
}

@test "a queued page is kept when an edit leaves it nobody to go to" {
	printf '%s\n' 'pager a limit=1/1h' 'pager b' 'group all a b' >pagers
	page a one -q spool -c pagers ./deliver
	page all two -q spool -c pagers
	assert_output --partial 'queued for 1'
	sed -i 's/all a b/all a/' pagers
	snppq -q spool -c pagers run -1 ./deliver
	listed 2,8 'retrying all: nobody to page'
}

@test "a rota pages who is on call when the page is delivered" {
	local off
	off=$(date -d '3 days' +%a)
	printf '%s\n' pager\ {a,b} "rota duty $off 0-24 b" 'rota duty daily 0-24 a' \
		"rota gap $off 0-24 b" >pagers
	page duty one -c pagers ./deliver
	page gap hi -c pagers ./deliver
	assert_output '550 Failed for gap (nobody is on call)'
	page duty two -c pagers -q spool
	sed -i '/daily/s/a$/b/' pagers
	snppq -q spool -c pagers run -1 ./deliver
	got_is 'a: one' 'b: two'
}

@test "when a route fails or hangs the fallback is paged" {
	printf '%s\n' 'route quick timeout=0.2 sleep 600' 'pager a fallback=b' \
		'pager b route=quick fallback=c' 'pager c' >pagers
	echo 100 >exit.a
	page a hi -c pagers ./deliver
	assert_output '250 Message sent'
	got_is 'c: hi'
	echo 100 >exit.c
	page a hi -c pagers ./deliver
	assert_output '554 Failed for a (timed out)'
}

@test "a route that asks for retries queues a failure, but not a refusal" {
	printf '%s\n' 'route r retry=1h ./deliver' 'pager '{a,b,c}' route=r' >pagers
	echo 1 >exit.b
	echo 100 >exit.c
	talk -q spool -c pagers < <(printf '%s\n' PAGE\ {a,b,c} 'MESS hi' SEND)
	assert_line '550 Failed for c (refused); sent to 1; queued for 1'
	listed 2,3 'retrying b'
	run -100 snppd -c pagers </dev/null
	assert_output --partial 'pagers:1: this needs a spool'
}

@test "a page escalates from person to person until one acknowledges it" {
	printf '%s\n' pager\ {a,b,c,d} 'escalate a after 0.1 to b' \
		'escalate b after 0.1 to c' 'escalate c after 1h to d' >pagers
	start_runner -c pagers ./deliver
	page a hi -q spool -c pagers ./deliver
	eventually listed 2,3 'delivered c'
	assert_equal "$(xargs <tried)" '1000 a 1000 b 1000 c'
	assert_equal "$(variable c ACKREAD)" 1
	assert_equal "$(variable a ESCALATION) $(variable c ESCALATION)" '0 2'
	snppq -q spool reply 1000
	listed 2,3,6 'read c -'
}

@test "a page that is acknowledged in time does not escalate" {
	printf '%s\n' pager\ {a,b} 'escalate a after 1ms to b' >pagers
	page a one -q spool -c pagers ./deliver
	page a two -q spool -c pagers ./deliver
	snppq -q spool reply 1000 on it
	snppq -q spool -c pagers run -1 ./deliver
	got_is 'a: one' 'a: two' 'b: two'
}

@test "a queued page that is refused escalates at once" {
	printf '%s\n' pager\ {a,b} 'escalate a after 1h to b' >pagers
	echo 100 >exit.a
	page a hi -q spool
	snppq -q spool -c pagers run -1 ./deliver
	got_is 'b: hi'
}

@test "a long message is split into numbered parts, between characters" {
	echo 'pager a length=16' >pagers
	page a 'exactly sixteen!' -c pagers ./deliver
	page a 'link down €€€€€€€€€€€€' -c pagers ./deliver
	got_is 'a: exactly sixteen!' 'a: (1/3) link down ' 'a: (2/3) €€€€€€€€€€' 'a: (3/3) €€'
	assert_equal "$(variable a PART)/$(variable a PARTS)" 3/3
}

@test "a rate limit holds across connections, says so, and spares the others" {
	printf '%s\n' 'pager a limit=2/1h' 'pager b' 'group all a b' >pagers
	page a lost -q spool -c pagers false
	page a one -q spool -c pagers ./deliver
	page A two -q spool -c pagers ./deliver
	page all three -q spool -c pagers ./deliver
	assert_output --regexp \
		'^550 Failed for a \(rate limit of 2 in 1h reached; try again in [0-9]+[smh]\); sent to 1$'
	got_is 'a: one' 'a: two' 'b: three'
	sed -i 's|2/1h|2/1ms|' pagers
	page a four -q spool -c pagers ./deliver
	assert_output '250 Message sent'
}

@test "the runner takes up a changed file, and keeps the old over a broken one" {
	echo 'pager a address=old' >pagers
	start_runner -c pagers ./deliver
	echo 'pager a address=new' >next && mv next pagers
	eventually grep -q ' reloaded' snppq.log
	echo 'pagr a' >next && mv next pagers
	eventually grep -q 'not-reloaded.*pagers:1' snppq.log
	page a hi -q spool
	eventually got_is 'a: hi'
	assert_equal "$(variable a ADDRESS)" new
}

@test "check names the line of each kind of mistake" {
	while IFS='|' read -r line message; do
		printf '%s\n' '# a comment' 'pager ok' '' "$line" >pagers
		run -100 snppq -c pagers check
		assert_output --partial "snppq: pagers:4: $message"
	done <<-'EOF'
		pagr a|pagr: not route, pager, group, rota or escalate
		pager OK|OK is already on line 2
		pager a rout=r|unknown setting rout=; this line takes route= address=
		pager a route=r|no route is named r
		pager a pin=1 pin=2|pin= is given twice
		pager a length=5|length= needs a number from 16
		pager a limit=10|limit= needs
		pager a fallback=b|the fallback b is not a pager
		pager a fallback=a|the fallbacks of a form a loop
		pager a address="x|a quote is not closed
		route r retry=1h|the route has no program
		group g ok b|no pager, group or rota is named b
		group g ok g|g is a member of itself
		rota r mon-fry 9-17 ok|mon-fry: not days
		rota r mon 9-25 ok|9-25: not hours
		rota r mon ok|write: rota name days hours member
		escalate ok after soon to ok|soon: not a time
		escalate ok after 5m to b|no pager, group or rota is named b
	EOF
	printf '%s\n' "group g $(echo p{1..65})" pager\ p{1..65} >pagers
	run -100 snppq -c pagers check
	assert_output 'snppq: pagers:1: g has more than 64 members'
}

@test "the manual's example is a sound file" {
	sed -n '/^\.Bd/,/^\.Ed/{/^\./!p}' "$ROOT/man/snpp-pagers.5" >pagers
	run -0 --separate-stderr snppq -c pagers check -w 'sun 12:00' oncall
	assert_line --index 0 $'oncall\tat once\tbob\tmail\tbob@example.net'
}

@test "the file reads the same however an editor saved it" {
	{ cat "$ROOT/etc/examples/pagers" && echo 'pager zoë address=zoë'; } >pagers
	snppq -c pagers check -w 'mon 10:00' >wanted
	grep -q zoë wanted
	for copy in $(as_saved pagers); do
		snppq -c "$copy" check -w 'mon 10:00' | diff wanted -
	done
}
