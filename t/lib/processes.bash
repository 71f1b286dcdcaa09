# shellcheck shell=bash
# Starting things and cleaning up after them, for tests and benchmarks.
# The caller sets $SCRATCH to an empty directory, and ends with clean_up.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$(cd "$ROOT" && realpath -m "${BUILD:-build}")
UNPACKED=$ROOT/build/root
PATH=$BUILD/bin:$BUILD/t/tools:$BUILD/t/bench:$PATH:/usr/sbin:/sbin
export ROOT BUILD UNPACKED PATH TZ=UTC LC_ALL=C.UTF-8

# "${unpacked[@]}" command ...: run a program from a package under build/root.
libraries=$(printf '%s:' "$UNPACKED"/{usr/,}lib/*-linux-* "$UNPACKED"/usr/lib)
# shellcheck disable=SC2034
unpacked=(env "LD_LIBRARY_PATH=${libraries%:}"
	"PATH=$UNPACKED/usr/sbin:$UNPACKED/usr/bin:$UNPACKED/sbin:$UNPACKED/bin:$PATH")

# background program ...: start it in a process group that clean_up ends.
# It keeps the caller's stdin. Sets $PID.
background() {
	setsid "$@" <&0 3>&- 4>&- &
	PID=$!
	echo "$PID" >>"$SCRATCH/.groups"
}

# eventually command ...: repeat it until it succeeds, for $PATIENCE seconds.
eventually() {
	local deadline=$((SECONDS + ${PATIENCE:-30}))
	until "$@" >/dev/null 2>&1; do
		if ((SECONDS > deadline)); then
			echo "never came true: $*" >&2
			"$@"
			return
		fi
		sleep 0.05
	done
}

# serve program ...: run it for each caller on a free loopback port.
# Sets $PORT and $PID. The log is $SCRATCH/server.log.
serve() {
	local ready server=(tcpserver -HRDl0)
	! command -v s6-tcpserver >/dev/null || server=(s6-tcpserver)
	ready=$(mktemp -p "$SCRATCH" .port.XXXXXX)
	background "${server[@]}" -1 -c 1100 -b 1100 127.0.0.1 0 "$@" \
		</dev/null >"$ready" 2>>"$SCRATCH/server.log"
	eventually test -s "$ready"
	# shellcheck disable=SC2034
	PORT=$(<"$ready")
}

# Prints a loopback port that was free, for a server that cannot pick its own.
free_port() {
	local port
	# Below the kernel's own range, which other tests draw from.
	while port=$((10000 + SRANDOM % 20000)); [[ $(ss -Htuan "sport = $port") ]]; do
		continue
	done
	echo "$port"
}

# listening port: does a TCP or UDP server have it?
listening() {
	[[ $(ss -Htuln "sport = $1") ]]
}

# new_namespace variable: make a network namespace, and store its name there.
new_namespace() {
	printf -v "$1" 'noc%s' "$SRANDOM"
	ip netns add "${!1}" || return
	echo "${!1}" >>"$SCRATCH/.namespaces"
	ip -n "${!1}" link set lo up
}

clean_up() {
	local name
	touch "$SCRATCH"/.{groups,namespaces}
	while read -r name; do
		kill -KILL -- "-$name" "$name" || :
		wait "$name" || :
	done <"$SCRATCH/.groups" 2>/dev/null
	while read -r name; do
		ip netns pids "$name" | xargs -r kill -KILL 2>/dev/null || :
		ip netns delete "$name"
	done <"$SCRATCH/.namespaces"
	rm "$SCRATCH"/.{groups,namespaces}
}
