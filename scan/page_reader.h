/*
 * page_reader.h
 *	  Reads a known list of blocks, ahead of the caller.
 */
#ifndef SCAN_PAGE_READER_H
#define SCAN_PAGE_READER_H

#include "storage/bufmgr.h"
#include "utils/relcache.h"

/* The backend tracks eight pins cheaply, and the query holds some of them. */
#define PINS_AHEAD 4

/* Zero it once; it may then read any number of lists, one after the other. */
typedef struct PageReader
{
	Relation rel;
	BufferAccessStrategy ring;
	const BlockNumber *blocks;
	int count;

	/* Positions in blocks: returned <= pinned <= requested. */
	int returned;
	int pinned;
	int requested;
	int pins_ahead;
	Buffer pins[PINS_AHEAD];

	struct ReadStream *stream; /* where the server has read streams */

	/* Elsewhere, what recent reads say about the need for read-ahead. */
	int io_depth;
	bool missed;
	bool waited;
	int advice_left;
} PageReader;

extern void page_reader_begin(PageReader *reader, Relation rel,
							  BufferAccessStrategy ring,
							  const BlockNumber *blocks, int count);

/* The next block, pinned and share-locked.  Call it once for each block. */
extern Buffer page_reader_next(PageReader *reader);

#endif
