# shellcheck shell=bash
# snppd against HylaFAX's hfaxd, and against a program that does nothing.

conversation=('PAGE 5551212' 'MESS Your network is hosed' SEND QUIT)
hylafax=("${unpacked[@]}" env "LD_LIBRARY_PATH=$UNPACKED/usr/lib/hylafax:${unpacked[1]#*=}")

start_hfaxd() {
	mkdir -p fax/{log,etc,config,sendq,recvq,dev,tmp,doneq,docq,status,client,info,bin}
	mkfifo fax/FIFO
	touch fax/etc/{setup.cache,config}
	printf 'localhost\n127.0.0.1\n' >fax/etc/hosts.hfaxd
	chmod 600 fax/etc/hosts.hfaxd
	echo '.* 1/&' >fax/etc/pagermap
	chown -R uucp: fax
	chmod 755 .
	background "${hylafax[@]}" faxq -D -q "$PWD/fax" </dev/null
	# Without `env` between them, as for the others.
	LD_LIBRARY_PATH=${hylafax[-1]#*=} serve "$UNPACKED/usr/sbin/hfaxd" -S -q "$PWD/fax"
	hfaxd_port=$PORT hfaxd_server=$PID
	eventually snpp_calls "$PORT" 1 'LOGI root' 'SITE JQUEUE yes' "${conversation[@]}"
}

spooled() {
	snppq -q "$1" list | wc -l
}

ours() {
	local before
	before=$(spooled spool)
	snpp_calls "$snppd_port" 500 "${conversation[@]}"
	expect 'pages spooled' "$(($(spooled spool) - before))" 500
}

hfaxd_jobs() {
	find fax/sendq -name 'q*' | wc -l
}

theirs() {
	local before
	before=$(hfaxd_jobs)
	snpp_calls "$hfaxd_port" 20 'LOGI root' 'SITE JQUEUE yes' "${conversation[@]}"
	expect 'jobs queued' "$(($(hfaxd_jobs) - before))" 20
}

floor() {
	snpp_calls -e "$floor_port" 500
}

least() {
	snpp_calls "$least_port" 500 "${conversation[@]}"
}

family() {
	local children
	children=$(pgrep -d, -P "$1") || return 0
	echo "${children//,/ }"
	family "$children"
}

childless() {
	! pgrep -P "$1"
}

# idle port server count [command ...]: prints the RSS and PSS of that many calls.
idle() {
	rm -f idle
	eventually childless "$2"
	background snpp_calls -i "$1" "${@:3}" </dev/null >idle
	PATIENCE=120 eventually test -s idle
	# shellcheck disable=SC2046 # a list of numbers
	memory_of $(family "$2")
	kill "$PID"
}

our_memory() {
	idle "$snppd_port" "$snppd_server" 1 "${conversation[@]:0:3}" | cut -d' ' -f1
}

our_memory_with_helper() {
	idle "$PORT" "$PID" 1 "${conversation[@]:0:3}" | cut -d' ' -f1
}

their_memory() {
	idle "$hfaxd_port" "$hfaxd_server" 1 'LOGI root' | cut -d' ' -f1
}

# pages count command: SENDs of 100 recipients, each after that command.
pages() {
	awk -v count="$1" -v command="$2" 'BEGIN { for (i = 1; i <= count; i++)
		print "PAGE p" i (i % 100 ? "" : "\nMESS text\n" command "\nSEND") }'
}

accept_held() {
	rm -rf "held$1"
	pages "$1" 'LEVE 7' >input
	costed snppd -q "held$1" <input 2>/dev/null
	expect 'pages held' "$(spooled "held$1")" "$1"
}

find_due() {
	printf 'PAGE a\nMESS due\nSEND\n' | snppd -q "held$1" >/dev/null 2>&1
	costed snppq -q "held$1" run -1 cat 2>/dev/null
	expect 'the page delivered' "$(<output)" due
}

deliver() {
	pages "$1" 'LEVE 1' | snppd -q due >/dev/null 2>&1
	costed snppq -q due run -1 cat 2>/dev/null
	expect 'pages delivered' "$(wc -l <output)" "$1"
}

accept_10000() { accept_held 10000; }
accept_100000() { accept_held 100000; }
find_10000() { find_due 10000; }
find_100000() { find_due 100000; }
deliver_200() { deliver 200; }
deliver_2000() { deliver 2000; }

ulimit -n 4096
mkdir spool
serve "$(command -v snppd)" -q spool -t 600
snppd_port=$PORT snppd_server=$PID
serve "$(command -v nothing)"
floor_port=$PORT
touch least
serve "$(command -v snpp_least)"
least_port=$PORT

title='snppd: connect, PAGE, MESS, SEND to a synced spool, QUIT'
if ((EUID == 0)); then
	start_hfaxd
	measure ours floor least theirs
	ratio "$title" calls/s 10 ours hfaxd theirs
else
	echo 'hfaxd is left out: it runs only as root.'
	measure ours floor least
fi
ratio "$title" calls/s 0.75 ours 'a do-nothing program' floor
summary .figures.least | awk '{
	printf "  %-22s %9.5g calls/s (%.5g to %.5g)\n", "replies and sync alone", $1, $2, $3 }'

measure our_memory
figure 'snppd: resident memory a connection, after a SEND' KB our_memory 300
((EUID != 0)) || printf '  %-22s %9d KB\n' hfaxd "$(their_memory)"

serve "$(command -v snppd)" -q spool -t 600 true
measure our_memory_with_helper
figure 'the same with a delivery program: two processes, shared pages counted twice' \
	KB our_memory_with_helper 300

report='1,000 idle connections to snppd %s\n  resident %d KB, proportional %d KB\n'
# shellcheck disable=SC2046,SC2059 # two numbers, for our own format
printf "$report" 'that only queues' $(idle "$snppd_port" "$snppd_server" 1000)
# shellcheck disable=SC2046,SC2059
printf "$report" 'with a delivery program' $(idle "$PORT" "$PID" 1000)

scaling 'snppd: holding 10,000 pages' accept_10000 accept_100000
scaling 'snppq run -1: one page due among 10,000 held' find_10000 find_100000
scaling 'snppq run -1: delivering 200 pages' deliver_200 deliver_2000
