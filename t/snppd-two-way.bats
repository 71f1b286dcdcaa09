#!/usr/bin/env bats
# Level 3: two-way pages, their replies and their status.

load lib/common
load lib/snpp

# Takes the tag and the pass code from the last reply.
take_tag() {
	read -r _ TAG CODE _ <<<"${lines[-1]}"
}

# two_way command ...: deliver a page to `a` with those options.
two_way() {
	talk -q spool ./deliver < <(printf '%s\n' 2WAY "$@" 'PAGE a' 'MESS hi' SEND)
	take_tag
}

# status_is 'code sequence text-pattern': on a new connection.
status_is() {
	local code sequence text
	read -r code sequence text <<<"$1"
	talk -q spool <<<"MSTA $TAG $CODE"
	assert_line --index 1 --regexp "^$code $sequence [0-9]{12}\\+0 $text"
}

@test "RFC 1861's level 3 conversation, followed to its reply" {
	dialogue -q spool ./deliver <<-EOF
		250 2WAY
		250 NOQUEUE
		850 PAGER SHIRLEY
		250 ACKRead 1
		354 DATA
		- Little Bo Binary has lost
		- her Sparcstation
		250 .
		250 RTYPE MULTICHOICE
		250 MCRESP 01 In the West Pasture
		250 MCRESP 02 GoldiFLOCKs has it
		860 SEND
	EOF
	take_tag
	assert_equal "$(variable SHIRLEY ID)" "$TAG"
	assert_equal "$(variable SHIRLEY RTYPE)" MULTICHOICE
	assert_equal "$(variable SHIRLEY CHOICES)" '01 In the West Pasture'
	status_is '860 2'
	snppq -q spool reply "$TAG"
	status_is '870 3'
	run -100 snppq -q spool reply "$TAG" 03
	snppq -q spool reply "$TAG" 02
	status_is '888 4 02 GoldiFLOCKs has it$'
	run -1 snppq -q spool reply "$TAG" 01
	status_is '888 4 02 '
}

@test "each kind of reply has its codes, and an 88x never changes" {
	two_way
	snppq -q spool reply "$TAG"
	run -100 snppq -q spool reply "$TAG" unasked
	status_is '880 2'

	two_way 'ACKR 1'
	snppq -q spool reply "$TAG"
	status_is '881 3'

	two_way 'RTYP yesno'
	status_is '861 2'
	run -100 snppq -q spool reply "$TAG" maybe
	snppq -q spool reply "$TAG" Yes
	status_is '888 3 YES$'

	two_way 'RTYP TEXT'
	snppq -q spool reply "$TAG" on my $'way\r\n250 ok'
	status_is '889 3 on my way\\r\\n250 ok$'
}

@test "commands out of place are refused with the RFC's codes" {
	dialogue -q spool ./deliver <<-EOF
		550 ACKR 1
		250 PAGE a
		550 2WAY
		250 RESE
		250 2WAY
		550 MCRE 01 too soon
		550 EXPT soon
		250 EXPT 2
		550 ACKR 2
		550 RTYP SMOKE
		250 RTYP MULTICHOICE
		503 RTYP TEXT
		850 PAGE a
		503 PAGE b
		550 NOQU
		250 MESS hi
		503 SEND
		550 MCRE 01
		250 MCRE 1E2C one
		502 MCRE 1e2c again
		$(printf '250 MCRE %02d more\n' {2..32})
		552 MCRE 33 too many
		861 SEND
		250 PAGE a
	EOF
	dialogue ./deliver <<<'554 2WAY'
}

@test "a unit is online if it has a route, and else is queued for" {
	printf '%s\n' 'route r ./deliver' 'pager on route=r' 'pager off' \
		'pager tone route=r twoway=no' >pagers
	dialogue -q spool -c pagers <<-EOF
		821 PING on
		920 PING off
		550 PING tone
		550 PING unknown
		250 2WAY
		250 NOQU
		750 PING off
		750 PAGE off
		550 PAGE tone
		250 RESE
		250 2WAY
		950 PAGE off
		250 MESS hi
		960 SEND
	EOF
	take_tag
	status_is '960 1'
	run -1 snppq -q spool reply "$TAG"
	snppq -q spool run -1 ./deliver
	status_is '880 2'
}

@test "a failed two-way page is destroyed, or queued if its route retries" {
	echo 1 >exit.a
	dialogue -q spool -r 1h ./deliver <<-EOF
		250 2WAY
		250 NOQU
		850 PAGE a
		250 MESS hi
		554 SEND
		250 2WAY
		850 PAGE a
		250 MESS hi
		960 SEND
	EOF
	take_tag
	listed 1,2 "$TAG retrying"
}

@test "a page that expires, or is refused later, has status 780" {
	talk -q spool < <(printf '%s\n' 2WAY 'PAGE a' 'MESS hi' SEND)
	take_tag
	start_runner -b 0.05 -e 0.2 false
	eventually listed 2 expired
	status_is '780 2 .*expired'
}

@test "a tag needs its pass code, and KTAG drops it but not the page" {
	talk -q spool < <(printf '%s\n' 2WAY 'PAGE a' 'MESS hi' SEND)
	take_tag
	dialogue -q spool <<-EOF
		550 MSTA $TAG $((CODE + 1))
		550 MSTA $((TAG + 1)) $CODE
		550 MSTA 9223372036854775807 1
		550 KTAG $TAG 0
		960 MSTA $TAG $CODE
		250 KTAG $TAG $CODE
		550 MSTA $TAG $CODE
	EOF
	snppq -q spool run -1 ./deliver
	got_is 'a: hi'
	listed 1 ''
}

@test "a delivery program may itself record the reply" {
	# shellcheck disable=SC2016 # the inner shell expands it
	talk -q spool sh -c 'snppq -q spool reply $SNPP_ID at once' \
		< <(printf '%s\n' 2WAY 'RTYP TEXT' 'PAGE a' 'MESS hi' SEND)
	assert_line --regexp '^861 '
	take_tag
	status_is '889 2 at once$'
}
