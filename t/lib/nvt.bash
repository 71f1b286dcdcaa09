# shellcheck shell=bash
# Hosts and terminals for nvtgw. What they say is written with printf's escapes.

setup() {
	common_setup
	export HOME=$SCRATCH TMPDIR=$SCRATCH
}

# A holder leaves the process group that clean_up ends.
teardown() {
	local file
	for file in "$SCRATCH"/nvtgw-*/*/pid; do
		[[ ! -s $file ]] || kill -KILL "$(<"$file")" 2>/dev/null || :
	done
	common_teardown
}

# holds file text: is that all of it?
holds() {
	printf %b "$2" | cmp -s - "$1" || { cat -v "$1" && false; }
}

# sends keys [option ...]: type them to a silent host, which gets the file `wire`.
sends() {
	[[ -e line ]] || mkfifo line
	printf %b "$1" | nvtgw -t 0.05 "${@:2}" 6<>line 7>wire
}

# receives bytes [option ...]: the host says them and closes. The output is in
# the file `screen`, and the answers in `wire`.
receives() {
	printf %b "$1" >said
	nvtgw "${@:2}" 6<said 7>wire </dev/null >screen
}

# scripted_host line ...: play them to each caller (see t/lib/play). Sets $HOST.
scripted_host() {
	printf '%s\n' "$@" >script
	rm -f script.verdict
	serve "$ROOT/t/lib/play" script
	HOST=127.0.0.1:$PORT
}

host_was_content() {
	eventually test -s script.verdict
	assert_equal "$(sort -u script.verdict)" ok
}

# A host that the test plays, with host_says and host_heard. Sets $HOST.
live_host() {
	mkfifo says
	: >heard
	# shellcheck disable=SC2016 # the inner shell expands it
	serve sh -c 'cat <>says & cat >>heard; kill $!'
	# shellcheck disable=SC2034
	HOST=127.0.0.1:$PORT
}

# feed fifo text: it waits for a reader, but not for ever.
feed() {
	printf %b "$2" | timeout "${PATIENCE:-30}" tee "$1" >/dev/null
}

host_says() {
	feed says "$1"
}

host_heard() {
	eventually holds heard "$1"
}

# on_terminal command ...: run it on a pty of 100 by 30, which shows in the file
# `screen`. It leaves `pid`, then `status`, and the modes in `before` and `after`.
on_terminal() {
	rm -f keys pty pid status
	mkfifo keys
	cat >session <<-END
		trap : INT
		stty rows 30 cols 100 && stty -g >before && tty >pty
		sh -c 'echo \$\$ >pid && exec "\$@"' sh ${*@Q}
		echo \$? >ending && stty -g >after && mv ending status
	END
	background env --default-signal TERM=vt220 socat - \
		EXEC:'bash session',pty,setsid,ctty,stderr <>keys >screen 2>socat.log
	eventually test -s pid
}

press() {
	feed keys "$1"
}

shows() {
	eventually grep -aqF -- "$1" screen
}

# has_mode flag: one of stty's, such as -echo.
has_mode() {
	stty -aF "$(<pty)" | tr ' ' '\n' | grep -qx -- "$1"
}

# ends_with status: and with the terminal as it was found.
ends_with() {
	eventually test -s status
	assert_equal "$(<status)" "$1"
	assert_equal "$(<after)" "$(<before)"
}
