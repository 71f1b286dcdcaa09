#!/usr/bin/env bats
# ppplink: authentication, hooks and confinement.
# shellcheck disable=SC2016 # commands and hooks expand their own variables

load lib/common
load lib/ppp

setup() {
	common_setup
	add_user alice s3cret
}

# A command whose status is whatever the test writes to `verdict`.
JUDGE='read -r status <verdict; exit "$status"'

@test "the right secret opens the link, and no log has it" {
	cable
	on_cable a -v -a "$AUTHENTICATOR"
	on_cable b -v -p "$PEER"
	logs a 'authenticated role=authenticator identity=alice'
	logs b 'authenticated role=peer'
	run ! grep -E 's3cret|protocol=eap.*data=' a.log b.log
}

@test "a wrong secret ends both with status 1, and runs no hook" {
	echo wrong >alice.secret
	cable
	on_cable a -a "$AUTHENTICATOR" -U 'touch hook' -D 'touch hook'
	on_cable b -p "$PEER" -U 'touch hook' -D 'touch hook'
	ends a 1 'the far end failed authentication'
	unplug
	ends b 1 'our own authentication failed'
	refute test -e hook
}

@test "both ends authenticate each other, and one failure is enough" {
	add_user bob other-secret
	for secret in alice bob; do
		cable
		on_cable a -a "$AUTHENTICATOR" -U 'echo "$PPP_IDENTITY" >>a.saw' \
			-p "eappeer -m md5 -s $secret.secret bob"
		on_cable b -a "$AUTHENTICATOR" -U 'echo "$PPP_IDENTITY" >>b.saw' -p "$PEER"
		[[ $secret != bob ]] || break
		ends b 1 'the far end failed authentication'
		unplug
		ends a 1 'our own authentication failed'
	done
	eventually test -s a.saw -a -s b.saw
	assert_equal "$(cat a.saw b.saw)" $'alice\nbob'
}

@test "an end with no -p is told why it is refused" {
	cable
	on_cable a -a "$AUTHENTICATOR"
	on_cable b -N
	ends a 1 'the far end will not authenticate itself by EAP'
	unplug
	ends b 1 'the far end wants authentication that we cannot give'
}

@test "only the exit status counts, whatever the command printed" {
	face -a 'printf "\3\7\0\4"; exit 1'
	agree c021
	hear 'ff03 c227 04 07 0004'
	hear 'ff03 c021 05 .*'
}

@test "a command that is broken or missing is told from a refusal" {
	for case in 100:no-such-command '100:exit 100' '111:exit 111' '1:kill -9 $$' '1:echo hello'; do
		cable
		on_cable a -a "${case#*:}"
		on_cable b -p 'sleep 60'
		ends a "${case%%:*}" 'the far end failed authentication'
		unplug
		ends b 1 'the far end left before authentication succeeded'
	done
}

@test "authentication that takes too long ends the link" {
	face -T 3 -a 'sleep 100'
	agree c021
	hear 'ff03 c021 05 .*'
	hang_up
	ends a 1 'authentication took too long'
}

@test "a command is stopped when LCP goes down, with what it started" {
	face -a 'sleep 100 & echo $! >child; wait'
	agree c021
	eventually test -s child
	eventually grep '(sleep) S' "/proc/$(<child)/stat"
	say ff03 c021 05 01 0004
	eventually sh -c '! grep -s "(sleep) [^Z]" "/proc/$(cat child)/stat"'
}

@test "a flood of responses that the command does not read is a failure" {
	face -a 'sleep 100'
	agree c021
	yes "c227 02 01 03ec $(printf %02000d 0)" | head -n 300 >&7
	hear 'ff03 c021 05 .*'
	logs a flooded
}

@test "a flood in both directions through a command stalls neither process" {
	face -a 'dd bs=6 status=none'
	agree c021
	logs a lcp-up
	yes 'c227 02 01 0006 0161' | head -n 50000 | ppp_hex >flood
	cat flood >line || : # the link may end first
	hang_up
	eventually test -s a.status
	assert grep -q '^ppplink: ended' a.log
}

@test "the command's pty passes every byte" {
	face -a 'head -c 260'
	agree c021
	bytes=$(printf %02x {0..255})
	say c227 "$(packet 02 01 "$bytes")"
	hear "ff03 c227 $(packet 02 01 "$bytes")"
}

@test "eappeer gives pppd's recorded answers, and a lost Success does not stop it" {
	mapfile -t asked < <(ppp_hex -d <"$DATA/ppp/pppd-ok.auth-to-peer.hdlc")
	mapfile -t answered < <(ppp_hex -d <"$DATA/ppp/pppd-ok.peer-to-auth.hdlc")
	face -p "$PEER"
	agree c021 "${asked[0]:16}"
	say "${asked[2]}"
	hear "${answered[2]}"
	# Too early: neither kind of Success may end it before the method.
	say "${asked[5]}"
	say c227 03 c3 0004
	say "${asked[3]}"
	hear "${answered[3]}"
	run ! grep authenticated a.log
	say "${asked[5]}"
	logs a 'authenticated role=peer'
}

@test "eappeer can ask at the user's terminal" {
	cable
	on_cable a -a "$AUTHENTICATOR"
	echo "exec ppplink -d b.tty -t 60 -p 'eappeer -m md5 alice'" >session
	mkfifo keys
	background socat - 'EXEC:sh session,pty,setsid,ctty,stderr' <>keys >screen.log
	logs screen '[Ss]ecret'
	echo s3cret >keys
	logs a identity=alice
}

open_both_networks() {
	echo 0 >verdict
	hear 'ff03 8031 01 .*'
	bcp=$HEARD
	hear 'ff03 8021 01 .*'
	say ff03 8021 02 "${HEARD:10}"
	say ff03 8031 02 "${bcp:10}"
	say 8031 01 01 0004
	say 8021 01 01 000a 0306c0000202
	hear 'ff03 8031 02 01 0004'
	hear 'ff03 8021 02 01 000a 0306c0000202'
	eventually sh -c "ip -n $IN address show tun0 | grep 192.0.2.1"
}

# A frame for each device; and one from each, which no answer will follow.
offer_frames() {
	say 0031 0001 020000000001 020000000002 88b5 "$(printf %092d 0)"
	say 0021 4500 0014 0000 0000 40fd 0000 c0000202 c0000201
	ip netns exec "$IN" bash -c 'echo >/dev/udp/198.51.100.2/9; echo >/dev/udp/192.0.2.2/9' || :
}

frames_delivered() {
	ip netns exec "$IN" cat /sys/class/net/{tap0,tun0}/statistics/rx_packets | xargs
}

@test "no frame passes before authentication, nor after renegotiation until it is repeated" {
	need_tap
	new_namespace IN
	ip netns exec "$IN" sysctl -qe net.ipv6.conf.default.disable_ipv6=1
	mkfifo verdict
	face -a "$JUDGE" -b tap0 -s state -i tun0 -I 192.0.2.1:192.0.2.2
	for round in 0 1; do
		agree c021
		ip -n "$IN" address replace 198.51.100.1/24 dev tap0
		ip -n "$IN" neighbour replace 198.51.100.2 lladdr 2:0:0:0:0:2 dev tap0
		say 8031 01 01 0004
		offer_frames
		hear_nothing
		assert_equal "$(frames_delivered)" "$round $round"

		open_both_networks
		for device in tap0 tun0; do
			eventually sh -c "ip -n $IN link show $device | grep 'state UP'"
		done
		ip -n "$IN" neighbour replace 198.51.100.2 lladdr 2:0:0:0:0:2 dev tap0
		offer_frames
		hear 'ff03 00(31|21) .*'
		hear 'ff03 00(31|21) .*'
		hear_nothing
		assert_equal "$(frames_delivered)" "$((round + 1)) $((round + 1))"
	done
}

@test "hooks get the identity as text, and alternate across renegotiation" {
	echo 'x; touch $(echo owned) `y`' >name
	face -a 'cat name >&"$EAP_IDENTITY_FD"' \
		-U 'echo "$PPP_EVENT $PPP_PROTOCOL $PPP_PID $PPP_IDENTITY" >>hooks.log' \
		-D 'echo "$PPP_EVENT $((PPP_BYTES_IN > 0))" >>hooks.log; exit 3'
	for round in 1 2; do
		agree c021
		logs hooks ^up "$round"
	done
	hang_up
	ends a 111 'the line hung up'
	up="up lcp $(<a.pid) $(<name)"
	assert_equal "$(<hooks.log)" "$up"$'\ndown 1\n'"$up"$'\ndown 1'
	logs a 'hook-failed event=down status=3' 2
	refute test -e owned
}

@test "a slow hook delays nothing, and the down hook follows even a kill" {
	mkfifo verdict
	face -N -U "echo up; $JUDGE" -D 'echo down'
	agree c021
	logs a ^up
	hear_nothing
	signal a KILL
	echo 0 >verdict
	logs a ^down
}

@test "the link is confined, while its commands and hooks are not" {
	report='grep -hE "^(Uid|CapEff|NoNewPrivs|Seccomp):" /proc/self/status'
	face -a "$report >powers" -U "$report >hook; echo hooked"
	agree c021
	logs a hooked
	assert_equal "$(<powers)" "$(sh -c "$report")"
	assert_equal "$(<hook)" "$(<powers)"
	run cat "/proc/$(<a.pid)/status"
	assert_line $'NoNewPrivs:\t1'
	assert_line $'Seccomp:\t2'
	assert_line $'CapEff:\t0000000000000000'
	refute_line --regexp $'^Uid:\t0'
}

@test "the link cannot open a file outside its state folder" {
	need_tap
	new_namespace IN
	mkdir state
	touch out
	if confined state "$PWD/out" 2>/dev/null | grep -q 'out: ok'; then
		skip 'the kernel has no Landlock'
	fi
	face -N -b tap0 -s state
	hear 'ff03 c021 01 .*'
	# As it loads its settings, their name is changed to ../out.
	background strace -p "$(<a.pid)" -e trace=openat \
		-e inject=openat:poke_enter=@arg2=2e2e2f6f757400 </dev/null 2>strace.log
	logs strace attached
	bncpctl -s state close tap0
	logs strace 'openat.* EACCES'
	logs a 'settings-kept .*Permission denied'
}
