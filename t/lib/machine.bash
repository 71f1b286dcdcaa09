# shellcheck shell=bash
# A throw-away copy of this machine with our .deb installed and no checkout:
# its own processes, a network of loopback only, and /etc, /usr and /var
# overlaid. The test's directory is shared, and is its working directory.

# shellcheck source=recipe.bash
source "$ROOT/t/lib/recipe.bash"

# Call it from setup_file.
build_package() {
	((EUID == 0)) || return 0
	local package
	{
		flock 9
		package=$(make -s -o all -C "$ROOT" B="$BUILD" deb | tail -n 1)
		cp "$package" "$BATS_FILE_TMPDIR/nocutils.deb"
	} 9<"$BUILD/flags"
}

new_machine() {
	need_tap
	cp "$BATS_FILE_TMPDIR/nocutils.deb" .
	background unshare --mount --net --pid --fork --kill-child \
		"$ROOT/t/lib/machine-init" </dev/null >machine.log 2>&1
	eventually test -e booted
	MACHINE=$(pgrep -P "$PID")
	inside=(nsenter -t "$MACHINE" -m -n -p --wdns="$SCRATCH" env
		PATH=/usr/sbin:/usr/bin:/sbin:/bin:/mnt/unpacked/usr/sbin:/mnt/unpacked/usr/bin:/mnt/unpacked/bin
		"LD_LIBRARY_PATH=${libraries//$UNPACKED//mnt/unpacked}/lib")
	on_machine dpkg -i nocutils.deb >dpkg.out
}

on_machine() {
	"${inside[@]}" "$@"
}

# start_on_machine log program ...
start_on_machine() {
	background "${inside[@]}" "${@:2}" </dev/null >"$1" 2>&1
}

listening_on_machine() {
	[[ $(on_machine ss -Htln "sport = $1") ]]
}

# follow page name: run that recipe on the machine, stopping at any failure.
follow() {
	recipe "$1" "$2" >"$2.sh"
	on_machine bash -e -o pipefail "$2.sh" 3>&- 4>&-
}

# Sets up the accounts, the pager alice, whose pages land in /srv/pages, and the
# statistics user noc.
configure_machine() {
	follow nocutils-services.7 setup
	on_machine sh -e <<-'EOF'
		install -o nocpage /dev/null /srv/pages
		echo 'route file tee -a /srv/pages' >>/etc/nocutils/pagers
		echo 'pager alice route=file' >>/etc/nocutils/pagers
		echo sesame >password
		nocpasswd -u /var/lib/nocutils/users add noc password '*' <password
	EOF
}

# A Telnet server with the demo's toy console, on port 23.
start_router() {
	start_on_machine router.log tcpserver -HRDl0 127.0.0.1 23 \
		busybox telnetd -i -f /dev/null -l "${1:-/usr/share/nocutils/demo/console}"
	eventually listening_on_machine 23
}

start_s6() {
	on_machine mkdir /run/service
	start_on_machine svscan.log s6-svscan /run/service
	eventually on_machine s6-svscanctl -a /run/service
}
