#!/usr/bin/env bats
# Linux's own 802.1Q across a bridge. Not every kernel has it, so both ends run
# in pppd's guest.

load ../lib/common

export PATIENCE=240 # for an emulated machine on a busy one

@test "a VLAN carries ARP, a full-size ping and TCP, which the TAP cuts and joins" {
	[[ $(uname -m) == x86_64 ]] || skip 'the guest is built from amd64 packages'
	mkdir -p guest/{bin,lib,lib64}
	cp "$BUILD"/bin/{ppplink,bncpctl} guest/bin
	ldd guest/bin/ppplink | grep -o '/[^ ]*' | xargs -r cp -Lt guest/lib
	head -c 2M /dev/urandom >guest/sent
	cat >guest/end <<-'EOF'
		# usage: end folder host 3<line >line
		ppplink -N -b tap0 -s "$1" -e 0 <&3 &
		exec >&2
		until bncpctl -s "$1" show | grep -q opened; do sleep 1; done
		ip link add link tap0 name vlan7 type vlan id 7
		ip link set vlan7 up
		ip address add "192.0.2.$2/24" dev vlan7
	EOF
	cat >guest/init <<-'EOF'
		#!/bin/busybox sh
		/bin/busybox --install -s /bin
		mount -t proc proc /proc
		mount -t devtmpfs dev /dev
		for name in tun llc stp mrp garp 8021q; do insmod "/lib/$name.ko"; done
		mkfifo to_a to_b
		unshare -n sh -c '. /end b 2; nc -l -p 9000 -e cat; wait' 3<>to_b 1<>to_a &
		sh /end a 1 3<>to_a 1<>to_b
		until ping -c 1 -s 1472 192.0.2.2; do :; done
		until nc 192.0.2.2 9000 <sent >echoed; do sleep 1; done
		sha256sum echoed
		sleep 1
		echo "device $(grep tap0 /proc/net/dev)"
		bncpctl -s a show -j
		echo finished
		exec sleep 600
	EOF
	chmod +x guest/init
	"$BATS_TEST_DIRNAME/pppd-guest" # builds it
	background "$BATS_TEST_DIRNAME/pppd-guest" guest guest.log </dev/null &>qemu.log
	eventually grep -q ^finished guest.log

	grep -q '^1480 bytes from 192.0.2.2' guest.log
	grep -q "^$(sha256sum <guest/sent | cut -d' ' -f1)  echoed" guest.log
	read -r _ _ _ joined _ _ _ _ _ _ _ uncut _ < <(grep ^device guest.log)
	grep '^{' guest.log | jq -e ".tx.frames > $uncut + 100 and
		.rx.frames > $joined + 100 and .tx.drops.too_long + .rx.drops.total == 0"
}
