#!/usr/bin/env bats
# QUIT and RESUME.

load lib/common
load lib/nvt

nothing_is_held() {
	assert_equal "$(ls nvtgw-*)" ''
}

# Whether none of the holders that worked in our directory is left.
no_holder() {
	[[ -z $(find /proc/[0-9]*/cwd -maxdepth 0 -lname "$SCRATCH/nvtgw-*" 2>/dev/null) ]]
}

@test "RESUME has the same connection, its state, and all that came between" {
	live_host
	run -0 nvtgw -c % -o "$HOST" <<<$'% EBCDIC\nA\n% QUIT'
	assert_output --partial 'held under tag 1'
	assert_equal "$(ps -o comm= "$(cat nvtgw-*/*/pid)")" s6-fdholderd
	run -1 no_holder
	host_says '\xc8\xc9\x15'
	run -0 nvtgw -w 'HI|OK' "$HOST" RESUME <<<'% QUIT again'
	assert_line HI
	run -0 nvtgw -t 0.2 -n again RESUME <<<'B%C'
	host_heard '\xc1\x15\xc2\x03\x15'
	nothing_is_held
	eventually no_holder
	run -1 nvtgw -n again RESUME </dev/null
	assert_output 'nvtgw: no connection is held under tag again'
}

@test "no byte of a flood is lost to QUIT" {
	serve sh -c 'seq 300000 | sed "s/$/\r/"; read -r line'
	nvtgw -c @ 127.0.0.1 "$PORT" <<<'@ QUIT' >got
	for _ in 1 2 3; do
		nvtgw RESUME <<<'@ QUIT' >>got
	done
	nvtgw -t 30 RESUME <<<'end' >>got
	seq 300000 | cmp - got
}

@test "the prompt, the options, half a command and the files are kept" {
	scripted_host '> \xff\xfb\x01> ' '< \xff\xfd\x01one\r\n' '> 1\r\n> \xff' \
		'< two\r\n' '> \xfb\x012\r\n> ' .
	printf 'one\n@ QUIT\ntwo\n' >steps
	run -0 nvtgw -c @ -w '> $' "$HOST" <<<$'@ OUTPUT log\n@ INPUT steps'
	mkdir elsewhere
	run -0 env -C elsewhere nvtgw -w '> $' RESUME <<<'@ INPUT *'
	host_was_content
	holds script.rest ''
	holds log.TERMOUT '1\n> @\n2\n> @\n'
}

@test "a tag holds one connection to each host" {
	scripted_host '> first' .
	first=$HOST
	run -0 nvtgw -c @ -w first "$first" <<<'@ QUIT'
	run -100 nvtgw -c @ -w first "$first" <<<$'@ QUIT\n@ QUIT spare'
	assert_output --regexp 'already holds.*held under tag spare'
	scripted_host '> second' .
	run -0 nvtgw -c @ "$HOST" <<<'@ QUIT'
	run -100 nvtgw RESUME </dev/null
	assert_output --partial 'holds 2 connections'
	run -0 nvtgw -w second "$HOST" RESUME </dev/null
	run -0 nvtgw -w first RESUME </dev/null
}

@test "a dead holder is cleared away, and a shared directory refused" {
	scripted_host '> hi' .
	run -0 nvtgw -c @ "$HOST" <<<'@ QUIT'
	kill -KILL "$(cat nvtgw-*/*/pid)"
	eventually test -s script.verdict
	eventually sh -c 'nvtgw RESUME </dev/null 2>&1 | grep -q "no connection is held"'
	nothing_is_held
	chmod 777 nvtgw-*
	run -100 nvtgw -c @ -w hi "$HOST" <<<'@ QUIT'
	assert_output --partial 'with mode 700'
}

@test "without s6, QUIT says so and the conversation goes on" {
	scripted_host '> hi' '< still here\r\n'
	run -111 env PATH="$BUILD/bin" nvtgw -c @ "$HOST" <<<$'@ QUIT\nstill here'
	assert_output --partial 'cannot run s6-fdholder-store'
	host_was_content
	nothing_is_held
}

@test "version 1 of the state is read, and another refused" {
	live_host
	run -0 nvtgw -c @ -o "$HOST" <<<'@ QUIT'
	state=$(echo nvtgw-*/*/state)
	sed 1s/1/2/ "$DATA/nvt-held-v1" >"$state"
	run -100 nvtgw -n sample RESUME </dev/null
	assert_output --partial 'not version 1 of nvt-held'
	sed -i 1s/2/1/ "$state"
	run -0 nvtgw -t 0.2 -n sample RESUME <<<'é%B'
	host_heard '\x51\x02\x15'
}

@test "a failure or a kill during QUIT never claims what is not held" {
	mkfifo line
	prepare() {
		nvtgw -t 0.01 RESUME </dev/null 2>/dev/null || :
		: >wire
		echo '@ QUIT' >input
	}
	check() {
		if (($1 == 0)) || grep -q 'is held' errors; then
			nvtgw -t 0.01 RESUME <<<again
			holds wire 'again\r\n'
		else
			nvtgw -t 0.01 RESUME </dev/null || (($? == 1))
		fi
		eventually no_holder
	}
	each_fault prepare check sh -c 'exec nvtgw -o -t 0.01 -c @ 6<>line 7>>wire'
}
