#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/civil.h"
#include "base/log.h"
#include "put.h"

enum { SERIES_LISTED_MAX = 12 };

struct account {
	size_t label; /* where it is in `labels` */
	uint32_t granularity;
	uint64_t samples;
	int64_t first, last;
};

static const struct {
	const char *thing, *fate;
} tally_words[TALLIES] = {
    [TALLY_ROUNDED] = {"fraction", "rounded"},
    [TALLY_MISSING] = {"empty or unknown value", "left out"},
    [TALLY_NEGATIVE] = {"negative value", "left out"},
    [TALLY_NOT_DATA] = {"row", "of totals or comment left out"},
    [TALLY_OTHER_SERIES] = {"value", "of a series not asked for left out"},
    [TALLY_OTHER_GRANULARITY] = {"value",
	"of another granularity than -g left out"},
    [TALLY_ZERO_FILLER] = {"row", "of zero filler left out; -F keeps filler"},
    [TALLY_REPEATED_FILLER] = {"row",
	"of repeated filler left out; -F keeps filler"},
    [TALLY_UNFINISHED] = {"row", "that MRTG has not finished left out"},
    [TALLY_MERGED] = {"value", "that MRTG merged from stored rows left out"},
    [TALLY_FIRST_READINGS] = {"first reading", "used only to count from"},
    [TALLY_SAME_TIME] = {"reading", "at the time of another left out"},
    [TALLY_WRAPS] = {"counter wrap", "allowed for"},
    [TALLY_RESETS] = {"counter reset", "left as a gap"},
};

static genalloc accounts;
static stralloc labels;

static size_t
series_count(void)
{
	return genalloc_len(struct account, &accounts);
}

static struct account *
account_of(size_t handle)
{
	return genalloc_s(struct account, &accounts) + handle;
}

bool
summary_open_series(size_t handle, const struct series_id *id)
{
	const struct account account = {labels.len, id->granularity,
	    .first = INT64_MAX};
	char label[SERIES_LABEL_BYTES];

	if (handle < series_count())
		return true;
	series_label(label, id);
	return stralloc_catb(&labels, label, strlen(label) + 1) &&
	    genalloc_append(struct account, &accounts, &account);
}

void
summary_count(size_t handle, int64_t time)
{
	struct account *account = account_of(handle);

	account->samples++;
	if (time < account->first)
		account->first = time;
	if (time > account->last)
		account->last = time;
}

const char *
summary_label(size_t handle)
{
	return labels.s + account_of(handle)->label;
}

uint64_t
summary_samples(void)
{
	uint64_t samples = 0;

	for (size_t i = 0; i < series_count(); i++)
		samples += account_of(i)->samples;
	return samples;
}

static const char *
plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

static void
print_series(size_t handle)
{
	const struct account *account = account_of(handle);
	char first[CIVIL_ISO_BYTES], last[CIVIL_ISO_BYTES];

	log_message("%s: %" PRIu64 " sample%s of %" PRIu32 " s, %s to %s",
	    summary_label(handle), account->samples, plural(account->samples),
	    account->granularity, civil_format(first, account->first),
	    civil_format(last, account->last));
}

void
summary_print_tallies(const uint64_t tallies[TALLIES])
{
	for (size_t i = 0; i < TALLIES; i++)
		if (tallies[i] > 0)
			log_message("%" PRIu64 " %s%s %s", tallies[i],
			    tally_words[i].thing, plural(tallies[i]),
			    tally_words[i].fate);
}

void
summary_print(const struct import_report *report)
{
	size_t filled = 0;

	for (size_t i = 0; i < series_count(); i++)
		if (account_of(i)->samples > 0 &&
		    (++filled <= SERIES_LISTED_MAX || report == NULL))
			print_series(i);
	if (report == NULL)
		return;
	if (filled > SERIES_LISTED_MAX)
		log_message("and %zu more series", filled - SERIES_LISTED_MAX);
	log_message("stored %" PRIu64 " new sample%s", report->added,
	    plural(report->added));
	if (report->repeated > 0)
		log_message("%" PRIu64 " sample%s there already",
		    report->repeated, plural(report->repeated));
	if (report->resolved > 0)
		log_message("%" PRIu64 " conflict%s settled by -x",
		    report->resolved, plural(report->resolved));
}
