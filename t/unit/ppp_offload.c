/* Joining TCP segments and cutting them up again changes no byte. */
#include "ppp/offload.h"
#include "unit.h"

enum { SEGMENTS_MAX = 80, FRAME_MAX = 1600, OPTIONS = 12 };

struct flow {
	bool ethernet, ip6;
	size_t tags, size;
	uint16_t id;
	uint32_t sequence;
};

struct frame {
	size_t ip, tcp, length;
	uint8_t bytes[FRAME_MAX];
};

static struct frame frames[SEGMENTS_MAX];
static struct coalescer run;
static struct segmenter cutter;

static uint16_t
plain_sum(uint32_t sum, const uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		sum += i % 2 ? bytes[i] : (uint32_t)bytes[i] << 8;
	while (sum > 0xffff)
		sum = (sum & 0xffff) + (sum >> 16);
	return (uint16_t)sum;
}

static void
seal(struct frame *frame, bool ip6)
{
	uint8_t *ip = frame->bytes + frame->ip,
		*tcp = frame->bytes + frame->tcp;
	const size_t length = frame->length - frame->tcp;
	const uint16_t pseudo =
	    plain_sum(6 + (uint32_t)length, ip + (ip6 ? 8 : 12), ip6 ? 32 : 8);

	if (!ip6) {
		wire_put16(ip + 10, 0);
		wire_put16(ip + 10, plain_sum(0, ip, 20) ^ 0xffff);
	}
	wire_put16(tcp + 16, 0);
	wire_put16(tcp + 16, plain_sum(pseudo, tcp, length) ^ 0xffff);
}

static size_t
put_link_header(uint8_t *bytes, const struct flow *flow)
{
	if (!flow->ethernet)
		return 0;
	for (size_t i = 0; i < flow->tags; i++)
		wire_put32(bytes + 12 + 4 * i, 0x81000007);
	wire_put16(bytes + 12 + 4 * flow->tags, flow->ip6 ? 0x86dd : 0x0800);
	return 14 + 4 * flow->tags;
}

static void
make_segment(struct frame *frame, struct flow *flow, size_t size, uint8_t flags)
{
	memset(frame->bytes, 0xa4, sizeof frame->bytes);
	frame->ip = put_link_header(frame->bytes, flow);
	frame->tcp = frame->ip + (flow->ip6 ? 40 : 20);
	frame->length = frame->tcp + 20 + OPTIONS + size;

	uint8_t *ip = frame->bytes + frame->ip,
		*tcp = frame->bytes + frame->tcp;
	if (flow->ip6) {
		ip[0] = 0x60;
		wire_put16(ip + 4, (uint16_t)(frame->length - frame->tcp));
		ip[6] = 6;
	} else {
		ip[0] = 0x45;
		wire_put16(ip + 2, (uint16_t)(frame->length - frame->ip));
		wire_put16(ip + 4, flow->id++);
		wire_put16(ip + 6, 0x4000);
		ip[9] = 6;
	}
	wire_put32(tcp + 4, flow->sequence);
	flow->sequence += (uint32_t)size;
	tcp[12] = (20 + OPTIONS) / 4 << 4;
	tcp[13] = flags;
	seeded_bytes(tcp + 20 + OPTIONS, size);
	seal(frame, flow->ip6);
}

/* Its numbers are about to wrap. */
static struct flow
make_flow(size_t count)
{
	struct flow flow = {.id = 65530, .sequence = UINT32_MAX - 3000};

	flow.ethernet = run.ethernet = cutter.ethernet = seeded_below(4) > 0;
	flow.ip6 = seeded() & 1;
	flow.tags = seeded_below(3);
	flow.size = 128 + seeded_below(1300);
	for (size_t i = 0; i + 1 < count; i++)
		make_segment(&frames[i], &flow, flow.size, TCP_ACK);
	make_segment(&frames[count - 1], &flow, 1 + seeded_below(flow.size),
	    TCP_ACK | TCP_PSH);
	return flow;
}

static bool
add(size_t i)
{
	return coalescer_add(&run, frames[i].bytes, frames[i].length);
}

/* Cuts up what is held, which must give these frames. */
static void
expect_run(size_t first, size_t end)
{
	size_t length = coalescer_take(&run);
	const uint8_t *segment;

	cutter.frame = run.frame;
	CHECK(segmenter_start(&cutter, length));
	for (; (segment = segmenter_next(&cutter, &length)) != NULL; first++)
		if (CHECK(first < end))
			CHECK_BYTES(segment, length, frames[first].bytes,
			    frames[first].length);
	CHECK_NUMBER(first, end);
}

/* Passes frames on as a TAP would, and returns the number of writes. */
static size_t
round_trip(size_t count)
{
	size_t writes = 0;

	for (size_t first = 0, end; first < count; first = end, writes++) {
		for (end = first; end < count && add(end);)
			end++;
		expect_run(first, end);
		if (end == first)
			end++;
	}
	return writes;
}

static void
sums_agree_with_the_plain_one(void)
{
	uint8_t bytes[FRAME_MAX];

	CHECK_NUMBER(
	    tcpip_sum(0, (const uint8_t *)"\0\1\xf2\3\xf4\xf5\xf6\xf7", 8),
	    0xddf2); /* RFC 1071, section 3 */
	for (size_t length = 0; length < sizeof bytes; length++) {
		const uint32_t start = (uint32_t)seeded_below(1 << 17);

		memset(bytes, 0xff, sizeof bytes);
		seeded_bytes(bytes, length % 3 ? length : 0);
		CHECK_NUMBER(tcpip_sum(start, bytes, length),
		    plain_sum(start, bytes, length));
	}
}

static void
a_flow_takes_one_write_in_64_kb(void)
{
	for (int round = 0; round < 200; round++) {
		const size_t count = 2 + seeded_below(SEGMENTS_MAX - 1);
		const struct flow flow = make_flow(count);
		const size_t writes = round_trip(count);

		CHECK(
		    writes == 1 || (writes == 2 && count * flow.size > 65000));
	}
}

static void
a_damaged_segment_is_never_given_a_good_checksum(void)
{
	for (int round = 0; round < 3000; round++) {
		struct frame *second = &frames[1];

		make_flow(3);
		second->bytes[seeded_below(round % 2 ? second->length : 70)] ^=
		    (uint8_t)(1 << seeded_below(8));
		CHECK(add(0));
		CHECK(!add(1));
		expect_run(0, 1);
	}
}

static void
a_sound_segment_with_other_headers_stays_as_it_is(void)
{
	for (int round = 0; round < 3000; round++) {
		const struct flow flow = make_flow(4);
		struct frame *odd = &frames[seeded_below(4)];

		odd->bytes[seeded_below(odd->tcp + 20 + OPTIONS)] ^=
		    (uint8_t)(1 << seeded_below(8));
		seal(odd, flow.ip6);
		round_trip(4);
	}
}

static void
only_the_last_segment_ends_the_stream(void)
{
	const uint8_t flags[] = {TCP_ACK | TCP_CWR, TCP_ACK,
	    TCP_ACK | TCP_PSH | TCP_FIN};
	const uint8_t *segment;
	size_t length;

	make_flow(3);
	CHECK(add(0) && add(1) && add(2));
	length = coalescer_take(&run);
	cutter.frame = run.frame;
	cutter.frame.bytes[frames[0].tcp + TCP_FLAGS] |= TCP_CWR | TCP_FIN;
	CHECK(segmenter_start(&cutter, length));
	for (size_t i = 0; i < sizeof flags; i++) {
		segment = segmenter_next(&cutter, &length);
		CHECK_NUMBER(segment[frames[0].tcp + TCP_FLAGS], flags[i]);
	}
}

static void
a_udp_checksum_is_finished_and_is_never_zero(void)
{
	size_t length;

	cutter.frame.note =
	    (struct virtio_net_hdr){.flags = VIRTIO_NET_HDR_F_NEEDS_CSUM,
		.csum_start = 2,
		.csum_offset = 6};
	memcpy(cutter.frame.bytes, "..\xff\0\0\0\0\0\0\xff", 10);
	CHECK(!segmenter_start(&cutter, 9));
	CHECK(segmenter_next(&cutter, &length) == NULL);
	CHECK(segmenter_start(&cutter, 10));
	CHECK_NUMBER(wire_get16(segmenter_next(&cutter, &length) + 8), 0xffff);
}

int
main(void)
{
	RUN(sums_agree_with_the_plain_one);
	RUN(a_flow_takes_one_write_in_64_kb);
	RUN(a_damaged_segment_is_never_given_a_good_checksum);
	RUN(a_sound_segment_with_other_headers_stays_as_it_is);
	RUN(only_the_last_segment_ends_the_stream);
	RUN(a_udp_checksum_is_finished_and_is_never_zero);
	return finish();
}
