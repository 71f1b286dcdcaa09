#!/usr/bin/env bats

load lib/common
load lib/eap

# logs_in name method: with name.secret.
logs_in() {
	[[ $(converse 'eapauth -u users -a 1' "eappeer -m $2 -s '$1.secret' '$1'") == '0 0' ]]
}

@test "add, list, replace and del" {
	nocpasswd -u users add guest none '*' 'core,r1'
	enrol alice md5 s3cret
	run -0 nocpasswd -u users add -n 50 -s Seed1 bob otp-sha1 <<<"$PHRASE"
	assert_output 'otp-sha1 50 seed1'
	run -0 nocpasswd -u users add alice password <<<hunter2
	assert_output 'nocpasswd: replaced alice, whose method was md5'
	run -0 nocpasswd -u users list
	assert_output $'guest\tnone\t-\t* core,r1\nbob\totp-sha1\t50 seed1\t-\nalice\tpassword\t-\t-'
	nocpasswd -u users del bob
	run -1 nocpasswd -u users del bob
	assert_output 'nocpasswd: there is no user bob'
	assert_equal "$(nocpasswd -u users list | cut -f1 | xargs)" 'guest alice'
	assert_equal "$(find users/spent -type f | wc -l)" 1
}

@test "as many grants as may be stored are listed whole" {
	grants=$(seq -f 'net%04g' 512 | xargs)
	# shellcheck disable=SC2086 # several words
	nocpasswd -u users add guest none $grants
	assert_equal "$(nocpasswd -u users list | cut -f4)" "$grants"
	# shellcheck disable=SC2086
	run -100 nocpasswd -u users add guest none $grants x
	assert_output --partial 'over 4096 bytes'
}

@test "files are private, and hold no password or pass phrase" {
	umask 0
	enrol carol password hunter2hunter2
	enrol bob skey "$PHRASE"
	assert_equal "$(find users -perm /077)" ''
	run -1 grep -r -e hunter2 -e "$PHRASE" users
}

@test "a folder of mode 2770 is shared with its group" {
	mkdir -m 2770 users
	enrol bob skey "$PHRASE"
	assert_equal "$(find users -perm /007 -o ! -perm -060)" ''
}

@test "root leaves the store to its owner, whom eapauth becomes" {
	need_root
	chmod 755 .
	install -d -o 4242 -g 4242 -m 700 users
	enrol bob skey "$PHRASE"
	assert_equal "$(find users ! -uid 4242)" ''
	logs_in bob skey
}

@test "a link planted in the store is not followed" {
	mkdir users elsewhere
	ln -s ../elsewhere users/spent
	run -111 nocpasswd -u users add bob skey <<<"$PHRASE"
	assert_equal "$(ls -A elsewhere)" ''
}

@test "a new token gets a random key, and an address that holds it" {
	run -0 nocpasswd -u users add 'Zoë &co' totp </dev/null
	assert_output --regexp '^otpauth://totp/nocutils:Zo%C3%AB%20%26co\?secret=[A-Z2-7]{32}&issuer=nocutils&algorithm=SHA1&digits=6&period=30$'
	grep -oE '[A-Z2-7]{32}' <<<"$output" >'Zoë &co.secret'
	logs_in 'Zoë &co' totp
	run -0 nocpasswd -u users -n 7 add h hotp <<<'gezd gnbv gy3t qojq=='
	assert_output --regexp 'secret=GEZDGNBVGY3TQOJQ&.*&counter=7$'
}

@test "wrong input is explained, and changes nothing" {
	while IFS='|' read -r arguments secret message; do
		# shellcheck disable=SC2086 # several words
		run -100 nocpasswd -u users $arguments <<<"$secret"
		assert_output --partial "$message"
	done <<-'EOF'
		add a sha256|x|unknown method sha256; use none,
		add a md5||the secret is empty
		add a skey|too short|at least 10 characters
		add a totp|0189018901890189|not base32
		add a totp|GEZDGNBV|under 16
		add a none a,b,c,d,e||a grant is network[,device
		add a none r[[:digit:]]||there are no classes
		add a none a,,c||a field is empty
		add a skey -n 5|long enough|options go before the name
		-n 10000 add a skey|long enough|from 0 to 9999
		-s a-b add a skey|long enough|letters or digits
		-s ab add a md5|x|-s is for skey
		-p add a md5|x|-p is for skey
		-p add a skey|0123456789ABCDEF|-p needs -s seed
		-p -s ab add a skey|long enough|needs the answer to s/key 500 ab
		list||users is not a user store
		del a||users is not a user store
		import absent||cannot open absent
		frob||unknown command frob
	EOF
	run -100 nocpasswd -u users add $'a\nb' none
	assert_output --partial 'control character'
	assert [ ! -e users ]
}

@test "a name is never a path" {
	enrol alice md5 s3cret
	nocpasswd -u users add ../escaped skey <<<"$PHRASE"
	assert_equal "$(find . -name '*escaped*')" ''
	run -0 nocpasswd -u users list
	assert_line --partial $'../escaped\tskey'
}

@test "a chain cannot be restarted unchanged" {
	enrol bob otp-md5 "$PHRASE" -s one -n 20
	run -100 nocpasswd -u users -s ONE add bob otp-md5 <<<"$PHRASE"
	assert_output --partial 'change one of them'
	enrol bob otp-md5 'another pass phrase' -s one
	enrol bob otp-md5 'another pass phrase' -s two
	logs_in bob otp-md5
}

@test "a chain can be started without its pass phrase" {
	echo "$PHRASE" >bob.secret
	run -0 nocpasswd -u users -p -n 98 -s test add bob otp-md5 <<<'BAIL TUFT BITS GANG CHEF THY'
	assert_output 'otp-md5 98 test'
	logs_in bob otp-md5
	run -100 nocpasswd -u users -p -s test add bob otp-md5 < <(nocotp -x otp-md5 500 test <bob.secret)
	assert_output --partial 'change one of them'

	at_terminal 'nocpasswd -u users -p add bob skey'
	eventually grep -q 'Password for s/key 500 .*:' screen.log
	type_after Password "$(nocotp "$(grep -oE '500 \w+' screen.log)" <bob.secret)"
	wait "$PID"
	logs_in bob skey
}

@test "adding a token's key again does not revive its codes" {
	enrol h hotp "$KEY"
	logs_in h hotp
	run -0 nocpasswd -u users add h hotp <<<"$KEY"
	assert_output --regexp '&counter=1$'
	rm h.secret.state
	run ! logs_in h hotp
	enrol h hotp "$KEY" -n 50
	run -0 nocpasswd -u users list
	assert_output $'h\thotp\t50\t-'
}

@test "on a terminal the secret is asked for twice, without echo" {
	at_terminal 'nocpasswd -u users add alice md5'
	type_after Secret: s3cret
	type_after Again: s3cret
	wait "$PID"
	run -1 grep s3cret screen.log
	at_terminal 'nocpasswd -u users add alice md5'
	type_after Secret: one
	type_after Again: other
	eventually grep -q 'the two differ' screen.log
	echo s3cret >alice.secret
	logs_in alice md5
}

@test "import reads chap-secrets as pppd does" {
	echo 'from a file' >dave.secret
	printf '# a comment\n"from a file" and no more\n' >indirect
	cat >secrets <<-EOF
		# client server secret addresses
		alice	srv	"s3 #cret"	*
		'bob smith' * a\\sb\\x41\\101#comment
		carol srv \\
		    third 10.0.0.1 \\
		    10.0.0.2 10.0.0.3 10.0.0.4
		dave * @$PWD/indirect
		alice other 's3 #cret'
		* srv anyone
		eve srv ""
	EOF
	run -0 nocpasswd -u users import secrets
	assert_output - <<-EOF
		nocpasswd: secrets:9: skipped: it is for any client
		nocpasswd: secrets:10: skipped: the secret is empty
		4 added, 0 updated, 2 skipped
	EOF
	echo 's3 #cret' >alice.secret
	echo 'a bAA' >'bob smith.secret'
	echo third >carol.secret
	for name in alice 'bob smith' carol dave; do
		logs_in "$name" md5
	done
}

@test "import takes all or nothing, keeps grants, and weakens no user" {
	nocpasswd -u users add alice md5 core <<<old
	enrol bob totp "$KEY"
	cp users/users.cdb before
	while IFS='|' read -r line message; do
		run -100 nocpasswd -u users import - <<<$'alice srv new\n'"$line"
		assert_output --partial "stdin:2: $message"
		cmp before users/users.cdb
	done <<-'EOF'
		carol srv|expected client, server and secret
		carol srv "open|a quote is not closed
		carol srv a\0|a word holds a NUL
		carol srv @/absent|cannot open /absent
		carol srv @/dev/null|/dev/null holds no secret
		alice other different|alice has two secrets
		bob srv weaker|bob is a totp user already
	EOF
	run -0 nocpasswd -u users -S srv import - <<<$'alice srv new\nsrv alice ours'
	assert_output '0 added, 1 updated, 1 skipped'
	run -0 nocpasswd -u users list
	assert_line $'alice\tmd5\t-\tcore'
}

@test "chap-secrets gives the same users however it was saved" {
	printf '# Büro\nzoë * "Grüße aus Köln" *\nbob * x\n' >secrets
	echo 'Grüße aus Köln' >zoë.secret
	for copy in $(as_saved secrets); do
		rm -rf users
		run -0 nocpasswd -u users import "$copy"
		assert_output '2 added, 0 updated, 0 skipped'
		logs_in zoë md5
	done
}

@test "100,000 users are imported within 64 MB, and the last logs in" {
	seq 100000 | sed 's/.*/user& * secret&/' >secrets
	run -0 capped nocpasswd -u users import secrets
	assert_output '100000 added, 0 updated, 0 skipped'
	echo secret100000 >user100000.secret
	logs_in user100000 md5
}

@test "editors who race lose no user" {
	seq 20 | xargs -P 20 -I{} nocpasswd -u users add user{} none
	assert_equal "$(nocpasswd -u users list | wc -l)" 20
}

@test "a failure or a kill at any write leaves the old user or the new" {
	enrol alice md5 s3cret
	enrol bob otp-md5 "$PHRASE" -s old
	mv users pristine
	cp bob.secret input
	# shellcheck disable=SC2317 # each_fault calls these
	prepare() { rm -rf users && cp -r pristine users; }
	# shellcheck disable=SC2317
	check() {
		local seeds='(old|new)'
		(($1 != 0)) || seeds=new
		nocpasswd -u users add next none
		assert_regex "$(nocpasswd -u users list | xargs)" \
			"^alice md5 - - bob otp-md5 499 $seeds - next none - -$"
	}
	each_fault prepare check nocpasswd -u users -s new add bob otp-md5
}

@test "a store of version 1 opens whole" {
	cp -r "$DATA/auth/users-v1" users
	run -0 nocpasswd -u users list
	assert_output - <<-EOF
		guest	none	-	public
		carol	password	-	core,*,Gi0/* lab
		alice	md5	-	-
		skey	skey	99 test	-
		otp-md5	otp-md5	99 test	-
		otp-sha1	otp-sha1	99 test	-
		hotp	hotp	0	-
		totp	totp	-	-
	EOF
	echo s3cret >alice.secret
	echo "$PHRASE" | tee {skey,otp-md5,otp-sha1}.secret
	echo "$KEY" | tee {hotp,totp}.secret
	logs_in alice md5
	for method in skey otp-md5 otp-sha1 hotp totp; do
		logs_in $method $method
	done
}

@test "an unknown version, or damage, is refused and left alone" {
	enrol alice md5 s3cret
	# The header is the last record: 68 bytes, before two hash slots a record.
	printf '\2' | dd of=users/users.cdb bs=1 conv=notrunc status=none \
		seek=$(($(stat -c %s users/users.cdb) - 2 * 16 - 68 + 3))
	run -100 nocpasswd -u users add bob none
	assert_output --partial 'users.cdb is of version 2'
	truncate -s 2060 users/users.cdb
	run -111 nocpasswd -u users add bob none
	assert_output --partial 'users.cdb is damaged'
	assert_equal "$(stat -c %s users/users.cdb)" 2060
}

@test "a record that claims to pass the file's end is damage" {
	enrol alice md5 s3cret
	printf '\377\17' | dd of=users/users.cdb bs=1 seek=2052 conv=notrunc status=none
	run -111 nocpasswd -u users list
	assert_output --partial 'users.cdb is damaged'
}
