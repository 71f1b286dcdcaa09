# shellcheck shell=bash
# An EAP-MD5 login under the super-server, and importing the users for it.

for count in 10 100000 1000000; do
	seq "$count" | sed 's/.*/user& * secret& */' >"secrets$count"
done
nocpasswd -u few import secrets10 >/dev/null
nocpasswd -u many import secrets100000 >/dev/null

serve nothing
floor_server=127.0.0.1:$PORT
serve eapauth -u few
few_server=127.0.0.1:$PORT
serve eapauth -u many
many_server=127.0.0.1:$PORT

# eap_login fails unless every call ends in Success.
floor() { eap_login "$floor_server"; }
few() { eap_login -u 10 "$few_server"; }
many() { eap_login -u 100000 "$many_server"; }

measure floor few many
ratio 'EAP-MD5 login, 10 users' calls/s 0.7 few 'do-nothing program' floor
ratio 'EAP-MD5 login, 100,000 users' calls/s 0.7 many 'do-nothing program' floor

import() {
	rm -rf "users$1"
	costed nocpasswd -u "users$1" import "secrets$1"
	expect 'the summary' "$(<output)" "$1 added, 0 updated, 0 skipped"
}
import_usual() { import 100000; }
import_tenfold() { import 1000000; }
scaling 'Import of 100,000 users' import_usual import_tenfold

log_in() {
	rm -f back
	mkfifo back
	echo "secret$1" >secret
	# shellcheck disable=SC2094 # a loop is meant
	elapsed sh -c "/usr/bin/time -a -o .memory -f %M eapauth -u users$1 <back |
		eappeer -m md5 -s secret user$1 >back" >>.time 2>>login.log
}
log_in_usual() { log_in 100000; }
log_in_tenfold() { log_in 1000000; }
scaling 'One login among 100,000 users' log_in_usual log_in_tenfold
