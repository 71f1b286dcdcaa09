/* The grammar of RFC 452's control commands. */
#ifndef NVT_COMMAND_H
#define NVT_COMMAND_H

#include "base/fault.h"
#include "nvt/state.h"

enum { NVT_OPERANDS_MAX = 64 };

enum nvt_verb {
	NVT_DO_CONTROL,
	NVT_DO_CLOSE,
	NVT_DO_QUIT,
	NVT_DO_EBCDIC,
	NVT_DO_ASCII,
	NVT_DO_BREAK,
	NVT_DO_SYNC,
	NVT_DO_ATTN,
	NVT_DO_HIDE,
	NVT_DO_NOECHO,
	NVT_DO_ECHO,
	NVT_DO_CMS,
	NVT_DO_INPUT,
	NVT_DO_OUTPUT,
	NVT_DO_PURGE,
	NVT_DO_READER,
	NVT_DO_PRINTER,
	NVT_DO_PUNCH,
	NVT_DO_HELP,
	NVT_VERBS
};

struct nvt_grammar {
	const char *name, *operands, *purpose;
	size_t least, most; /* operands */
	bool is_local;      /* it reaches past the one host: not for a caller */
};

extern const struct nvt_grammar nvt_grammar[NVT_VERBS];

struct nvt_command {
	enum nvt_verb verb;
	size_t count;
	char *operands[NVT_OPERANDS_MAX + 1]; /* ending in NULL */
	char line[NVT_COMMAND_MAX + 1];
};

enum nvt_medium { NVT_IN_ASCII, NVT_IN_EBCDIC, NVT_IN_BINARY };

/* Reads what followed the control character and the space. */
bool nvt_command_parse(struct nvt_command *, const uint8_t *, size_t,
    struct fault *);

/*
 * Makes a path of CMS's "fn ft": fn.ft. With ft NULL or *, it is fn.usual, or
 * just fn if that has a dot or a slash.
 */
bool nvt_command_path(char path[PATH_MAX], const char *fn, const char *ft,
    const char *usual, struct fault *);

/* Applies one of OUTPUT's options. False if the word is none of them. */
bool nvt_command_output_option(struct nvt_output *, const char *word);

/*
 * Takes ASCII, BINARY or EBCDIC [columns] from the end of a device's operands.
 * What is not given is left as it was.
 */
bool nvt_command_medium(struct nvt_command *, enum nvt_medium *,
    size_t *columns, struct fault *);

#endif
