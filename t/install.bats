#!/usr/bin/env bats
# bats file_tags=static
# make install, and what it installs besides the programs.

load lib/common

make_target() {
	make -s -o all -C "$ROOT" B="$BUILD" DESTDIR="$PWD/stage" PREFIX=/opt/noc "$1"
}

@test "install honours DESTDIR and PREFIX, and uninstall takes only its own" {
	make_target install
	assert_equal "$(ls stage)/$(ls stage/opt)" opt/noc
	cd stage/opt/noc
	assert [ -x bin/snppd ]
	assert [ -x share/nocutils/s6/snppd/run ]
	assert [ -f share/man/man7/nocutils.7 ]
	assert grep -q ExecStart=/opt/noc/bin/snppd share/nocutils/systemd/snppd@.service
	run -1 grep -rE '/usr/share/nocutils|/usr/bin/(snpp|opstat|bncpctl|nvt|eap|ppplink)' share
	touch bin/theirs
	cd "$SCRATCH"
	make_target uninstall
	assert_equal "$(find stage -type f)" stage/opt/noc/bin/theirs
}

# completes word ...: print what bash offers for the last word.
completes() {
	bash -c 'source "$ROOT/etc/bash/completion"
		complete -p "$1" >/dev/null &&
			_nocutils "$1" "${*: -1}" "${*: -2:1}" && echo "${COMPREPLY[*]}"' _ "$@"
}

@test "bash completes options, commands and values" {
	for name in "$BUILD"/bin/*; do
		assert_equal "$(completes "${name##*/}" --h)" --help
	done
	assert_equal "$(completes opstatd -)" '--help --version -d -u -t'
	assert_equal "$(completes snppq -q spool r)" 'retry reply run'
	assert_equal "$(completes bncpctl '')" 'show walk get set open close forget pass'
	assert_equal "$(completes opstat -d stats re)" report
	assert_equal "$(completes nvtconv -T cp)" 'cp037 cp1047'
	assert_equal "$(completes snppq -q r)" ''
}
