# shellcheck shell=bash disable=SC2154
# nvtconv against dd, and nvtgw receiving against telnet and socat.

# text megabytes: lines of several lengths, in characters that dd codes as we do.
text() {
	local line='interface GigabitEthernet0/1, description uplink to the core (100 km)'
	local lines
	lines=$(for ((n = 5; n < 70; n += 7)); do echo "${line:0:n}"; done)
	head -c "$(($1 * 1000000))" < <(yes "$lines")
}

same() {
	expect "$1" "$(cksum <output)" "$2"
}

text 200 >ascii
dd if=ascii conv=ebcdic bs=64k status=none >theirs
# dd's newline is 25, and ours is 15.
tr '\045' '\025' <theirs >ebcdic
expect 'the EBCDIC' "$(nvtconv -e ascii | cksum)" "$(cksum <ebcdic)"
expect 'the ASCII' "$(nvtconv -a theirs | cksum)" "$(cksum <ascii)"
expect "dd's ASCII" "$(dd if=theirs conv=ascii bs=64k status=none | cksum)" "$(cksum <ascii)"
rm ebcdic

# The output was checked above: storing it would be most of the time.
encode() { stopwatch /dev/null nvtconv -e ascii; }
dd_encode() { stopwatch /dev/null dd if=ascii conv=ebcdic bs=64k status=none; }
decode() { stopwatch /dev/null nvtconv -a theirs; }
dd_decode() { stopwatch /dev/null dd if=theirs conv=ascii bs=64k status=none; }
measure encode dd_encode decode dd_decode
ratio 'nvtconv, 200 MB to EBCDIC' ms 2 encode 'dd conv=ebcdic' dd_encode
ratio 'nvtconv, 200 MB from EBCDIC' ms 2 decode 'dd conv=ascii' dd_decode
rm theirs

mkfifo converted
convert() {
	wc -c <converted >length &
	for _ in $(seq "$1"); do cat ascii; done |
		costed sh -c 'exec nvtconv -e >converted'
	wait "$!"
	expect 'the length' "$(<length)" "$(($1 * 200000000))"
}
convert_usual() { convert 1; }
convert_tenfold() { convert 10; }
scaling 'nvtconv, 200 MB in a pipe' convert_usual convert_tenfold
rm ascii

# Whole lines, which are about 50 MB once they end in CR LF.
text 49 | sed '$d' >lines
sed 's/$/\r/' lines >wire
lines_sum=$(cksum <lines) wire_sum=$(cksum <wire)
serve cat wire
# telnet stops when its input does.
mkfifo idle

ours() {
	elapsed nvtgw 127.0.0.1 "$PORT" <>idle
	same "nvtgw's text" "$lines_sum"
}
telnet() {
	elapsed "${unpacked[@]}" inetutils-telnet 127.0.0.1 "$PORT" <>idle 2>/dev/null
	expect "telnet's text" "$(sed 1,3d output | tr -d '\r' | cksum)" "$lines_sum"
}
floor() {
	elapsed socat -u -b 131072 "TCP:127.0.0.1:$PORT" -
	same "socat's text" "$wire_sum"
}
measure ours telnet floor
ratio 'nvtgw, receiving 50 MB' ms 1.5 ours 'inetutils telnet' telnet
ratio 'nvtgw, receiving 50 MB' ms 0.8 ours 'socat, 128 KB reads' floor

receive() {
	costed nvtgw 127.0.0.1 "$1" <>idle
	expect 'the length' "$(wc -c <output)" "$(($2 * $(wc -c <lines)))"
}
usual_port=$PORT
serve cat wire wire wire wire wire wire wire wire wire wire
receive_usual() { receive "$usual_port" 1; }
receive_tenfold() { receive "$PORT" 10; }
scaling 'nvtgw, receiving 50 MB' receive_usual receive_tenfold
