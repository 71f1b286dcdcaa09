#!/usr/bin/env bats
# The snpp client, against Net::SNPP::Server and scripted servers.
# shellcheck disable=SC2016 # Perl, inner shells, and text that is to stay text

load lib/common
load lib/delivery

HELLO='> 220 Ready'
BYE=$'< QUIT\n> 221 Bye'

# ok command ...: script lines that expect each and accept it.
ok() {
	printf '< %s\n> 250 OK\n' "$@"
}

# Each page that it takes is a line of the file `pages`.
perl_server() {
	PORT=$(free_port)
	background perl -MNet::SNPP::Server -e '
		my $server = Net::SNPP::Server->new(Port => shift);
		$server->callback(process_page => sub {
			my ($pager, $page) = @_;
			open my $out, ">>", "pages";
			print $out join("|", @$pager, map { $_ // "" }
			    @$page{qw(alert hold subj mess)}), "\n";
		});
		$server->handle_client($server->client) while 1;
	' "$PORT" 2>perl.log
	eventually listening "$PORT"
	SERVER=127.0.0.1:$PORT
}

@test "Net::SNPP::Server takes a page for two, with options" {
	perl_server
	run -0 snpp -s "$SERVER" -a 1 -H 2030-01-02T03:04Z -S 'Core down' \
		5551212:77,5551313 Your network is hosed
	refute_output
	assert_equal "$(<pages)" '5551212|77|1|300102030400|Core down|Your network is hosed
5551313|1|1|300102030400|Core down|Your network is hosed'
}

@test "Net::SNPP::Server gets lines with dots intact, and refuses one pager" {
	perl_server
	run -1 snpp -s "$SERVER" -l 0 nobody,5551212 <<<$'one\r\n.\r\n..two\r\nQUIT'
	assert_line 'snpp: 127.0.0.1: nobody: 550 Error, Invalid Pager ID'
	assert_line --partial 'LEVE: 500'
	assert_equal "$(<pages)" $'5551212|1|0|0||one\n.\n..two\nQUIT'
}

@test "Net::SNPP::Server gives a two-way page a tag" {
	perl_server
	run -0 --separate-stderr snpp -s "$SERVER" -m 01=Yes -m 02=No 5551212 Up?
	assert_output --regexp '^[0-9]+:[0-9]+$'
}

@test "every level 2 option is sent, those of a pager before each pager" {
	each=('LEVE 0' 'ALER 1' 'COVE 2' 'HOLD 9401152300 -0600')
	scripted_server script <<-EOF
		$HELLO
		$(ok 'LOGI ann s3cret' "${each[@]}" 'PAGE 1 4711' "${each[@]}" 'PAGE 2')
		$(ok 'CALL noc' 'SUBJ a  SEND' 'MESS -x $(id)' SEND)
		$BYE
	EOF
	echo s3cret >password
	for file in $(as_saved password); do
		run -0 snpp -v -s "$SERVER" -u ann -p "$file" -l 0 -a 1 -c 2 -f noc \
			-H '9401152300 -0600' -S $'a\r\nSEND' '1:4711, 2' -x '$(id)'
	done
	assert_line 'snpp: > LOGI ann (secret)'
	refute_output --regexp 's3cret|4711'
	played script
}

@test "a page is not sent early by a server that cannot hold it" {
	for option in HOLD=-H2612240800 LEVE=-l4; do
		scripted_server "${option:0:4}" <<-EOF
			$HELLO
			< ${option:0:4} ${option:7}
			> 500 Command Not Implemented
			$BYE
		EOF
		run -1 snpp -s "$SERVER" "${option:5}" 1 hi
		played "${option:0:4}"
	done
}

@test "a page is worth more than an option that is refused" {
	scripted_server script <<-EOF
		$HELLO
		$(ok 'PAGE 1')
		< CALL nagios
		> 550 Digits only
		$(ok 'MESS hi' SEND)
		$BYE
	EOF
	run -0 snpp -s "$SERVER" -f nagios 1 hi
	assert_output 'snpp: 127.0.0.1: CALL: 550 Digits only'
	played script
}

@test "the message is the same however its file was saved" {
	serve snppd sh -c 'cat >page'
	printf 'Débit élevé\nsur core1\n' >message
	for file in $(as_saved message | grep -v spaced); do
		run -0 snpp -s "127.0.0.1:$PORT" 1 <"$file"
		cmp message page
		rm page
	done
}

@test "a level 1 server gets the lines joined" {
	scripted_server script <<-EOF
		$HELLO
		$(ok 'PAGE 1')
		< DATA
		> 500 Command Not Implemented
		$(ok 'MESS one two' SEND)
		$BYE
	EOF
	run -0 snpp -s "$SERVER" 1 <<<$'one\ntwo'
	played script
}

@test "pagers beyond the server's limit get a transaction of their own" {
	scripted_server script <<-EOF
		$HELLO
		$(ok 'PAGE 1')
		< PAGE 2
		> 552 Max Recipients Exceeded
		$(ok 'MESS hi' SEND RESE 'PAGE 2' 'MESS hi' SEND)
		$BYE
	EOF
	SNPP_SERVER=$SERVER run -0 snpp 1,2 hi
	played script
}

@test "the next server is tried when one is dead, down, mute or failing" {
	servers=(-s "127.0.0.1:$(free_port)")
	scripted_server down <<<'> 421 Gateway Service Unavailable'
	servers+=(-s "$SERVER")
	scripted_server mute <<<.
	servers+=(-s "$SERVER")
	scripted_server failing <<<"$HELLO
$(ok 'PAGE 5551212' 'MESS hi')
< SEND
> 554 No dial tone"
	servers+=(-s "$SERVER")
	perl_server
	run -0 snpp -t 2 "${servers[@]}" -s "$SERVER" 5551212 hi
	assert_equal "${#lines[@]}" 4
	assert_equal "$(<pages)" '5551212|1|0|0||hi'
	run -111 snpp "${servers[@]:0:4}" 5551212 hi
}

@test "the next server gets only the pagers that were neither paged nor refused" {
	scripted_server first <<-EOF
		$HELLO
		$(ok 'PAGE 5550001')
		< PAGE 5550002
		> 554 Route down
		< PAGE 5550003
		> 550 Unknown
		$(ok 'MESS hi' SEND)
		$BYE
	EOF
	first=$SERVER
	perl_server
	run -1 snpp -s "$first,$SERVER" 5550001,5550002,5550003 hi
	assert_equal "$(<pages)" '5550002|1|0|0||hi'
}

@test "as a delivery program it relays the options, but no delay twice" {
	scripted_server script <<-EOF
		$HELLO
		$(ok 'ALER 1' 'COVE 2' 'PAGE -a,b:c' 'CALL noc' 'SUBJ Fire' 'MESS hi' SEND)
		$BYE
	EOF
	SNPP_PAGER=ann SNPP_ADDRESS=-a,b:c SNPP_LEVEL=4 SNPP_ALERT=1 SNPP_COVERAGE=2 \
		SNPP_CALLERID=noc SNPP_SUBJECT=Fire run -0 snpp -s "$SERVER" <<<hi
	played script
}

@test "a relayed page has its address's PIN, else the one given for that pager" {
	perl_server
	relay=(env SNPP_PAGER=5551212 SNPP_PIN=77 snpp -v -s "$SERVER")
	SNPP_RECIPIENT=5551212 run -0 "${relay[@]}" <<<hi
	SNPP_RECIPIENT=group run -0 "${relay[@]}" <<<hi
	SNPP_RECIPIENT=5551212 SNPP_ADDRESS='5550000 88' run -0 "${relay[@]}" <<<hi
	assert_line 'snpp: > PAGE 5550000 (secret)'
	assert_equal "$(cut -d'|' -f1,2 pages | xargs)" '5551212|77 5551212|1 5550000|88'
}

@test "as a delivery program its refusal is 100, and a failure 111" {
	perl_server
	SNPP_PAGER=nobody run -100 snpp -s "$SERVER" <<<hi
	SNPP_PAGER=5551212 run -111 snpp -s "127.0.0.1:$(free_port)" <<<hi
}

@test "it waits for a choice, as in RFC 1861's two-way sample" {
	scripted_server script <<-EOF
		$HELLO
		$(ok 2WAY NOQU 'EXPT 2')
		< PAGE SHIRLEY
		> 850 Unit online
		$(ok 'MESS Seen it?' 'RTYP MULTICHOICE' 'MCRE 01 In the West' 'MCRE 02 No')
		< SEND
		> 860 00321 1234 Message Delivered
		< MSTA 00321 1234
		> 870 2 950925143501+7 Delivered, Read, Awaiting Reply
		< MSTA 00321 1234
		> 888 3 950925143601+7 02 MCR Reply Received
		$BYE
	EOF
	run -0 snpp -s "$SERVER" -w 30 -n -e 2 -m '01=In the West' -m 02=No SHIRLEY 'Seen it?'
	assert_output 02
	played script
}

@test "a page that ends with less than was asked for is no success" {
	while read -r want kind code command; do
		scripted_server script <<-EOF
			$HELLO
			$(ok 2WAY 'PAGE 1' 'MESS hi' "$command")
			< SEND
			> 860 7 8 Sent
			< MSTA 7 8
			> $code 2 950925143501+7 Over
			$BYE
		EOF
		run "-$want" snpp -s "$SERVER" -w 30 -r "$kind" 1 hi
		((want == 0)) || assert_output --regexp '^snpp: no re.* will come: Over$'
	done <<-EOF
		1 text 881 RTYP TEXT
		1 read 880 ACKR 1
		0 read 881 ACKR 1
	EOF
}

@test "a waiting client calls again when the server hangs up" {
	serve sh -c 'printf "220 Ready\r\n"; read -r line
		mkdir called 2>/dev/null || printf "889 3 950925143501+7 Here\r\n"'
	run -0 snpp -s "127.0.0.1:$PORT" -w 30 -q 7:8
	assert_output Here
}

@test "each status of a two-way page has its exit status" {
	while IFS='|' read -r want reply said; do
		scripted_server script <<<"$HELLO
< MSTA 7 8
> $reply"
		run "-$want" snpp -s "$SERVER" -q 7:8
		assert_equal "${output##*: }" "$said"
	done <<-'EOF'
		0|889 3 950925143501+7 On my way\e[2J|On my way\x1b[2J
		0|881 3 950925143501+7 Read|
		1|960 1 950925143501+7 Queued|Queued
		1|780 2 950925143501+7 EXPIRED|780 2 950925143501+7 EXPIRED
		1|550 Unknown tag|550 Unknown tag
		111|421 Going down|421 Going down
	EOF
}

@test "what is not an SNPP server is given up on" {
	for peer in 'yes' 'yes 214 help' 'cat /dev/zero'; do
		# shellcheck disable=SC2086 # a command
		serve $peer
		run -111 capped snpp -s "127.0.0.1:$PORT" 1 hi
		assert_output --partial 'not an SNPP reply'
	done
}

@test "mistakes in usage are named before any call" {
	SNPP_SERVER=127.0.0.1:$(free_port)
	export SNPP_SERVER
	while IFS='|' read -r arguments said; do
		# shellcheck disable=SC2086 # several arguments
		run -100 snpp $arguments </dev/null
		assert_output --partial "$said"
	done <<-EOF
		|missing pager
		1|the message is empty
		1,,2 hi|the pager "" is not one word
		-l 12 1 hi|not a number from 0 to 11
		-H 2027-02-30T08:00 1 hi|not a time such as
		-w 5 1,2 hi|goes to one pager
		-r maybe 1 hi|not text, yesno
		-m yes 1 hi|not code=text
		-q 7|not tag:pass-code
	EOF
	SNPP_SERVER='' SNPP_PAGER=1 run -100 snpp </dev/null
	assert_output --partial 'a relay needs -s'
	run -100 capped snpp 1 < <(yes)
	assert_output --partial 'the message is over'
}

@test "a reply recorded by snppq reaches a waiting client" {
	serve snppd -q spool sh -c 'echo "$SNPP_ID" >id'
	background snpp -s "127.0.0.1:$PORT" -w 60 alice 'Fail over?' >reply 2>snpp.log
	eventually test -s id
	eventually snppq -q spool reply "$(<id)" 'Yes, go on'
	wait "$PID"
	assert_equal "$(<reply)" 'Yes, go on'
}

@test "one snppd relays to another, and passes a refusal back" {
	serve snppd sh -c '[ "$SNPP_PAGER" = 1 ] || exit 100; { echo "$SNPP_SUBJECT"; cat; } >page'
	serve snppd snpp -s "127.0.0.1:$PORT"
	run -0 snpp -s "127.0.0.1:$PORT" -S Fire 1 <<<$'é one\n.\n..two'
	assert_equal "$(<page)" $'Fire\né one\n.\n..two'
	run -1 snpp -s "127.0.0.1:$PORT" 2 hi
	assert_output --partial 'SEND: 550'
}
