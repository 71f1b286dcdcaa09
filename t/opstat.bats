#!/usr/bin/env bats
# The opstat client, on a store and against servers.
# shellcheck disable=SC2016,SC2154 # awk programs; $stderr is set by run

load lib/common
load lib/delivery

NOVEMBER=1793491200

# put interface variable [option ...]: store the CSV on stdin.
put() {
	opstat-put -q -d store -n net -r r1 -i "$1" -v "$2" "${@:3}"
}

# rows step value ...: CSV from the start of November; `-` is a gap.
rows() {
	local step=$1 time=$NOVEMBER
	for value in "${@:2}"; do
		time=$((time + step))
		[[ $value == - ]] || echo "$time,$value"
	done
}

small_store() {
	rows 300 300 600 - 1500 | put Gi0/1 ifInOctets -g 300
	rows 300 900 300 300 75 | put Gi0/1 ifOutOctets -g 300
	rows 300 1 1 2 2 | put 'a "b", c' ifOperStatus -g 300 -k gauge
}

start_server() {
	nocpasswd -u users add anonymous none '*' </dev/null
	serve opstatd -d store -u users
	SERVER=127.0.0.1:$PORT
}

# both argument ...: run opstat on the store, and demand the same of the server.
both() {
	run --separate-stderr opstat -s "$SERVER" "$@"
	local remote=$status:$output
	run --separate-stderr opstat -d store "$@"
	assert_equal "$remote" "$status:$output"
	output=${output//$'\t'/|}
	mapfile -t lines <<<"$output"
}

@test "list shows each series and its span, by glob and by range" {
	small_store
	start_server
	both list
	assert_output - <<-EOF
		net|r1|Gi0/1|ifInOctets|300|2026-11-01T00:00:00Z|2026-11-01T00:20:00Z
		net|r1|Gi0/1|ifOutOctets|300|2026-11-01T00:00:00Z|2026-11-01T00:20:00Z
		net|r1|a "b", c|ifOperStatus|300|2026-11-01T00:00:00Z|2026-11-01T00:20:00Z
	EOF
	both list net '*' 'Gi*' '*Out*' -r 2026-11
	assert_equal "${#lines[@]}" 1
	both list -r 2026-10
	assert_failure 1
	both list net r2
	assert_failure 1
}

@test "get gives samples, totals, peaks and tests, with the right rate for each" {
	small_store
	start_server
	both get net r1 Gi0/1 ifInOctets
	assert_output - <<-EOF
		2026-11-01T00:05:00Z|300|300|8|bit/s|net|r1|Gi0/1|ifInOctets
		2026-11-01T00:10:00Z|600|300|16|bit/s|net|r1|Gi0/1|ifInOctets
		2026-11-01T00:20:00Z|1500|300|40|bit/s|net|r1|Gi0/1|ifInOctets
	EOF
	both get -g 1h net r1 Gi0/1 ifInOctets
	assert_output --partial '01:00:00Z|2400|900|21.333|'
	both get -g 1h -m peak net r1 Gi0/1 ifInOctets
	assert_output --partial '01:00:00Z|1500|900|40|'
	both get -g 1h net r1 'a "b", c'
	assert_output --partial '01:00:00Z|6|1200|1.5|-|'
	both get -w '>600' net r1 Gi0/1 ifOutOctets ifInOctets 'if*'
	assert_equal "$(cut -d'|' -f2 <<<"$output" | xargs)" '900 1500'
	both get -r 2026-11-01T00:05..2026-11-01T00:10 net r1 Gi0/1 ifInOctets
	assert_equal "$(cut -d'|' -f2 <<<"$output")" 600
}

@test "a terminal gets a table in bit/s" {
	small_store
	run -0 socat -u EXEC:'opstat -d store get net r1 Gi0/1 ifInOctets',pty,raw -
	assert_line --index 0 --regexp '^time +rate +value +interval +series$'
	assert_line --index 3 --regexp '^2026-11-01T00:20:00Z +40 bit/s +1500 +300 '
	run -0 opstat -d store report -f table
	assert_line --regexp ' in +2.400 kB +21.33 bit/s +40 bit/s +40 bit/s +75%$'
}

@test "JSON keeps names and all 64 bits, and a total may pass them" {
	rows 60 18446744073709551615 18446744073709551615 | put '"\é' x -g 60
	start_server
	both get -f json net
	assert_equal "$(jq -r '.[1].interface' <<<"$output")" '"\é'
	assert_output --partial '"value":18446744073709551615,'
	both report -f json net r1 '*' x
	assert_output --partial '"total":36893488147419103230,'
	both get -g 1h net
	assert_failure 100
}

@test "CSV holds no formula, and opstat-put and opstat-plot read it back" {
	small_store
	rows 300 1 2 | put '=1+1' ifInOctets -g 300
	opstat -d store get -f csv net >all.csv
	assert grep -qF ",\"'=1+1\"," all.csv
	opstat-put -q -d copy all.csv
	opstat -d copy get -f csv net | diff all.csv -
	for format in csv plain; do
		opstat -d store get -f $format net r1 Gi0/1 | opstat-plot >$format.svg
	done
	cmp csv.svg plain.svg
	assert grep -q '>net r1 Gi0/1<' csv.svg
}

@test "OpenMetrics keeps each family together" {
	small_store
	run -0 opstat -d store get -f openmetrics net
	assert_line 'opstat_value{network="net",device="r1",interface="a \"b\", c",variable="ifOperStatus"} 2 1793492400'
	assert_equal "$(grep -o '^opstat_[a-z_]*' <<<"$output" | uniq | xargs)" \
		'opstat_value opstat_interval_seconds opstat_rate'
	assert_line --index -1 '# EOF'
}

# oracle file: of `time value` rows at five minutes, what report says of them.
oracle() {
	sort -k2,2n "$1" | awk '
		function rate(octets) { return sprintf("%.3f", octets * 8 / 300) + 0 }
		{ value[NR] = $2; total += $2 }
		END {
			rank = int((95 * NR + 99) / 100)
			printf "%.0f %.3f %.3f %.3f %.3f %d\n", total, rate(total / NR), rate(value[NR]),
			    rate(value[rank]), int(NR * 100000 / 8640) / 1000, NR
		}'
}

@test "a month's report agrees with awk, on seeded traffic with gaps" {
	for seed in 1 2; do
		awk -v seed=$seed -v start=$NOVEMBER 'BEGIN {
			srand(seed)
			for (i = -50; i <= 8700; i++)
				if (rand() > 0.03) printf "%d %.0f\n", start + 300 * i, rand() ^ 3 * 3e10
		}' >all.$seed
		awk -v start=$NOVEMBER '$1 > start && $1 <= start + 30 * 86400' all.$seed >month.$seed
	done
	put eth0 ifInOctets <all.1
	put eth0 ifOutOctets <all.2
	join month.1 month.2 | awk '{ printf "%d %.0f\n", $1, $2 + $3 >"sum"; print $1, ($2 > $3 ? $2 : $3) >"higher" }'
	start_server
	both report -r 2026-11 net r1 eth0
	for pair in in:month.1 out:month.2 sum:sum higher:higher; do
		assert_equal "$(awk -F'|' -v row="${pair%:*}" \
			'$4 == row { printf "%s %.3f %.3f %.3f %.3f %d\n", $5, $6, $7, $8, $9, $10 }' <<<"$output")" \
			"$(oracle "${pair#*:}")"
	done
	assert_equal "$(grep busier <<<"$output" | cut -d'|' -f8)" \
		"$(grep -E '\|(in|out)\|' <<<"$output" | cut -d'|' -f8 | sort -g | tail -1)"
}

@test "coarse history fills in around fine samples, and no second counts twice" {
	rows 1800 600 600 600 600 | put eth0 ifInOctets -g 1800
	rows 300 - - - - - - - 1 1 1 1 1 1 | put eth0 ifInOctets -g 300
	start_server
	both get net
	assert_equal "$(cut -d'|' -f2 <<<"$output" | xargs)" '600 1 1 1 1 1 1 600'
	both report
	assert_regex "$stderr" 'samples of several lengths'
}

@test "directions that were polled apart are summed on one grid" {
	printf '%s,300\n' $((NOVEMBER + 10)) $((NOVEMBER + 310)) | put eth0 ifInOctets -g 300
	printf '%s,600\n' $((NOVEMBER + 20)) $((NOVEMBER + 320)) | put eth0 ifOutOctets -g 300
	start_server
	both report -g 5m
	refute_output --partial '|sum|'
	assert_regex "$stderr" 'no time in common'
	both report -g 5m -m total
	assert_line --partial '|sum|1800|24|24|24|'
}

@test "a reader that stops early is no error" {
	seq -f %.0f,1 $((NOVEMBER + 60)) 60 $((NOVEMBER + 600000)) | put eth0 ifInOctets
	start_server
	run -0 --separate-stderr sh -c "opstat -s $SERVER get net | head -1"
	assert_equal "$stderr" ''
}

@test "what cannot be answered says why" {
	small_store
	start_server
	both get -r 2026-10 net
	assert_failure 1
	assert_regex "$stderr" 'no sample matches from 2026-10-01T00:00:00Z to 2026-11-01'
	both get -g 7m net
	assert_failure 100
	while IFS='|' read -r arguments said; do
		# shellcheck disable=SC2086 # several arguments
		run -100 opstat -d store $arguments
		assert_output --partial "$said"
	done <<-EOF
		|missing list, get or report
		get -r 01/02/2026 net|ambiguous
		get -m peak net|-m needs -g
		report -g 1h -m peak|are for get
		get -w big net|not lt, le
		list -f xml|xml is not table
		list -s 127.0.0.1|not both
	EOF
}

@test "every login type works, and a wrong secret is refused" {
	small_store
	start_server
	key=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ
	while read -r method type secret; do
		nocpasswd -u users add "$method" "$method" net <<<"$secret" >/dev/null
		OPSTAT_PASSWORD=AAAAAAAAAAAAAAAA run -1 opstat -s "$SERVER" -u "$method" -a "$type" list
		assert_output --partial '(110)'
		echo "$secret" >secret
		run -0 opstat -s "$SERVER" -u "$method" -a "$type" -p secret list
		assert_equal "${#lines[@]}" 3
	done <<-EOF
		password password a "quoted" \\ secret"
		skey s/key a long pass phrase
		otp-md5 skey a long pass phrase
		otp-sha1 skey a long pass phrase
		totp totp $key
	EOF
}

@test "the secret is the same however its file was saved" {
	small_store
	start_server
	echo 'sécret words' | tee secret | nocpasswd -u users add ann password net
	for file in $(as_saved secret); do
		run -0 opstat -s "$SERVER" -u ann -p "$file" list
	done
}

@test "a one-time password may be given ready made, or typed" {
	small_store
	start_server
	nocpasswd -u users -n 99 -s seed add ann otp-md5 '*' <<<'a long pass phrase' >challenge
	# shellcheck disable=SC2046 # its words
	OPSTAT_PASSWORD=$(nocotp $(grep -o 'otp-md5.*' challenge) <<<'a long pass phrase') \
		run -0 opstat -s "$SERVER" -u ann -a skey list
	mkfifo keys
	background socat 'OPEN:keys,rdwr!!CREATE:screen' \
		EXEC:"opstat -s ${SERVER/:/\\:} -u ann -a skey list",pty,setsid,ctty
	eventually grep -q 'Pass phrase' screen
	echo 'a long pass phrase' >keys
	eventually grep -q ifOutOctets screen
	run -1 grep 'long pass' screen
}

# get_ending line ...: a server that ends a GET so, after one good row.
get_ending() {
	scripted_server script <<-EOF
		< LOGIN anonymous none
		> CHAL "who?"
		< AUTH "anonymous"
		> 910 "Login accepted"
		< LIST n d i v * * * * *
		> 941\r\nSTART-LIST\r\nn d i v 15min\r\nEND-LIST\r\n942
		< SELECT n d i v 900 2025-01-01 00:00:00 2025-12-31 23:59:59
		> 920 " TAG ABC "
		< GET ABC 1404
		> 951 "OK"\r\nSTART-DATA 1404
		> BEGIN_LABEL,20250101000000,20250101003000,-,END_LABEL
		> BEGIN_DEVICE,n,d,i,10,Mbps,IP,192.0.2.1,+0000,\nT1, total, v, 900, 900,END_DEVICE
		> BEGIN_DATA\n# a comment\n20250101001500,T1\n900,123456
		$(printf '> %s\n' "$@")
	EOF
}

@test "the data is discarded unless the server ends well" {
	get_ending END_DATA END-DATA '952 "All done!"'
	run -0 opstat -s "$SERVER" get -r 2025 n d i v
	assert_output --partial $'\t123456\t'
	while IFS='|' read -r ending said; do
		get_ending "$ending"
		run -111 --separate-stderr opstat -s "$SERVER" get -f csv -r 2025 n d i v
		refute_output
		assert_regex "$stderr" "$said"
	done <<-'EOF'
		END_DATA\nEND-DATA\n150 "Whoa, bad data..."|Whoa, bad data
		150 "Gone"|Gone
		END_DATA\nEND-DATA|hung up
		END-DATA\n952|cut short
		20250101003000,T1,900,-1|a value is malformed
		20250101000000,T1,900,1|out of order
	EOF
}

@test "a server that is mute, endless or absent is a temporary failure" {
	for peer in 'sleep 60' yes 'cat /dev/zero'; do
		# shellcheck disable=SC2086 # a command
		serve $peer
		run -111 capped opstat -s "127.0.0.1:$PORT" -t 0.5 list
	done
	serve sh -c 'printf "CHAL\n910\n941\nSTART-LIST\n"; yes 0123456789012345678901234567890123456789'
	run -111 capped opstat -s "127.0.0.1:$PORT" list
	assert_output --partial 'the list does not end'
	run -111 opstat -s "127.0.0.1:$(free_port)" list
}

@test "a full disk is a failure, never a short answer" {
	small_store
	run -111 sh -c 'opstat -d store list >/dev/full'
	run -111 --separate-stderr strace -o /dev/null -e inject=write,writev:error=ENOSPC:when=1 \
		opstat -d store get net
	refute_output
}

@test "page-on-traffic pages once for each change" {
	serve snppd sh -c 'cat >>pages'
	export SNPP_SERVER=127.0.0.1:$PORT OPSTAT_STORE=store
	check=("$ROOT/etc/examples/page-on-traffic" state)
	echo "$((EPOCHSECONDS - 60)),450000000" | put eth0 ifOutOctets -g 60
	run -0 "${check[@]}" 0.1G oncall net r1 eth0
	assert [ ! -e pages ]
	SNPP_SERVER=127.0.0.1:$(free_port) run -111 "${check[@]}" 50M oncall net r1 eth0
	for limit in 50M 50M 70000k 70000k; do
		run -0 "${check[@]}" $limit oncall net r1 eth0
	done
	WINDOW=30s run -0 "${check[@]}" 50M oncall net r1 eth0
	assert_equal "$(<pages)" 'r1 eth0 is over 50Mbit/s: 60.000 Mbit/s out in the last 10m
r1 eth0 is under 70000kbit/s: 60.000 Mbit/s out in the last 10m
r1 eth0 is silent: no samples in the last 30s'
	run -100 "${check[@]}" fast oncall net r1 eth0
}
