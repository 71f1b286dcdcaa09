#!/usr/bin/env bats
# What every program shares.

load lib/common

programs() {
	basename -s .c "$ROOT"/cmd/*
}

@test "every program answers -h and -V on stdout" {
	for name in $(programs); do
		for flag in -h --help; do
			run -0 --separate-stderr "$name" "$flag"
			assert_line --index 0 --partial "usage: $name "
		done
		for flag in -V --version; do
			run -0 --separate-stderr "$name" "$flag"
			assert_output --regexp "^$name \(nocutils\) [0-9.]+$"
		done
	done
}

@test "every program refuses an unknown option with exit status 100" {
	for name in $(programs); do
		run -100 --separate-stderr "$name" --no-such
		refute_output
		assert_equal "${stderr_lines[0]}" "$name: unknown option --no-such"
	done
}

# bats test_tags=static
@test "every program is static, and at most 192 KiB stripped" {
	grep -q musl "$BUILD/flags" || skip 'built against the system libraries'
	for name in $(programs); do
		strip -o stripped "$BUILD/bin/$name"
		(($(stat -c %s stripped) <= 192 * 1024)) || fail "$name is too large"
		run -0 readelf -d stripped
		assert_output --partial 'no dynamic section'
	done
}

@test "every program has a manual page with each option that -h shows" {
	for name in $(programs); do
		for flag in $("$name" -h | sed -n 's/^ *-\([[:alnum:]]\)\( .*\)\?$/\1/p'); do
			grep -q "Fl $flag\\b" "$ROOT/man/$name".[18] ||
				fail "the page of $name lacks -$flag"
		done
		assert grep -q '^\.Sh EXIT STATUS' "$ROOT/man/$name".[18]
		assert grep -q '^\.Sh EXAMPLES' "$ROOT/man/$name".[18]
	done
}

@test "the library's includes point down only" {
	cd "$ROOT/lib"
	run grep -rHo '#include "[a-z]*/' .
	assert_line './base/log.c:#include "base/'
	run -1 grep -vE '^\./([a-z]+)/.*"\1/|"base/|^\./[^b].*"auth/|^\./mib/.*"ppp/' <<<"$output"
}
