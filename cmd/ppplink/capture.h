/* Showing frames to a person: the pcap file of -w, and the log of -v. */
#ifndef PPPLINK_CAPTURE_H
#define PPPLINK_CAPTURE_H

#include "options.h"

enum direction { RECEIVED, SENT }; /* numbered as in the pcap */

/* Dies if the file cannot be made. */
void capture_open(const struct options *);
void capture_close(void);

void capture_frame(enum direction, const uint8_t *frame, size_t length);

#endif
