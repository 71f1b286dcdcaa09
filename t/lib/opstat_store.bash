# shellcheck shell=bash
# For tests of the statistics store in ./store, and of its server.

# The first second of 2026, and a range that holds all of that year.
# shellcheck disable=SC2034
NEW_YEAR=1767225600 YEAR='2026-01-01 00:00:00 2026-12-31 23:59:59'

# as_dump 'network device interface variable' granularity ['traits']
# Turns lines of `seconds value [interval]` into a dump.
as_dump() {
	echo 'opstat-dump 1'
	echo "series $1 $2 ${3:-counter 0 IP '' 0}"
	awk -v usual="$2" '{
		print strftime("%Y-%m-%dT%H:%M:%SZ", $1), ($3 ? $3 : usual), $2
	}'
	echo end
}

# keep ...: as_dump, into the store.
keep() {
	as_dump "$@" | opstat-store -d store restore >/dev/null
}

# values step value ...: samples that follow each other from $NEW_YEAR on.
values() {
	local step=$1 time=$NEW_YEAR value
	shift
	for value; do
		echo "$((time += step)) $value"
	done
}

# traffic step count: like a small server's, with a busy spell, a job every
# twelfth sample, rare bursts and lost polls. It is seeded, and off the grid.
traffic() {
	awk -v step="$1" -v count="$2" -v start="$NEW_YEAR" 'BEGIN {
		srand(1404)
		for (i = 1; i <= count; i++) {
			value = 200000 + 70000 * rand() + 200000 * (rand() < 0.1)
			if (i % 12 == 0) value += 3000000
			if (rand() < 0.001) value *= 1 + 500 * rand()
			if (rand() > 0.0005) printf "%.0f %.0f\n", start + i * step - 7, value
		}
	}'
}

# many_series count minute: a dump of one poll, a hundred interfaces a router.
many_series() {
	awk -v count="$1" -v time="$((NEW_YEAR + 60 * $2))" 'BEGIN {
		print "opstat-dump 1"
		time = strftime("%Y-%m-%dT%H:%M:%SZ", time)
		for (i = 0; i < count; i++)
			printf "series n r%d eth%d v 60 counter 0 IP \"\" 0\n%s 60 %d\n",
			    i / 100, i % 100, time, i
		print "end"
	}'
}

# admit [grant ...]: the user `guest`, who has no secret.
admit() {
	nocpasswd -u users add guest none "$@" >/dev/null
}

guest_login() {
	printf '%s\r\n' 'LOGIN "guest" "none"' 'AUTH "a test"'
}

# ask command ...: the replies after the guest's login.
ask() {
	{ guest_login && printf '%s\r\n' "$@"; } |
		opstatd -d store -u users 2>>server.log | tail -n +3
}

# A filter that leaves what GET sent, or the entries of LIST.
payload() {
	sed -n '/^START-/,/^END-[DL]/{//!p}'
}

# rows arguments ...: `time,seconds,value` for each row of that SELECT.
rows() {
	ask "SELECT $*" 'GET T1 1404' | sed -n 's/^\([0-9]\{14\}\),T1,/\1,/p'
}

# connect [option ...]: a server to `say` lines to, and `hear` from.
connect() {
	rm -f to from
	mkfifo to from
	# shellcheck disable=SC2016 # the inner shell expands it
	background sh -c 'exec opstatd "$@" <to >from 2>>server.log' - \
		-d store -u users "$@"
	exec {TO}>to {FROM}<from
}

say() {
	printf '%s\r\n' "$@" >&"$TO"
}

# hear regex: print the lines up to one that matches.
hear() {
	local line
	while IFS= read -r -t 60 -u "$FROM" line; do
		echo "$line"
		[[ ! $line =~ $1 ]] || return 0
	done
	return 1
}

connect_as_guest() {
	connect "$@"
	guest_login >&"$TO"
	hear '^910 ' >/dev/null
}

# spoil file offset: change the byte there.
spoil() {
	local byte
	byte=$(od -An -tu1 -j "$2" -N1 "$1")
	printf %b "\\x$(printf %x $((byte ^ 16)))" |
		dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}
