/* Finding a feed by its names and its stated granularity. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/crc32c.h"
#include "base/utf8.h"
#include "opstat/feed.h"
#include "opstat/ingest_reader.h"

enum {
	FIRST_SLOTS = 64,
	ACCENTS_IN_A_ROW_MAX = 2 /* in the languages of Windows-1252 */
};

static const struct {
	const char *what;
	char flag;
} parts[SERIES_NAMES] = {{"network", 'n'}, {"device", 'r'}, {"interface", 'i'},
    {"variable", 'v'}};

struct key {
	char names[SERIES_NAMES * SERIES_NAME_BYTES];
	size_t size;
	uint32_t hash;
};

static bool
make_key(const struct ingest *ingest, const struct feed_source *source,
    struct key *key)
{
	const uint64_t here = ingest_origin(ingest, ingest->text->line);

	key->size = 0;
	key->hash = source->granularity;
	for (size_t i = 0; i < SERIES_NAMES; i++) {
		const char *name = ingest->options->names[i];

		if (name == NULL || i == NAME_VARIABLE)
			name = source->names[i];
		if (name == NULL || *name == '\0')
			return ingest_mistake(ingest,
			    name == NULL ? ingest_origin(ingest, 0) : here,
			    "it does not name its %s: give -%c", parts[i].what,
			    parts[i].flag);
		const size_t size = strlen(name) + 1;
		if (size > SERIES_NAME_BYTES)
			return ingest_mistake(ingest, here,
			    "the %s's name is over %d bytes", parts[i].what,
			    SERIES_NAME_BYTES - 1);
		memcpy(key->names + key->size, name, size);
		key->size += size;
	}
	key->hash = crc32c_update(key->hash, key->names, key->size);
	return true;
}

void
feed_identify(const struct feed *feed, struct series_id *id)
{
	const char *name = feed->names;

	for (size_t i = 0; i < SERIES_NAMES; i++) {
		memcpy(id->names[i], name, strlen(name) + 1);
		name += strlen(name) + 1;
	}
	id->granularity = feed->stated_granularity;
}

static struct feed **
slot_of(const struct ingest *ingest, uint32_t hash)
{
	return &ingest->feeds[hash & (ingest->feed_slots - 1)];
}

static void
place(const struct ingest *ingest, struct feed *feed)
{
	feed->next_in_slot = *slot_of(ingest, feed->hash);
	*slot_of(ingest, feed->hash) = feed;
}

static bool
make_room(struct ingest *ingest)
{
	if (ingest->feed_count < ingest->feed_slots)
		return true;
	const size_t count = ingest->feed_slots == 0 ? FIRST_SLOTS
						     : 2 * ingest->feed_slots;
	struct feed **slots = calloc(count, sizeof(struct feed *));

	if (slots == NULL)
		return ingest_no_memory(ingest);
	free(ingest->feeds);
	ingest->feeds = slots;
	ingest->feed_slots = count;
	for (struct feed *feed = ingest->first_feed; feed; feed = feed->next)
		place(ingest, feed);
	return true;
}

static size_t
most_accents_in_a_row(const char *name)
{
	size_t most = 0, run = 0;

	for (; *name != '\0'; name++) {
		run = isascii(*name) ? 0 : run + (utf8_length(*name) > 1);
		most = run > most ? run : most;
	}
	return most;
}

/* Any bytes pass for Windows-1252, but other code pages make nonsense in it. */
static bool
check_spelling(const struct ingest *ingest, const struct feed_source *source,
    size_t which)
{
	const char *name = source->names[which];
	const char *given = ingest->options->names[which];

	if (!ingest->text->decoder.has_guessed || given != NULL)
		return true;
	const size_t accents = most_accents_in_a_row(name);

	if (accents > ACCENTS_IN_A_ROW_MAX)
		return ingest_mistake(ingest,
		    ingest_origin(ingest, ingest->text->line),
		    "the %s's name is not UTF-8, and \"%s\" in Windows-1252: "
		    "convert the file with iconv, or give -%c",
		    parts[which].what, name, parts[which].flag);
	if (accents > 0)
		ingest_note(ingest, "%s: \"%s\" is read as Windows-1252",
		    ingest->text->name, name);
	return true;
}

static bool
check_names(const struct ingest *ingest, const struct feed_source *source,
    const struct feed *feed)
{
	struct series series = {0};
	struct fault fault = {0};

	for (size_t i = 0; i < SERIES_NAMES; i++)
		if (!check_spelling(ingest, source, i))
			return false;
	feed_identify(feed, &series.id);
	series.id.granularity = 1;
	return series_check(&series, &fault) ||
	    ingest_mistake(ingest, ingest_origin(ingest, ingest->text->line),
		"%s", fault.text);
}

static struct feed *
make_feed(struct ingest *ingest, const struct feed_source *source,
    const struct key *key)
{
	const struct ingest_options *options = ingest->options;
	struct feed *feed = calloc(1, sizeof *feed + key->size);

	if (feed == NULL) {
		ingest_no_memory(ingest);
		return NULL;
	}
	feed->hash = key->hash;
	feed->stated_granularity = source->granularity;
	feed->kind = options->kind ? options->kind : source->kind;
	feed->traits = source->traits;
	feed->is_unwanted = options->granularity != 0 &&
	    source->granularity != 0 &&
	    source->granularity != options->granularity;
	feed->names_size = key->size;
	memcpy(feed->names, key->names, key->size);

	*(ingest->last_feed ? &ingest->last_feed->next : &ingest->first_feed) =
	    feed;
	ingest->last_feed = feed;
	ingest->feed_count++;
	place(ingest, feed);
	return check_names(ingest, source, feed) ? feed : NULL;
}

static uint32_t
hash_name(uint32_t hash, const char *name)
{
	return name ? crc32c_update(hash, name, strlen(name) + 1) : hash;
}

/* Two links under one name make no conflict if their times differ. */
static bool
claim(const struct ingest *ingest, const struct feed_source *source,
    struct feed *feed)
{
	const uint64_t file = ingest_origin(ingest, 1);
	uint32_t hash = hash_name(0, source->own_variable);
	char label[SERIES_LABEL_BYTES];
	struct series_id id;

	for (size_t i = 0; i < NAME_VARIABLE; i++)
		hash = hash_name(hash, source->names[i]);
	if (feed->file != file || feed->own_hash == hash ||
	    ingest->options->policy != IMPORT_REFUSE) {
		feed->file = file;
		feed->own_hash = hash;
		return true;
	}
	feed_identify(feed, &id);
	return ingest_mistake(ingest, ingest_origin(ingest, ingest->text->line),
	    "two of its series would both become %s: name them apart, "
	    "or join them with -x first, last or sum",
	    series_label(label, &id));
}

static bool
has_key(const struct feed *feed, const struct key *key, uint32_t granularity)
{
	return feed->stated_granularity == granularity &&
	    feed->names_size == key->size &&
	    memcmp(feed->names, key->names, key->size) == 0;
}

struct feed *
feed_find(struct ingest *ingest, const struct feed_source *source)
{
	struct key key;

	if (!make_key(ingest, source, &key) || !make_room(ingest))
		return NULL;
	struct feed *feed = *slot_of(ingest, key.hash);

	while (feed != NULL && !has_key(feed, &key, source->granularity))
		feed = feed->next_in_slot;
	if (feed == NULL)
		feed = make_feed(ingest, source, &key);
	return feed != NULL && claim(ingest, source, feed) ? feed : NULL;
}

void
feeds_free(struct ingest *ingest)
{
	for (struct feed *feed = ingest->first_feed, *next; feed; feed = next) {
		next = feed->next;
		genalloc_free(struct reading, &feed->held);
		free(feed);
	}
	free(ingest->feeds);
}
