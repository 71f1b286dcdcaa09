#!/usr/bin/env bats
# Building and installing, away from this checkout and from nothing.

load ../lib/common

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	make -s -C "$ROOT" dist B="$PWD"
	mkdir origin
	tar -xf nocutils-*.tar.gz -C origin --strip-components=1
	git -C origin init -q
	git -C origin add .
	git -C origin -c user.name=test -c user.email=test@localhost commit -qm test
}

clone() {
	git clone -q "file://$BATS_FILE_TMPDIR/origin" "$1"
}

build() {
	make -s -j"$(nproc)" "$@" >>make.log 2>&1
}

demo_from() {
	PATH=$1/bin:/usr/bin:/bin run -0 "$1/share/nocutils/demo/demo"
	assert_line '== Done'
}

@test "a clone and a tarball build the same bytes, which run with both gone" {
	clone first
	build -C first dist deb
	mkdir -p else/where
	tar -xf first/build/*.tar.gz -C else/where --strip-components=1
	(umask 77 && TZ=Asia/Tokyo build -C else/where dist deb)
	cmp first/build/*.tar.gz else/where/build/*.tar.gz
	cmp first/build/*.deb else/where/build/*.deb

	run -0 make -s -C first
	refute_output
	touch first/cmd/nocotp.c
	run -0 make -s -C first
	assert_output $'compile cmd/nocotp.c\nlink build/bin/nocotp'

	build -C first install PREFIX="$PWD/prefix"
	rm -rf first else
	demo_from "$PWD/prefix"
}

@test "make CC=cc uses the system's libraries, and downloads nothing" {
	clone system
	build -C system CC=cc install PREFIX="$PWD/prefix"
	assert [ ! -e system/build/apt ]
	run -0 ldd prefix/bin/snppd
	assert_output --partial libskarnet.so
	demo_from "$PWD/prefix"
}
