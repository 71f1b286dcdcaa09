#!/usr/bin/env bats
# snppd: levels 1 and 2, what real clients send, and honest replies.

load lib/common
load lib/snpp

@test "RFC 1645's level 1 conversation" {
	dialogue ./deliver <<-EOF
		250 PAGE 5551212
		250 MESS Your network is hosed
		250 SEND
		221 QUIT
	EOF
	got_is '5551212: Your network is hosed'
}

@test "RFC 1645's level 2 conversation, where options reset after each PAGEr" {
	dialogue ./deliver <<-EOF
		250 COVE 2
		250 PAGE 5551212 FOOBAR
		250 HOLD 9401152300 -0600
		250 PAGE 5552323 XYZZY
		250 SUBJ Seattle Meeting
		354 DATA
		- Please meet me tomorrow at
		- the Seattle office
		250 .
		250 SEND
		221 QUIT
	EOF
	got_is {5551212,5552323}$': Please meet me tomorrow at\nthe Seattle office'
	assert_equal "$(variable 5551212 COVERAGE),$(variable 5552323 COVERAGE)" 2,
	assert_equal "$(variable 5552323 SUBJECT)" 'Seattle Meeting'
	assert_equal "$(variable 5552323 PIN)" XYZZY
}

@test "a program gets every field in its environment, and none from ours" {
	SNPP_SUBJECT=outer dialogue ./deliver <<-EOF
		250 logi ann
		250 Level 9
		250 ALERt 1
		250 CALLerid 555 0100
		250 pager 1234-abCd
		250 MESSage hi
		250 SEND  
		250 PAGE b
		250 MESS hi
		250 SEND
	EOF
	run grep ^SNPP_ env.1234-abCd
	assert_line --regexp '^SNPP_ID=[0-9]+$'
	for line in PAGER=1234-abCd ADDRESS=1234-abCd LEVEL=9 ALERT=1 LOGIN=ann \
		'CALLERID=555 0100' SUBJECT= COVERAGE= PART=1 PARTS=1; do
		assert_line "SNPP_$line"
	done
	run grep ^SNPP_ env.b
	for line in LEVEL=1 ALERT= CALLERID= LOGIN=ann; do
		assert_line "SNPP_$line"
	done
}

@test "the message is UTF-8 with LF line ends, and only a doubled dot is undone" {
	printf 'PAGE 1\r\nDATA\ncaf\xe9 \xe2\x82\xac\r\n\n..a\n.b\n..\r\n.\nSEND\n' |
		snppd sh -c 'cat >message'
	cmp message <(printf 'café €\n\n.a\n.b\n.\n')
}

@test "commands out of order get 503, and RESEt clears the page" {
	dialogue ./deliver <<-EOF
		503 SEND
		250 PAGE a
		503 SEND
		250 MESS one
		503 MESS two
		503 DATA
		250 RESE
		503 SEND
		250 MESS three
		503 SEND
		250 PAGE b
		250 SEND
		503 SEND
	EOF
	got_is 'b: three'
}

@test "wrong arguments get 550" {
	dialogue -q spool <<-EOF
		550 PAGE
		550 PAGE $(printf %065d 0)
		550 MESS
		354 DATA
		550 .
		550 LEVE 12
		550 LEVE -1
		550 LEVE 18446744073709551617
		550 ALER 2
		550 COVE
		550 SUBJ
		550 LOGI
		550 HOLD 2702301200
		550 HOLD 27010124000
		550 HOLD 2701012400
		550 HOLD 2701011200 +2500
		500 PAG 1
	EOF
}

@test "HELP is 214 lines, then 250" {
	talk -q spool <<<HELP
	assert_regex "$(cut -c1-3 <<<"$output" | xargs)" '^220( 214)+ 250$'
}

@test "too many errors end the session, but HylaFAX's probe is not one" {
	talk -q spool < <(yes XYZZY | head -50)
	assert_codes "220$(printf ' 500%.0s' {1..9}) 421"
	talk -q spool < <(yes SEND | head -50)
	assert_codes "220$(printf ' 503%.0s' {1..29}) 421"
	talk -q spool < <(yes 'SITE HELP NOTIFY' | head -20)
	assert_codes "220$(printf ' 500%.0s' {1..20})"
}

@test "a gateway that is down says 421, also to a session in progress" {
	mkdir spool
	touch spool/down
	talk -q spool <<<'PAGE 1'
	assert_codes 421
	dialogue -d down sh -c 'touch down' <<-EOF
		250 PAGE 1
		250 MESS one
		250 SEND
		250 PAGE 1
		250 MESS two
		421 SEND
	EOF
}

@test "a gateway that cannot start says 421, and logs why" {
	echo 'pager' >pagers
	run -100 --separate-stderr snppd -c pagers </dev/null
	assert_output --regexp '^421 '
	assert_equal "$stderr" 'snppd: pagers:1: write: pager name [setting ...]'
	run -100 snppd
	assert_line --index 0 --partial 'nowhere to send pages'
}

@test "exit 100 is 550; any other failure, or a time-out, is 554" {
	page a hi sh -c 'exit 100'
	assert_output '550 Failed for a (refused)'
	page a hi -q spool false
	assert_output '554 Failed for a (exit 1)'
	page a hi sh -c 'kill $$'
	assert_output '554 Failed for a (signal 15)'
	page a hi ./missing
	assert_output '554 Failed for a (cannot run the delivery program)'
	page a hi -T 0.2 sh -c 'trap "" TERM; sleep 600'
	assert_output '554 Failed for a (timed out)'
	listed 1 ''
}

@test "a time-out ends what the program started too" {
	# shellcheck disable=SC2016 # the inner shell expands it
	page a hi -T 2 sh -c '(trap "" TERM; exec sleep 600) & echo $! >pid; wait'
	eventually sh -c "! grep -q 'State:.[RS]' /proc/$(<pid)/status"
}

@test "the reply names who failed, and a second SEND pages only those" {
	echo 100 >exit.c
	# shellcheck disable=SC2016 # the inner shell expands it
	dialogue sh -c '[ $SNPP_PAGER != b ] || [ -e up ] || { touch up; exit 1; }
		exec ./deliver' <<-EOF
		250 PAGE a
		250 PAGE b
		250 PAGE c
		250 MESS hi
		554 SEND
		550 SEND
	EOF
	assert_line '554 Failed for b (exit 1), c (refused); sent to 1'
	assert_line '550 Failed for c (refused); sent to 1'
	got_is 'a: hi' 'b: hi'
}

@test "after a failure, a client may start over or try another pager" {
	echo 1 >exit.bad
	dialogue ./deliver <<-EOF
		250 PAGE bad
		250 SUBJ old
		250 MESS one
		554 SEND
		250 PAGE a
		250 MESS two
		250 SEND
		250 PAGE bad
		250 MESS three
		554 SEND
		250 PAGE b
		250 SEND
		250 PAGE bad
		250 MESS four
		554 SEND
		250 PAGE c
		500 MESS $(printf %09000d 5)
		503 SEND
	EOF
	got_is 'a: two' 'b: three'
	assert_equal "$(variable a SUBJECT)" ''
}

@test "a client that pipelines hears of a slow SEND before the next one ends" {
	touch hang.p2
	background snppd sh -c 'sleep 0.2; exec ./deliver' < <(pages 2) >out 2>snppd.log
	eventually grep -q 'Message sent' out
	got_is 'p1: text'
}

@test "level 0 goes first" {
	one_at_a_time
	talk -c pagers < <(printf '%s\n' 'PAGE a' 'LEVE 0' 'PAGE b' 'MESS hi' SEND)
	assert_equal "$(cut -d' ' -f2 tried | xargs)" 'b a'
}

@test "with no spool a hold is refused, and never sent early" {
	dialogue ./deliver <<-EOF
		550 HOLD $(in_seconds 3600)
		250 PAGE a
		250 MESS hi
		550 SEND
		250 RESE
		250 PAGE b
		250 MESS hi
		550 LEVE 2
		550 SEND
	EOF
	got_is
}

@test "with a spool and no program every page is queued, and the reply says so" {
	page a hi -q spool
	assert_output '250 Message queued as 1000'
	listed 1-3,9 '1000 queued a hi'
}

@test "a hold is local time, unless it has an offset or follows HylaFAX's probe" {
	TZ=EST5 talk -q spool < <(printf '%s\nPAGE a\n' 'HOLD 6001021200' \
		'HOLD 600102120030 +0130' 'HOLD 6001021200 0100' 'HOLD 6001021200 -6' \
		$'SITE other\nHOLD 6001021300' \
		$'SITE HELP NOTIFY\nHOLD 6001021200' && printf 'MESS hi\nSEND\n')
	listed 6 "$(echo 2060-01-02T{17:00:00,10:30:30,11:00:00,18:00:00,18:00:00,12:00:00}Z)"
}

@test "levels 2 to 7 are the RFC's delays" {
	talk -q spool ./deliver < <(printf 'LEVE %s\nPAGE a\n' {2..7} &&
		printf 'MESS hi\nSEND\n')
	assert_line '250 Message queued for 6'
	run bash -c 'snppq -q spool list | cut -f5,6 | while read -r accepted due; do
		echo $((($(date -d "$due" +%s) - $(date -d "$accepted" +%s)) / 60))
	done | xargs'
	assert_output '5 15 60 240 720 1440'
}

@test "options after the last PAGEr apply to the recipients that set none" {
	dialogue -q spool ./deliver <<-EOF
		250 LEVE 9
		250 PAGE a
		250 PAGE b
		250 MESS hi
		250 HOLD 600102120000 +0000
		250 LEVE 0
		250 SEND
	EOF
	got_is
	listed 2-4 'held a 9 held b 0'
}

@test "with -u a client must log in, unless -a is given" {
	echo 'open sesame' | nocpasswd -u users add ann password
	nocpasswd -u users add guest none </dev/null
	echo shared | nocpasswd -u users add ppp md5
	dialogue -u users ./deliver <<-EOF
		550 PAGE a
		550 LOGI ann
		550 LOGI ann wrong
		550 LOGI nobody open sesame
		550 LOGI ppp shared
		550 PAGE a
		250 LOGI guest
		250 LOGI ann open sesame
		250 PAGE a
		250 MESS hi
		250 SEND
	EOF
	assert_equal "$(variable a LOGIN)" ann
	run ! grep sesame snppd.log
	page b hi -a -u users ./deliver
	assert_output '250 Message sent'
	assert_equal "$(variable b LOGIN)" ''
}

@test "Net::SNPP sends, holds and follows a two-way page" {
	serve snppd -q spool ./deliver
	# shellcheck disable=SC2016 # Perl
	run -0 perl -MNet::SNPP -e '
		my $s = Net::SNPP->new("127.0.0.1", Port => shift) or die;
		$s->send(Pager => ["a", "b"], Message => "caf\xe9", Alert => 1) or die;
		$s->send(Pager => "c", Message => "later", Hold => time + 3600) or die;
		$s->two_way; $s->pager_id("d"); $s->content("which?");
		$s->reply_type("MULTICHOICE");
		$s->message_response("01", "this one");
		my ($tag, $code) = $s->send_two_way;
		print +($s->message_status($tag, $code))[4], "\n";
		system("snppq", "-q", "spool", "reply", $tag, "01");
		print join(" ", ($s->message_status($tag, $code))[4, 3]), "\n";
		$s->quit' "$PORT"
	assert_output $'861\n888 01 this one'
	got_is 'a: café' 'b: café' 'd: which?'
	assert_equal "$(variable b ALERT)" 1
	listed 2,3 'held c answered d'
}

@test "50 clients at once each get their own page through" {
	serve snppd -q spool
	start_runner ./deliver
	seq 50 | xargs -P50 -I{} snpp -s "127.0.0.1:$PORT" p{} text {}
	eventually has_lines 50 got
	diff <(sort got) <(seq 50 | sed 's/.*/p&: text &/' | sort)
	assert_equal "$(cut -d' ' -f1 tried | sort -u | wc -l)" 50
}
