<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE rrd SYSTEM "rrdtool.dtd">
<rrd>
	<version>0003</version>
	<step>300</step> <!-- Seconds -->
	<lastupdate>1797837411</lastupdate>
	<ds><name> octets </name><type> COUNTER </type><max>Infinity</max></ds>
	<ds><name> heat </name><type> GAUGE </type><min/></ds>
	<rra>
		<cf>AVERAGE</cf><pdp_per_row>1</pdp_per_row>
		<cdp_prep><ds><value>NaN</value></ds></cdp_prep>
		<database>
			<!-- 2026-12-21 07:10:00 UTC / 1797837000 --> <row><v>1.2500000000e+03</v><v>NaN</v></row>
			<!-- 2026-12-21 07:15:00 UTC / 1797837300 --> <row><v>3.3333333333e-03</v><v>2.1500000000e+01</v></row>
		</database>
	</rra>
	<rra><cf>AVERAGE</cf><pdp_per_row>12</pdp_per_row><database><row><v>2.0</v><v>-4.0</v></row><row><v>Infinity</v><v>20.0</v></row></database></rra>
	<rra><cf>MAX</cf><pdp_per_row>12</pdp_per_row><database><row><v>9</v><v>9</v></row></database></rra>
</rrd>
