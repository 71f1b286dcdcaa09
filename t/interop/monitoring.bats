#!/usr/bin/env bats
# The example notification commands, run by the real Nagios and Icinga 2.
# shellcheck disable=SC2016,SC2154 # hostile text; $unpacked

load ../lib/common
load ../lib/nagios

SAID="it's \$(touch hacked) full"

setup() {
	common_setup
	serve snppd sh -c 'echo "$SNPP_PAGER $SNPP_CALLERID $(cat)" >>pages'
	export SNPP_SERVER=127.0.0.1:$PORT
	cat >check <<-'EOF'
		#!/bin/sh
		echo "it's \$(touch hacked) full"
		exit 2
	EOF
	chmod +x check
}

@test "Nagios pages for a host and a service" {
	cat >main.cfg <<-EOF
		cfg_file=$ROOT/etc/examples/nagios.cfg
		enable_environment_macros=1
		$(nagios_settings)
	EOF
	watched='max_check_attempts 1
		check_interval 1
		contacts ann'
	cat >objects.cfg <<-EOF
		define command {
			command_name check
			command_line $PWD/check
		}
		define contact {
			contact_name ann
			pager 5551212
			host_notification_options d
			service_notification_options c
			host_notification_commands notify-host-by-snpp
			service_notification_commands notify-service-by-snpp
		}
		define host {
			host_name core
			check_command check
			$watched
		}
		define host {
			host_name files
			$watched
		}
		define service {
			host_name files
			service_description disk
			check_command check
			$watched
		}
	EOF
	run -0 "${unpacked[@]}" nagios4 -v main.cfg
	background "${unpacked[@]}" "$UNPACKED/usr/sbin/nagios4" "$PWD/main.cfg" >nagios.log 2>&1
	eventually grep -Fx "5551212 nagios PROBLEM: core is DOWN: $SAID" pages
	eventually grep -Fx "5551212 nagios PROBLEM: disk on files is CRITICAL: $SAID" pages
}

@test "Icinga pages for a host and a service" {
	cat >main.conf <<-EOF
		include "$ROOT/etc/examples/icinga2.conf"
		object CheckerComponent "checker" {}
		object NotificationComponent "notification" {}
		object CheckCommand "check" { command = ["$PWD/check"] }
		object CheckCommand "fine" { command = ["true"] }
		object User "ann" { pager = "5551212" }
		template Host "watched" default { max_check_attempts = 1; check_interval = 1 }
		object Host "core" { check_command = "check" }
		object Host "files" { check_command = "fine" }
		object Service "disk" {
			host_name = "files"; check_command = "check"
			max_check_attempts = 1; check_interval = 1
		}
		template Notification "paged" default {
			users = ["ann"]; vars.snpp_server = "$SNPP_SERVER"
		}
		apply Notification "page" to Host { command = "snpp-host"; assign where true }
		apply Notification "page" to Service { command = "snpp-service"; assign where true }
	EOF
	icinga=("$UNPACKED"/usr/lib/*/icinga2/sbin/icinga2 daemon -c main.conf
		"-DRunAsUser=$(id -un)" "-DRunAsGroup=$(id -gn)" -DNodeName=test
		-D{Data,Log,Cache,Spool,InitRun,Config,Zones}"Dir=$PWD")
	run -0 "${unpacked[@]}" "${icinga[@]}" --validate
	background "${unpacked[@]}" "${icinga[@]}" >icinga.log 2>&1
	PATIENCE=90 eventually grep -Fx "5551212 icinga PROBLEM: core is DOWN: $SAID" pages
	eventually grep -Fx "5551212 icinga PROBLEM: disk on files is CRITICAL: $SAID" pages
}
