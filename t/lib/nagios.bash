# shellcheck shell=bash

# The lines that keep Nagios quick, and within the working directory, where
# objects.cfg is.
nagios_settings() {
	local name
	cat <<-EOF
		cfg_file=objects.cfg
		nagios_user=$(id -un)
		nagios_group=$(id -gn)
		interval_length=1
		use_syslog=0
		check_external_commands=0
		retain_state_information=0
	EOF
	printf "%s=$PWD\n" temp_path check_result_path log_archive_path
	for name in {log,lock,temp,status,object_cache}_file query_socket; do
		echo "$name=$PWD/$name"
	done
}
