#!/usr/bin/env bats
# The definitions in etc/, installed from the .deb, under the real supervisors.

load ../lib/common
load ../lib/machine

setup_file() {
	build_package
}

setup() {
	common_setup
	new_machine
	configure_machine
}

start_syslog() {
	start_on_machine syslog.log socat -u UNIX-RECV:/dev/log,mode=666 -
	eventually on_machine test -S /dev/log
}

# Each server answers in its protocol, and says nothing else.
all_three_serve() {
	start_router
	for port in 444 1856 2323; do
		eventually listening_on_machine "$port"
	done
	run -0 on_machine socat -t 30 - TCP:127.0.0.1:444 \
		<<<$'PAGE alice\nMESS Link down\nSEND\nQUIT'
	assert_equal "$(cut -c 1-4 <<<"$output" | xargs)" '220 250 250 250 221'
	assert_equal "$(on_machine cat /srv/pages)" 'Link down'

	run -0 on_machine socat -t 30 - TCP:127.0.0.1:1856 \
		<<<$'LOGIN noc password\nAUTH sesame\nEXIT'
	assert_equal "$(cut -c 1-4 <<<"$output" | xargs)" 'CHAL 910 990'

	run -0 on_machine nvtgw -w '> $' 127.0.0.1 2323 <<<'show version'
	assert_output --partial 'Toy router on Linux'
	refute_output --partial 'nvtgw:'
}

@test "s6 runs each service as its own account, on loopback, limited and logged" {
	on_machine sed -i s/^poll_seconds=60/poll_seconds=1/ /etc/nocutils/s6/conf
	start_s6
	follow nocutils-services.7 s6
	on_machine s6-svlink /run/service /etc/nocutils/s6/nvtgw
	all_three_serve

	for pair in snppd:nocpage snppq:nocpage opstatd:nocauth \
		opstat-poll:nocstat nvtgw:nocgate snppd/log:noclog; do
		pid=$(on_machine s6-svstat -p "/run/service/${pair%:*}")
		assert_equal "$(on_machine ps -o user= "$pid")" "${pair#*:}"
		run -0 on_machine grep 'address space' "/proc/$pid/limits"
		assert_output --partial 256000000
	done
	run -1 grep -v ' 127\.0\.0\.1:' < <(on_machine ss -Htln)
	eventually on_machine grep 'snppd: .*alice.* peer=127.0.0.1' /var/log/nocutils/snppd/current

	# One account reads what another stored.
	eventually on_machine opstat -s 127.0.0.1 -u noc -p password get local '*' lo ifInOctets
	on_machine snpp -s 127.0.0.1 -H 2s alice Held
	eventually on_machine grep Held /srv/pages
}

@test "the two link services open a bridge, and again after the call drops" {
	start_s6
	echo s3cret | follow nocutils-services.7 link-users
	on_machine sh -c 'umask 77; echo s3cret >/etc/nocutils/link-secret'
	on_machine s6-svlink /run/service /etc/nocutils/s6/link-answer
	on_machine s6-svlink /run/service /etc/nocutils/s6/link-call
	opened() {
		[[ $(on_machine bncpctl show | cut -f 3 | xargs) == 'opened opened' ]] &&
			(($(on_machine grep -c bcp-up /var/log/nocutils/link-answer/current) == $1))
	}
	eventually opened 1
	run -0 on_machine ps -o user= -C ppplink
	assert_line noclink
	on_machine s6-svc -k /run/service/link-call
	eventually opened 2
}

@test "under inetd the logs go to syslog, and never to the client" {
	start_syslog
	start_on_machine inetd.log inetd -i /usr/share/nocutils/inetd/inetd.conf
	all_three_serve
	eventually grep 'snppd\[.*alice' syslog.log
	eventually grep 'opstatd\[.*noc' syslog.log
}

@test "under xinetd too" {
	start_syslog
	start_on_machine xinetd.log xinetd -dontfork -f /usr/share/nocutils/inetd/xinetd.conf
	all_three_serve
	eventually grep 'snppd\[.*alice' syslog.log
}

@test "systemd-analyze finds no fault in the units" {
	follow nocutils-services.7 systemd
	run -0 on_machine sh -c 'cd /usr/share/nocutils/systemd &&
		systemd-analyze verify --man=no --recursive-errors=no ./*'
	refute_output
}

tls_carries_a_page() {
	eventually listening_on_machine 4440
	on_machine sh -c 'echo 127.0.0.1 pager.example.net >>/etc/hosts'
	recipe nocutils-services.7 tls-client >client.sh
	start_on_machine client.log sh client.sh
	eventually listening_on_machine 444
	on_machine snpp -s 127.0.0.1 alice In confidence
	assert_equal "$(on_machine cat /srv/pages)" 'In confidence'
	run ! on_machine snpp -t 2 -s 127.0.0.1:4440 alice In the clear
}

@test "socat puts TLS in front" {
	follow nocutils-services.7 tls-key
	recipe nocutils-services.7 tls-socat >server.sh
	start_on_machine server.log sh server.sh
	tls_carries_a_page
}

@test "stunnel puts TLS in front" {
	follow nocutils-services.7 tls-key
	recipe nocutils-services.7 tls-stunnel >stunnel.conf
	start_on_machine server.log stunnel4 stunnel.conf
	tls_carries_a_page
}

@test "from the .deb, with no checkout, the five jobs run" {
	run -0 on_machine /usr/share/nocutils/demo/demo
	assert_output --partial '3 received'
	on_machine dpkg --purge nocutils
	run -1 on_machine test -e /usr/bin/snppd
}
