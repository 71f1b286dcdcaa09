#!/usr/bin/env bats
# The delivery scripts in etc/examples, against mocks.
# shellcheck disable=SC2016,SC2030,SC2031 # hostile text, and a test's own variables

load lib/common

EXAMPLES=$ROOT/etc/examples
AWKWARD=$'@/etc/passwd "$(id)" \\ \x01 é\n.\nend'

setup() {
	common_setup
	export SNPP_PAGER=ann SNPP_ID=42 SNPP_LEVEL=1 no_proxy=127.0.0.1
	export SENDMAIL=$PWD/sendmail
	cat >sendmail <<-'EOF'
		#!/bin/sh
		echo "$*" >arguments
		cat >mail
		exit "${MAILER_STATUS-0}"
	EOF
	chmod +x sendmail
}

# Keeps the request in `head` and `body`, and answers what `status` holds.
web_server() {
	echo 200 >status
	serve bash -c '
		while read -r line && [[ $line != ? ]]; do echo "${line%?}"; done >head
		head -c "$(sed -n "s/^Content-Length: //p" head)" >body
		printf "HTTP/1.0 %s Mock\r\n\r\n" "$(<status)"'
	URL=http://127.0.0.1:$PORT
}

@test "deliver-sendmail mails the text, with the address in a header only" {
	SNPP_ADDRESS=ann@example.org SNPP_SUBJECT='Core down' \
		run -0 "$EXAMPLES/deliver-sendmail" <<<"$AWKWARD"
	assert_equal "$(<arguments)" '-i -t'
	assert_equal "$(head -2 mail)" $'To: ann@example.org\nSubject: Core down'
	assert_equal "$(sed '1,/^$/d' mail)" "$AWKWARD"
}

@test "deliver-sendmail encodes a subject that is not plain" {
	export SNPP_SUBJECT=$'ééééééééééééééééééééé\nBcc: eve@example.org'
	run -0 "$EXAMPLES/deliver-sendmail" sms.example.org <<<hi
	assert grep -qx 'To: ann@sms.example.org' mail
	run -1 grep Bcc mail
	run -0 perl -MEncode -0777 -ne \
		'print encode "UTF-8", decode "MIME-Header", $1 if /^Subject: (.*?)\n\S/ms' mail
	assert_output "$SNPP_SUBJECT"
}

@test "deliver-sendmail refuses an address that is more than an address" {
	for SNPP_PAGER in -oQ/tmp '|id' /etc/passwd a,b $'a\nBcc: b' eve@example.net; do
		run -100 "$EXAMPLES/deliver-sendmail" example.org <<<hi
	done
	assert [ ! -e mail ]
}

@test "deliver-sendmail tells a refusal from a failure" {
	MAILER_STATUS=67 run -100 "$EXAMPLES/deliver-sendmail" <<<hi
	MAILER_STATUS=75 run -111 "$EXAMPLES/deliver-sendmail" <<<hi
}

@test "deliver-webhook posts the page as JSON" {
	web_server
	echo 'Authorization: Bearer t0ken' >headers
	SNPP_SUBJECT='"a"' run -0 "$EXAMPLES/deliver-webhook" "$URL/hook" headers <<<"$AWKWARD"
	assert grep -qx 'POST /hook HTTP/1.1' head
	assert grep -qx 'Authorization: Bearer t0ken' head
	assert_equal "$(jq -r .text body)" "$AWKWARD"
	assert_equal "$(jq -c '[.id, .pager, .level, .subject]' body)" '["42","ann",1,"\"a\""]'
}

@test "deliver-webhook tells the parts of a page apart, under a real snppd" {
	web_server
	cat >pagers <<-EOF
		route web $EXAMPLES/deliver-webhook $URL
		pager ann route=web address=noc length=20
	EOF
	run -0 --separate-stderr snppd -c pagers <<<$'PAGE ann\nMESS The core router is down\nSEND'
	assert_line --index 3 --regexp '^250 '
	assert_equal "$(jq -c '[.pager, .address, .part, .parts]' body)" '["ann","noc",2,2]'
}

@test "a header file is read rightly or refused, and the page kept" {
	web_server
	echo 'Authorization: Bearer t0ken' >headers
	for file in $(as_saved headers) missing; do
		rm -f head
		run "$EXAMPLES/deliver-webhook" "$URL" "$file" <<<hi
		if [[ $file == *.@(crlf|cp1252|unended) ]]; then
			assert_success
			assert grep -qx 'Authorization: Bearer t0ken' head
		else
			assert_failure 111
			assert_output --partial 'not lines of Name: value'
		fi
	done
}

@test "deliver-ntfy publishes to the address's topic" {
	web_server
	SNPP_ADDRESS=../noc SNPP_LEVEL=0 run -0 "$EXAMPLES/deliver-ntfy" "$URL" <<<'Core down'
	assert grep -qx 'POST / HTTP/1.1' head
	assert_equal "$(<body)" '{"topic":"../noc","title":"Page","message":"Core down","priority":5}'
}

@test "mail and ntfy say which page waits for a reply" {
	web_server
	export SNPP_RTYPE=MULTICHOICE SNPP_CHOICES=$'01 Yes\n02 No\n'
	run -0 "$EXAMPLES/deliver-sendmail" <<<'Fail over?'
	assert_equal "$(sed '1,/^$/d' mail)" $'Fail over?\n\nReply to page 42\n01 Yes\n02 No'
	SNPP_RTYPE=NONE SNPP_CHOICES='' SNPP_ACKREAD=1 run -0 "$EXAMPLES/deliver-ntfy" "$URL" <<<Down
	assert_equal "$(jq .message body)" '"Down\n\nReply to page 42"'
}

@test "both tell a refusal from a failure, and have no default server" {
	web_server
	for script in "$EXAMPLES"/deliver-{webhook,ntfy}; do
		for pair in 204:0 302:100 404:100 429:111 503:111; do
			echo "${pair%:*}" >status
			run "-${pair#*:}" "$script" "$URL" <<<hi
		done
		run -111 "$script" "http://127.0.0.1:$(free_port)" <<<hi
		run -100 "$script" <<<hi
	done
}
