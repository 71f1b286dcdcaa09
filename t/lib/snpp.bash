# shellcheck shell=bash
# For the tests of snppd and snppq.

# The delivery program `./deliver` appends `pager: message` to the file `got`,
# and leaves its environment in `env.PAGER`. It exits with what is in the file
# `exit.PAGER`, and while `hang.PAGER` exists it waits.
setup() {
	common_setup
	touch got
	cat >deliver <<-'EOF'
		#!/bin/sh
		echo "$SNPP_ID $SNPP_PAGER" >>tried
		case $SNPP_PAGER in */*) ;; *) env >"env.$SNPP_PAGER" ;; esac
		while [ -e "hang.$SNPP_PAGER" ]; do sleep 0.05; done
		[ ! -e "exit.$SNPP_PAGER" ] || exit "$(cat "exit.$SNPP_PAGER")"
		printf '%s: %s\n' "$SNPP_PAGER" "$(cat)" >>got
	EOF
	chmod +x deliver
}

# Delivery programs have process groups of their own, beyond clean_up's reach.
teardown() {
	rm -f "$SCRATCH"/hang.*
	common_teardown
}

# talk argument ... <commands: one conversation. $output has the replies.
talk() {
	output=$(sed 's/$/\r/' | snppd "$@" 2>>snppd.log | tr -d '\r')
	# shellcheck disable=SC2034 # for assert_line
	mapfile -t lines <<<"$output"
}

# dialogue argument ... <script: each line is a command, after the code that it
# must draw; or after `-`, if it draws none.
dialogue() {
	local script
	script=$(cat)
	talk "$@" < <(sed -E 's/^[^ ]+ ?//' <<<"$script")
	assert_codes "220 $(cut -d' ' -f1 <<<"$script" | grep -v '^-' | xargs)"
}

assert_codes() {
	local codes
	codes=$(cut -c1-3 <<<"$output" | xargs)
	[[ $codes == "$1" ]] || fail "wanted: $1"$'\n'"$output"
}

# page pager message argument ...: send one. $output has the reply to SEND.
page() {
	talk "${@:3}" < <(printf 'PAGE %s\nMESS %s\nSEND\n' "$1" "$2")
	output=${lines[-1]}
}

# pages count [command]: the commands for that many pages, to p1 and on.
pages() {
	seq "$1" | awk -v first="${2:-LEVE 1}" \
		'{ printf "%s\nPAGE p%d\nMESS text\nSEND\n", first, $1 }'
}

# in_seconds n: that far from now, as HOLDuntil takes it.
in_seconds() {
	date -ud "$1 seconds" +'%y%m%d%H%M%S +0000'
}

# start_runner argument ...: start `snppq run` on ./spool, and wait until it is.
start_runner() {
	local ready
	ready=$(mktemp -p "$SCRATCH")
	background snppq -q spool run -d 5 "$@" </dev/null 5>"$ready" 2>>snppq.log
	eventually test -s "$ready"
}

# got_is line ...: are those the deliveries so far? Only each pager's own are
# in a sure order.
got_is() {
	diff <( (($# == 0)) || printf '%s\n' "$@" | sort -st: -k1,1) <(sort -st: -k1,1 got)
}

# Writes a file `pagers` by which deliveries run strictly one after another.
one_at_a_time() {
	printf '%s\n' 'route r jobs=1 ./deliver' 'pager * route=r' >pagers
}

# has_lines count file
has_lines() {
	(($(wc -l <"$2") == $1))
}

# listed fields wanted: are those the fields of `snppq list`, joined by blanks?
listed() {
	diff <(echo "$2") <(snppq -q spool list | cut -f"$1" | xargs -d'\n' | tr '\t' ' ')
}

# variable pager name: its value in the last delivery to that pager.
variable() {
	sed -n "s/^SNPP_$2=//p" "env.$1"
}
