#!/usr/bin/env bats
# bats file_tags=static
# What make demo and make serve run. The services' memory limit is too tight
# for a sanitizer.

load lib/common

setup() {
	common_setup
	export TMPDIR=$PWD/tmp
	mkdir -m 1777 tmp
}

nothing_is_left() {
	assert_equal "$(ls -A tmp)" ''
	assert_equal "$(find /proc/[0-9]*/cwd -lname "$TMPDIR/*" 2>/dev/null)" ''
}

@test "the demo does the five jobs, and leaves nothing behind" {
	need_tap
	run -0 "$ROOT/etc/demo/demo"
	assert_equal "$(grep -c '^== [1-5]\.' <<<"$output")" 5
	assert_line --partial '3 received'
	nothing_is_left
}

@test "without the privilege for a TAP it says so, and shows the rest" {
	without=()
	((EUID != 0)) || without=(setpriv '--bounding-set=-net_admin,-sys_admin')
	run -0 "${without[@]}" "$ROOT/etc/demo/demo"
	assert_line --partial 'identity=alice'
	assert_line --partial 'Not shown: making a TAP device takes root'
	nothing_is_left
}

@test "the demo fails when a job does" {
	mkdir broken
	ln -s /bin/false broken/opstat-put
	PATH=$PWD/broken:$PATH run -1 "$ROOT/etc/demo/demo"
	assert_line 'FAILED: exit status 1'
	nothing_is_left
}

@test "the commands that serve suggests work, and a signal stops it" {
	background "$ROOT/etc/demo/serve" </dev/null >serve.log 2>&1
	eventually grep Interrupt serve.log
	eventually opstat -d tmp/*/stats list local '*' lo ifInOctets
	sed -n 's/^  //p' serve.log >suggested
	run -0 bash -e -o pipefail suggested <<<exit
	assert_line 'to alice: The core router is down'
	assert_line --partial 'Toy router'
	kill "$PID"
	wait "$PID" || (($? == 143))
	nothing_is_left
}
