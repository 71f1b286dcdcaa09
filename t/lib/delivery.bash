# shellcheck shell=bash
# Scripted peers. See t/lib/play for the scripts, which come on stdin.

# scripted_server name: play it, in CRLF lines, to each caller. Sets $SERVER.
scripted_server() {
	cat >"$1"
	LINE_END=${LINE_END-'\r\n'} serve "$ROOT/t/lib/play" "$1"
	# shellcheck disable=SC2034
	SERVER=127.0.0.1:$PORT
}

# played name: check that the whole script was followed.
played() {
	eventually test -s "$1.verdict"
	assert_equal "$(sort -u "$1.verdict")" ok
}
