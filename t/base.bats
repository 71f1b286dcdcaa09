#!/usr/bin/env bats
# The base library, through a program that starts as the servers do.

load lib/common

@test "a confined program reaches its own directory and nothing else" {
	echo secret >outside
	run -0 --separate-stderr confined home home/kept outside
	assert_output - <<-EOF
		replace: ok
		home/kept: ok
		outside: Permission denied
		socket: Operation not permitted
		signal: Operation not permitted
		signal by descriptor: Operation not permitted
		flags: ok
		exec: Operation not permitted
	EOF
	run -0 confined -b home home/kept
	assert_line 'home/kept: Operation not permitted'
	run -0 confined -n home
	assert_line 'socket: ok'
}

@test "it still runs where the kernel has no Landlock or seccomp" {
	touch outside
	run -0 strace -o /dev/null -e inject=execve:error=EPERM:when=1 \
		-e inject=landlock_create_ruleset,seccomp:error=ENOSYS \
		confined home outside
	assert_line 'outside: ok'
	assert_line 'socket: ok'
}

@test "Landlock's first version is used, and a failure to use it is fatal" {
	touch outside
	run -0 strace -o /dev/null -e inject=landlock_create_ruleset:retval=1:when=1 \
		confined home outside
	assert_line 'replace: ok'
	assert_line 'outside: Permission denied'
	run -111 strace -o /dev/null -e inject=landlock_create_ruleset:error=ENOMEM:when=2 \
		confined home outside
	assert_output --partial 'cannot give up other files'
}

@test "root becomes the directory's owner, or the user in the environment" {
	need_root
	chmod 755 .
	install -d -o 4242 -g 4242 -m 777 home
	run -0 confined home
	assert_line --partial 'uid=4242'
	run -0 env UID=4343 GID=4343 confined home
	assert_line --partial 'uid=4343'
}

@test "root's group is given up, even if the directory has it" {
	need_root
	chmod 755 .
	install -d -o 4242 -g 0 home
	install -o 0 -g 0 -m 640 /dev/null home/roots
	run -0 confined home home/roots
	assert_line 'replace: ok'
	assert_line 'home/roots: Permission denied'
}

@test "root that stays root loses its power over others' files" {
	need_root
	mkdir home
	install -o 4242 -m 600 /dev/null home/theirs
	run -0 confined home home/theirs
	assert_line 'home/theirs: Permission denied'
}

@test "a log line escapes its values and names the peer" {
	TCPREMOTEIP=192.0.2.1 run -0 --separate-stderr confined $'a b\n'
	assert_equal "$stderr" \
		"confined: confined directory=\"a b\\n\" uid=$EUID sign=-1 peer=192.0.2.1"
}

old_file() {
	mkdir -p home
	echo old >home/kept
}

old_or_new() {
	if grep -q 'replace: ok' output; then
		assert_equal "$(<home/kept)" new
	else
		assert_regex "$(<home/kept)" '^(old|new)$'
	fi
}

@test "a replaced file is whole after a failure or a kill at any call" {
	each_fault old_file old_or_new confined home
}

@test "wrong usage is named, with exit status 100" {
	run -100 confined -x
	assert_line --index 0 'confined: unknown option -x'
	assert_line --index 1 'usage: confined [-bn] directory [file ...]'
	run -100 confined
	assert_line --index 0 'confined: missing directory'
}
