/* The rows of a plan, in the encodings of GET. */
#ifndef OPSTAT_RENDER_H
#define OPSTAT_RENDER_H

#include "opstat/query.h"
#include "opstat/sink.h"

enum { RENDER_TAG_MAX = 15 };

enum rendering { RENDER_1404, RENDER_1857, RENDER_CSV, RENDERINGS };

/* As GET spells them. */
extern const char *const render_names[RENDERINGS];

/*
 * Writes them all, in lines that end in LF. The tag is letters and digits. The
 * RFCs' grammars need a row, so it is a fault if there is none.
 */
bool render_rows(const struct store *, const struct plan *, enum rendering,
    const char *tag, struct sink, struct fault *);

/* What comes before the rows. Returns the length. */
enum { RENDER_HEAD_BYTES = 4096 };
size_t render_head(char out[RENDER_HEAD_BYTES], const struct plan *,
    enum rendering, const char *tag);

#endif
