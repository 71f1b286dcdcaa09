#include "nvt/record.h"

static void
end_record(struct nvt_record *record, const char *mark, FILE *file)
{
	fputs(mark, file);
	putc('\n', file);
	*record = (struct nvt_record){0};
}

static void
add(struct nvt_record *record, uint8_t byte, FILE *file)
{
	const size_t length = utf8_length((char)byte);

	if (length == 0 && record->owed > 0) {
		record->owed--;
	} else {
		if (record->characters == NVT_RECORD_CHARACTERS)
			end_record(record, "", file);
		record->characters++;
		record->owed = length > 0 ? length - 1 : 0;
	}
	putc(byte, file);
}

void
nvt_record_write(struct nvt_record *record, const char *control,
    const uint8_t *text, size_t length, FILE *file)
{
	for (size_t i = 0; i < length; i++) {
		if (text[i] == '\n') {
			end_record(record,
			    record->characters == 0 ? control : "", file);
			continue;
		}
		if (record->after_cr)
			add(record, '\r', file);
		record->after_cr = text[i] == '\r';
		if (!record->after_cr)
			add(record, text[i], file);
	}
}

void
nvt_record_finish(struct nvt_record *record, const char *control, FILE *file)
{
	const bool marked = !record->after_cr &&
	    record->characters < NVT_RECORD_CHARACTERS;

	if (record->after_cr)
		add(record, '\r', file);
	if (record->characters > 0)
		end_record(record, marked ? control : "", file);
}
