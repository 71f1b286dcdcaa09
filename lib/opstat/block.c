#include "opstat/block.h"

/* Folds the sign into the low bit, so that small numbers stay small. */
static uint64_t
fold(int64_t number)
{
	return number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1;
}

static uint64_t
unfold(uint64_t folded)
{
	return folded >> 1 ^ -(folded & 1);
}

struct summary
block_summarize(const struct sample *samples, size_t count)
{
	struct summary summary = {
	    .first = samples[0].time,
	    .last = samples[count - 1].time,
	    .samples = count,
	};

	for (size_t i = 0; i < count; i++) {
		summary.seconds += samples[i].interval;
		summary.total = sum_or_most(summary.total, samples[i].value);
		if (samples[i].value > summary.peak)
			summary.peak = samples[i].value;
	}
	return summary;
}

/* The usual block has no gap, and one interval. */
static bool
is_regular(const struct sample *samples, size_t count)
{
	const uint32_t interval = samples[0].interval;
	size_t i = 1;

	while (i < count && samples[i].interval == interval &&
	    samples[i].time - samples[i - 1].time == interval)
		i++;
	return i == count;
}

/*
 * A time is kept as the gap between the last sample and the start of this one's
 * interval. Even a late poll leaves no gap, so that column is nearly all zeros.
 */
static uint8_t *
pack_columns(uint8_t *out, const struct sample *samples, size_t count)
{
	/* A column of equal numbers is the same, however many they are. */
	const size_t timed = is_regular(samples, count) ? 1 : count;
	uint64_t gaps[BLOCK_SAMPLES_MAX], intervals[BLOCK_SAMPLES_MAX],
	    values[BLOCK_SAMPLES_MAX];
	int64_t time = samples[0].time - samples[0].interval;

	for (size_t i = 0; i < timed; i++) {
		gaps[i] = fold(samples[i].time - samples[i].interval - time);
		intervals[i] = samples[i].interval;
		time = samples[i].time;
	}
	for (size_t i = 0; i < count; i++)
		values[i] = samples[i].value;
	out = column_pack(out, gaps, timed);
	out = column_pack(out, intervals, timed);
	return column_pack(out, values, count);
}

void
block_pack(struct block *block, uint8_t out[BLOCK_BYTES_MAX],
    const struct sample *samples, size_t count)
{
	const struct summary summary = block_summarize(samples, count);

	block->summary = summary;
	block->start = out;
	out = bytes_put_number(out, summary.samples);
	out = bytes_put_number(out, (uint64_t)summary.first);
	out = bytes_put_number(out, (uint64_t)(summary.last - summary.first));
	out = bytes_put_number(out, summary.seconds);
	out = bytes_put_number(out, summary.peak);
	out = bytes_put_number(out, summary.total);
	block->columns = out;
	block->end = pack_columns(out, samples, count);
}

bool
block_parse(struct block *block, struct bytes in)
{
	struct summary *summary = &block->summary;

	block->start = in.at;
	summary->samples = bytes_number(&in, BLOCK_SAMPLES_MAX);
	summary->first = (int64_t)bytes_number(&in, SAMPLE_TIME_MAX);
	summary->last = summary->first +
	    (int64_t)bytes_number(&in,
		(uint64_t)(SAMPLE_TIME_MAX - summary->first));
	summary->seconds = bytes_number(&in, summary->samples * UINT32_MAX);
	summary->peak = bytes_number(&in, UINT64_MAX);
	summary->total = bytes_number(&in, UINT64_MAX);
	block->columns = in.at;
	block->end = in.end;
	return !in.bad && summary->samples > 0 && summary->first > 0 &&
	    block->end - block->start <= BLOCK_BYTES_MAX;
}

static bool
unpack_regular(const struct block *block, struct sample *out)
{
	const struct summary *summary = &block->summary;
	const size_t count = (size_t)summary->samples;
	struct bytes in = {.at = block->columns, .end = block->end};
	uint64_t gap, interval, values[BLOCK_SAMPLES_MAX];
	int64_t time = summary->first;

	if (!column_take_even(&in, &gap) || gap != 0 ||
	    !column_take_even(&in, &interval) || interval - 1 >= UINT32_MAX ||
	    interval * (count - 1) != (uint64_t)(summary->last - time) ||
	    !column_unpack(&in, values, count) || !bytes_done(&in))
		return false;
	for (size_t i = 0; i < count; i++, time += (int64_t)interval)
		out[i] = (struct sample){time, values[i], (uint32_t)interval};
	return true;
}

static bool
unpack_any(const struct block *block, struct sample *out)
{
	const size_t count = (size_t)block->summary.samples;
	struct bytes in = {.at = block->columns, .end = block->end};
	uint64_t gaps[BLOCK_SAMPLES_MAX], intervals[BLOCK_SAMPLES_MAX],
	    values[BLOCK_SAMPLES_MAX];

	if (!column_unpack(&in, gaps, count) ||
	    !column_unpack(&in, intervals, count) ||
	    !column_unpack(&in, values, count) || !bytes_done(&in) ||
	    gaps[0] != 0)
		return false;

	uint64_t time = (uint64_t)block->summary.first - intervals[0];
	for (size_t i = 0; i < count; i++) {
		const uint64_t step = intervals[i] + unfold(gaps[i]);

		if (step - 1 >= SAMPLE_TIME_MAX ||
		    intervals[i] - 1 >= UINT32_MAX)
			return false;
		time += step;
		out[i] = (struct sample){(int64_t)time, values[i],
		    (uint32_t)intervals[i]};
	}
	return time == (uint64_t)block->summary.last;
}

bool
block_unpack(const struct block *block, struct sample out[BLOCK_SAMPLES_MAX])
{
	return unpack_regular(block, out) || unpack_any(block, out);
}
