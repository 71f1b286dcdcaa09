#!/usr/bin/env bats
# The README and the manual say what is so.

load lib/common
load lib/recipe

@test "the README's commands print what it shows" {
	sed -n '/^Try it/,/^Install/s/^    //p' "$ROOT/README" >shown
	mkdir build
	ln -s "$BUILD/bin" build
	run -0 env PATH=/usr/bin:/bin TMPDIR="$PWD" bash -ec "$(sed -n 's/^\$ //p' shown)"
	assert_equal "${output//$'\r'/}" "$(grep -v '^\$ ' shown)"
	assert_line --partial 554
}

@test "every reference to a page of ours resolves, and every page is referred to" {
	cd "$ROOT"
	named=$({
		sed -n 's/^\.\(It \)\?Xr \([^ ]*\) \([0-9]\).*/\2.\3/p' man/*
		grep -rhoE '[a-z-]+\([1578]\)' README etc | sed 's/(/./; s/)//'
	} | grep -E '^(bncp|eap(auth|peer|rad)|noc|nvt|opstat|ppplink|snpp)' | sort -u)
	assert_equal "$named" "$(basename -a man/* | sort)"
}

@test "the README and the completion name every program" {
	for name in $(basename -s .c "$ROOT"/cmd/*); do
		assert grep -qE " $name\([18]\)" "$ROOT/README"
		assert bash -c "source '$ROOT/etc/bash/completion'; complete -p $name"
	done
}

@test "the paths that the pages give are in the tree" {
	cd "$ROOT"
	# shellcheck disable=SC2207 # our own file names
	paths=($(
		sed -n 's,^\.\(It \)\?Pa \(\(cmd\|lib\|etc\|t\)/[^ ]*\).*,\2,p' man/nocutils-hacking.7
		grep -rhoP '/usr/share/nocutils\K/[\w/.-]*\w' man etc | sed s/^/etc/
	))
	assert [ "${#paths[@]}" -gt 30 ]
	ls -d "${paths[@]}"
}

@test "the contributors' delivery program delivers, and refuses" {
	recipe nocutils-hacking.7 delivery >deliver
	printf '#!/bin/sh\n{ echo "$*"; cat; } >printed\n' >./lp
	chmod +x deliver lp
	PATH=$PWD:$PATH run -0 --separate-stderr snppd ./deliver \
		<<<$'PAGE noc1\nMESS Hello\nSEND\nPAGE a.b\nMESS Hello\nSEND\nQUIT'
	assert_equal "$(cut -c 1-3 <<<"$output" | xargs)" '220 250 250 250 250 250 550 221'
	assert_equal "$(<printed)" $'-d noc1\nHello'
}
