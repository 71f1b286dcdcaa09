# shellcheck shell=bash
# What every bats file loads. A test starts in an empty directory of its own.
# A file with its own setup or teardown calls the common one from it.

bats_require_minimum_version 1.8.0
BATS_LIB_PATH=${BATS_LIB_PATH:-}:/usr/lib/bats
bats_load_library bats-support
bats_load_library bats-assert
# shellcheck source=processes.bash
source "$(dirname "${BASH_SOURCE[0]}")/processes.bash"
export DATA=$ROOT/t/data

common_setup() {
	SCRATCH=$BATS_TEST_TMPDIR
	cd "$SCRATCH" || return
}

common_teardown() {
	clean_up
	[[ ${BATS_TEST_COMPLETED-} ]] || tail -vn 20 "$SCRATCH"/*.log 2>/dev/null || :
	# A server's fault may come after its last reply.
	! grep -sE 'ERROR: AddressSanitizer|runtime error: ' "$SCRATCH"/*.log
}

setup() {
	common_setup
}

teardown() {
	common_teardown
}

need_root() {
	((EUID == 0)) || skip 'needs root'
}

need_tap() {
	if ((EUID != 0)) || ! unshare -n ip tuntap add mode tap 2>/dev/null; then
		skip 'needs the privilege to make a network namespace and a TAP device'
	fi
}

# capped program ...: run it within 64 MB. Sanitizers reserve far more.
capped() {
	if [[ ${SANITIZED-} ]]; then "$@"; else prlimit --as=64000000 "$@"; fi
}

# each_fault prepare check program ...
#
# Runs the program once for each write, sync, rename, link and removal that it
# makes, with that one call failing, and once more killed there. `prepare` is
# called before each run, and `check` after it with the exit status. The
# program reads the file `input` if there is one, and writes to `output`.
# Writes to stdout and stderr count too, so a check must allow for a lost reply.
each_fault() {
	local prepare=$1 check=$2 count call n fault status runs=0
	local calls='/^(p?write|f(data)?sync|rename|link|unlink|mkdir|ftruncate|fallocate)'
	shift 2
	"$prepare"
	touch input
	strace -qq -o .calls -e "trace=$calls" "$@" <input >output 2>errors || :
	while read -r count call; do
		for ((n = 1; n <= count; n++)); do
			for fault in error=ENOSPC signal=KILL; do
				echo "$fault at $call number $n" >fault.log
				"$prepare"
				status=0
				strace -qq -o /dev/null -e "trace=$call" \
					-e "inject=$call:$fault:when=$n" \
					"$@" <input >output 2>errors || status=$?
				"$check" "$status" </dev/null
				runs=$((runs + 1))
			done
		done
	done < <(grep -oE '^[a-z0-9]+' .calls | sort | uniq -c)
	((runs > 0)) || fail 'the program made no call to fail'
}

# as_saved file: write it again as editors save it, and print the copies' names.
as_saved() {
	local base=$SCRATCH/${1##*/}
	{ printf '\xef\xbb\xbf' && cat "$1"; } >"$base.bom"
	sed 's/$/\r/' "$1" >"$base.crlf"
	iconv -f UTF-8 -t UTF-16 "$base.crlf" >"$base.utf16"
	iconv -f UTF-8 -t UTF-16BE "$1" >"$base.utf16be"
	iconv -f UTF-8 -t WINDOWS-1252 "$1" >"$base.cp1252"
	sed 's/.*/\n & \t/' "$1" >"$base.spaced"
	printf %s "$(<"$1")" >"$base.unended"
	printf '%s\n' "$base".{bom,crlf,utf16,utf16be,cp1252,spaced,unended}
}
