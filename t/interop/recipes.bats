#!/usr/bin/env bats
# The recipes of nocutils(7), taken from the page and run as they stand.

load ../lib/common
load ../lib/machine
load ../lib/nagios

setup_file() {
	build_package
}

setup() {
	common_setup
	new_machine
	follow nocutils-services.7 setup
}

@test "Nagios pages whoever is on call" {
	recipe nocutils.7 oncall-pagers | on_machine tee -a /etc/nocutils/pagers
	run -0 follow nocutils.7 oncall-check
	assert_line --regexp '^oncall.*bob@example.net'

	printf '#!/bin/sh\ncat >>/var/tmp/mail\n' >sendmail
	on_machine install sendmail /usr/sbin
	start_s6
	follow nocutils-services.7 s6
	eventually listening_on_machine 444

	{ recipe nocutils.7 nagios-main && nagios_settings; } >main.cfg
	recipe nocutils.7 nagios-contact >objects.cfg
	cat >>objects.cfg <<-EOF
		define command {
			command_name fail
			command_line /bin/sh -c 'echo no route && exit 2'
		}
		define host {
			host_name gw1
			check_command fail
			max_check_attempts 1
			check_interval 1
			contacts oncall
		}
		define service {
			host_name gw1
			service_description wanted by Nagios
			check_command fail
			max_check_attempts 1
			active_checks_enabled 0
		}
	EOF
	start_on_machine nagios.log /mnt/unpacked/usr/sbin/nagios4 "$PWD/main.cfg"
	eventually on_machine grep -x 'PROBLEM: gw1 is DOWN: no route' /var/tmp/mail
	on_machine grep -Ex 'To: (alice|bob)@example.net' /var/tmp/mail

	queue=(on_machine snppq -q /var/lib/nocutils/spool)
	"${queue[@]}" reply "$("${queue[@]}" list | cut -f 1)"
}

@test "a month is billed at its 95th percentile" {
	# Each five minutes carries 1 kbit/s more than the last; out, half of that.
	# The top 5 percent of 8640 is 432.
	seq 8640 | awk '{ printf "%d,%d,%d\n",
		1793491200 + $1 * 300, $1 * 37500, $1 * 18750 }' >november.csv
	follow nocutils.7 bill-import
	run -0 follow nocutils.7 bill
	assert_output '8.208 Mbit/s, 100% measured'
	xmllint --noout november.svg
}

@test "a router's configuration is backed up, and a failure keeps the last" {
	cat >router <<-'EOF'
		#!/bin/bash
		printf 'Username: ' && read -r name
		stty -echo && printf 'Password: ' && read -r password && stty echo
		[[ $name:$password == backup:s3cret ]] || exit
		while printf '\ngw1#' && read -r _; do
			seq -f 'interface Gi0/%g' 20
			printf ' --More-- ' && read -rsn 1 && printf '\r          \r'
			echo end
		done
	EOF
	chmod +x router
	start_router "$PWD/router"
	on_machine sh -c 'echo 127.0.0.1 gw1 >>/etc/hosts'
	(umask 77 && echo s3cret >gw1.password)
	follow nocutils.7 backup
	assert_equal "$(grep -cx 'interface Gi0/[0-9]*' gw1.conf)" 20
	grep -x end gw1.conf
	run -1 grep -e s3cret -e More gw1.conf

	cp gw1.conf good
	echo guess >gw1.password
	run -1 follow nocutils.7 backup
	cmp good gw1.conf
}

# Two namespaces joined by a wire, each with a LAN of its own.
two_sites() {
	on_machine sh -e <<-'EOF'
		ip netns add office
		ip netns add branch
		ip link add wan netns office type veth peer wan netns branch
		for site in office:1 branch:2; do
			ip -n "${site%:*}" -batch - <<-END
				address add 198.51.100.${site#*:}/24 dev wan
				link set wan up
				link add br0 up type bridge
				address add 192.0.2.${site#*:}/24 dev br0
			END
		done
	EOF
}

start_sshd() {
	ssh-keygen -qt ed25519 -N '' -f host_key
	ssh-keygen -qt ed25519 -N '' -f branch_key
	recipe nocutils.7 ssh-key | sed "s|ssh-ed25519 .*|$(<branch_key.pub)|" >keys
	on_machine sh -ec 'id sshd || useradd -r sshd; mkdir /run/sshd'
	on_machine tee /etc/ssh/ssh_config <<-EOF
		HostName 198.51.100.1
		IdentityFile $PWD/branch_key
		UserKnownHostsFile $PWD/known_hosts
		StrictHostKeyChecking accept-new
	EOF
	start_on_machine sshd.log ip netns exec office /mnt/unpacked/usr/sbin/sshd \
		-De -f /dev/null -h "$PWD/host_key" -o StrictModes=no \
		-o "AuthorizedKeysFile=$PWD/keys"
	eventually grep listening sshd.log
}

@test "two LANs are bridged over ssh, with a one-time password" {
	two_sites
	start_sshd
	echo 'a long pass phrase' | follow nocutils.7 ssh-user
	recipe nocutils.7 ssh-answer | on_machine tee /etc/nocutils/answer
	recipe nocutils.7 ssh-call >call.sh

	mkfifo keyboard
	background "${inside[@]}" ip netns exec branch \
		script -qfc 'sh call.sh' /dev/null <>keyboard >call.log
	eventually grep 'otp-sha1 499' call.log
	echo 'a long pass phrase' >keyboard
	eventually on_machine ip netns exec branch ping -c 1 -W 1 192.0.2.1
	run -0 on_machine bncpctl show
	assert_line --regexp $'^branch\t.*opened\talice'
}
