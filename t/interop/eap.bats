#!/usr/bin/env bats
# The EAP programs against others' peers, servers and calculators.

load ../lib/common
load ../lib/eap

INSIDE=() # the way into the servers' network namespace

# supplicant method name setting ...: run eapol_test against $SERVER.
supplicant() {
	printf '%s\n' 'network={' key_mgmt=IEEE8021X "eap=$1" "identity=\"$2\"" "${@:3}" '}' >supplicant.conf
	"${INSIDE[@]}" "${unpacked[@]}" eapol_test -n -t 30 -c supplicant.conf \
		-a 127.0.0.1 -p "${SERVER#*:}" -s "$(<radius.secret)"
}

accepted() {
	run -0 supplicant "$@"
	assert_line --partial CTRL-EVENT-EAP-SUCCESS
}

refused() {
	run ! supplicant "$@"
	assert_line --partial CTRL-EVENT-EAP-FAILURE
}

# tcllib hash count seed phrase
tcllib() {
	tclsh <<<"package require otp; puts [otp::otp-$1 -words -count $2 -seed $3 {$4}]"
}

isolate() {
	need_root
	new_namespace NAMESPACE
	INSIDE=(ip netns exec "$NAMESPACE")
	echo 'a shared secret' >radius.secret
}

# is_up port
is_up() {
	[[ $("${INSIDE[@]}" ss -Huln "sport = $1") ]]
}

# relay method name secret [option ...]: sets $output to the two exit statuses.
relay() {
	run -0 converse "${INSIDE[*]} eapradius -s radius.secret ${*:4} -S 127.0.0.1" \
		"eappeer -m $1 -s <(echo $3) $2"
}

start_hostapd() {
	openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem 2>/dev/null
	echo "127.0.0.1 $(<radius.secret)" >clients
	printf '%s\n' '"alice" MD5 "s3cret"' '"token" MD5,GTC "123456"' '"outer" PEAP' \
		'"inner" MSCHAPV2 "s3cret" [2]' >eap_users
	printf '%s\n' driver=none eap_server=1 eap_user_file=eap_users server_cert=cert.pem \
		private_key=key.pem radius_server_clients=clients radius_server_auth_port=1812 >hostapd.conf
	background "${INSIDE[@]}" "${unpacked[@]}" hostapd hostapd.conf >hostapd.log 2>&1
	eventually is_up 1812
}

start_freeradius() {
	cat >radiusd.conf <<-EOF
		libdir = $UNPACKED/usr/lib/freeradius
		client us {
			ipaddr = 127.0.0.1
			secret = "$(<radius.secret)"
			require_message_authenticator = yes
		}
		modules {
			pap {
			}
			eap {
				default_eap_type = md5
				md5 {
				}
				gtc {
					auth_type = pap
				}
			}
		}
		server test {
			listen {
				type = auth
				ipaddr = 127.0.0.1
				port = 1812
			}
			authorize {
				update control {
					&Cleartext-Password := "s3cret"
				}
				eap
			}
			authenticate {
				pap
				eap
			}
		}
	EOF
	background "${INSIDE[@]}" "${unpacked[@]}" "LD_LIBRARY_PATH=$UNPACKED/usr/lib/freeradius:$libraries" \
		freeradius -X -d "$PWD" -D "$UNPACKED/usr/share/freeradius" >freeradius.log 2>&1
	eventually is_up 1812
}

@test "eapol_test logs in at eapauth by MD5-Challenge" {
	enrol alice md5 s3cret
	adapter eapauth -u users -a 1 -t 60
	accepted MD5 alice 'password="s3cret"'
	refused MD5 alice 'password="wrong"'
	refused MD5 nobody 'password="s3cret"'
	refused GTC alice 'password="s3cret"'
	logged reason=nak
}

@test "eapol_test logs in by GTC with oathtool's codes, once each" {
	adapter eapauth -u users -a 1 -t 60
	for method in hotp totp; do
		key=$(nocpasswd -u users add $method $method </dev/null | grep -oE '[A-Z2-7]{32}')
		code=$(oathtool -b --$method "$key")
		accepted GTC $method "password=\"$code\""
		refused GTC $method "password=\"$code\""
	done
}

@test "eapol_test logs in by OTP with tcllib's words, once each, and is warned" {
	adapter eapauth -u users -a 1 -t 60
	for pair in skey:md4 otp-md5:md5 otp-sha1:sha1; do
		read -r _ count seed < <(nocpasswd -u users -n 12 add bob "${pair%:*}" <<<"$PHRASE" 2>/dev/null)
		words=$(tcllib "${pair#*:}" "$count" "$seed" "$PHRASE")
		accepted OTP bob "password=\"$words\""
		assert_output --partial 'running out'
		refused OTP bob "password=\"$words\""
	done
}

@test "nocotp agrees with tcllib" {
	RANDOM=1
	for hash in md4 md5 sha1; do
		for _ in {1..5}; do
			count=$((RANDOM % 300)) seed=seed$RANDOM secret="pass phrase $RANDOM"
			assert_equal "$(nocotp "otp-$hash" $count $seed <<<"$secret")" \
				"$(tcllib $hash $count $seed "$secret")"
		done
	done
}

@test "eappeer's token codes agree with oathtool" {
	echo "$KEY" >secret
	unhex "$(packet request 1 gtc 78)" "$(packet success 1)" >call
	for counter in 0 1 2; do
		assert_equal "$(eappeer -m hotp -s secret a <call | tail -c 6)" "$(oathtool -b -c $counter "$KEY")"
	done
	run -0 oathtool -b --totp -w 1 "$KEY"
	assert_line "$(eappeer -m totp -s secret a <call | tail -c 6)"
}

@test "hostapd judges eappeer through eapradius, as the second server too" {
	isolate
	start_hostapd
	relay md5 alice s3cret
	assert_output '0 0'
	relay md5 alice wrong
	assert_output '1 1'
	relay gtc token 123456 -S 127.0.0.1:1645
	assert_output '0 0'
	logged 'server-down server=127.0.0.1:1645'
}

@test "FreeRADIUS judges eappeer through eapradius" {
	isolate
	start_freeradius
	relay md5 alice s3cret -n nas1
	assert_output '0 0'
	logged 'NAS-Identifier = "nas1"'
	relay gtc alice s3cret
	assert_output '0 0'
	relay md5 alice wrong
	assert_output '1 1'
	echo wrong >radius.secret
	relay md5 alice s3cret -T 0.2
	assert_output '111 1'
}

@test "eapradius relays PEAP, in fragments, from eapol_test to hostapd" {
	isolate
	start_hostapd
	background "${INSIDE[@]}" radius_adapter -s radius.secret \
		eapradius -s radius.secret -S 127.0.0.1 -t 60 >port 2>adapter.log
	eventually test -s port
	SERVER=127.0.0.1:$(<port)
	accepted PEAP inner 'anonymous_identity="outer"' 'password="s3cret"'
	assert_output --regexp 'EAP-Message\) length=255'
	refused PEAP inner 'anonymous_identity="outer"' 'password="wrong"'
}
