# shellcheck shell=bash

# recipe page name: print the display that follows the comment `recipe: name`.
recipe() {
	sed -n "/^\.\\\\\" recipe: $2\$/,/^\.Ed/{/^\./!p}" "$ROOT/man/$1" |
		sed 's/\\&//g; s/\\e/\\/g' | grep ^
}
