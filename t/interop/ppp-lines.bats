#!/usr/bin/env bats
# ppplink on a bad line and over ssh, and its slowest limit.
# shellcheck disable=SC2016 # hooks expand their own variables

load ../lib/common
load ../lib/ppp

export PATIENCE=120

setup() {
	common_setup
	add_user alice s3cret
}

@test "on a line that harms a third of the frames, both log in and both networks open" {
	need_tap
	add_user bob other-secret
	stubborn=(-t 0.5 -r 0 -e 0 -a "$AUTHENTICATOR -t 0.3 -r 100" -b tap0 -i tun0)
	for seed in 1 2 3; do
		new_namespace near
		new_namespace far
		mkfifo "$seed".{1,2,3,4}
		noise "$seed" 33 "$seed.1" "$seed.2"
		noise "1$seed" 33 "$seed.3" "$seed.4"
		start_end a ip netns exec "$near" ppplink "${stubborn[@]}" -s "a$seed" \
			-p "$PEER" -I 192.0.2.1:192.0.2.2 <"$seed.4" >"$seed.1"
		start_end b ip netns exec "$far" ppplink "${stubborn[@]}" -s "b$seed" \
			-p 'eappeer -m md5 -s bob.secret bob' <"$seed.2" >"$seed.3"
		logs a bcp-up
		logs b bcp-up
		eventually ip netns exec "$near" ping -c 5 -i 0.01 -w 2 -s 1472 192.0.2.2
		assert grep -q identity=bob a.log
		assert grep -q identity=alice b.log
		eventually sh -c "ip netns exec $near ping -c 20 -i 0.01 -W 0.1 192.0.2.2;
			bncpctl -s b$seed show -j | grep -E 'fcs[a-z_-]*errors\": *[1-9]'"
		clean_up
	done
}

# sshd wants a user and a folder of its own, and gets them where only it looks.
make_sshd() {
	ssh-keygen -qt ed25519 -N '' -f host_key
	ssh-keygen -qt ed25519 -N '' -f user_key
	printf '%s\n' "root::0:0::$PWD:/bin/sh" 'sshd:x:65534:65534::/:/bin/false' >passwd
	cat >sshd_config <<-EOF
		HostKey $PWD/host_key
		AuthorizedKeysFile $PWD/user_key.pub
		StrictModes no
		SetEnv PATH=$PATH
	EOF
	cat >sshd <<-EOF
		mount --bind passwd /etc/passwd
		mount -t tmpfs run /run
		mkdir /run/sshd
		exec ${unpacked[*]} $UNPACKED/usr/sbin/sshd -i -f sshd_config -E sshd.log
	EOF
	cat >ssh_config <<-EOF
		ProxyCommand ip netns exec $far sh -e sshd
		IdentityFile $PWD/user_key
		UserKnownHostsFile $PWD/known_hosts
		StrictHostKeyChecking accept-new
		BatchMode yes
	EOF
}

@test "two bridges are joined over ssh, as the manual has it, with and without a tty" {
	need_tap
	new_namespace near
	new_namespace far
	make_sshd
	for namespace in "$near" "$far"; do
		ip -n "$namespace" link add br0 up type bridge
	done
	ip -n "$near" address add 192.0.2.1/24 dev br0
	ip -n "$far" address add 192.0.2.2/24 dev br0
	for tty in -T '-tt -e none'; do
		background ip netns exec "$near" socat EXEC:'ppplink -N -b ppp0 -B br0 -s a' \
			EXEC:"ssh -F ssh_config $tty far.example ppplink -N -b ppp0 -B br0 -s b" \
			</dev/null 2>a.log
		eventually ip netns exec "$near" ping -c 1 -W 1 192.0.2.2
		eventually ip netns exec "$near" ping -c 3 -i 0.1 -w 10 -M 'do' -s 1472 \
			-p 0d7e2e0a7e2e1113 192.0.2.2
		kill "$PID"
		for namespace in "$near" "$far"; do
			eventually sh -c "! ip -n $namespace link show ppp0"
		done
	done
}

@test "a hook that hangs is killed after a minute, and the next one runs" {
	face -N -U 'sleep 1000' -D 'echo "$PPP_EVENT"'
	agree c021
	hear_nothing
	hang_up
	logs a 'hook-killed event=up'
	logs a ^down
	ends a 111 'the line hung up'
}
