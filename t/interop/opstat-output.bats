#!/usr/bin/env bats
# What opstat and opstat-plot write, read by Prometheus and librsvg.
# shellcheck disable=SC2154 # $unpacked

load ../lib/common

setup() {
	common_setup
	for variable in ifInOctets ifOutOctets; do
		opstat-put -q -d store -n net -r r1 -i 'Gi0/1 "up\link"' -v $variable -g 300 \
			<<<$'1793491500,300\n1793491800,600'
	done
}

@test "promtool finds no fault in any command's OpenMetrics" {
	for command in list get report; do
		opstat -d store -f openmetrics $command net >exposed
		run -0 "${unpacked[@]}" promtool check metrics <exposed
		refute_output
	done
}

@test "promtool stores the samples, and gives them back" {
	opstat -d store get -f openmetrics net >metrics
	run -0 "${unpacked[@]}" promtool tsdb create-blocks-from openmetrics metrics data
	mkdir data/wal
	run -0 "${unpacked[@]}" promtool tsdb dump data
	assert_line --regexp '"opstat_rate".*up.*"ifOutOctets"} 16 1793491800000$'
	assert_equal "${#lines[@]}" 12
}

@test "librsvg renders the chart" {
	opstat -d store get net | opstat-plot >chart.svg
	run -0 "${unpacked[@]}" rsvg-convert -o chart.png chart.svg
	refute_output
	assert [ -s chart.png ]
}
