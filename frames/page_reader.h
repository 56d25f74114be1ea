/*
 * page_reader.h
 *	  Reads a known list of blocks, ahead of the caller.
 */
#ifndef FRAMES_PAGE_READER_H
#define FRAMES_PAGE_READER_H

#include "storage/bufmgr.h"
#include "utils/relcache.h"

#include "support/read_ahead.h"
#include "workarounds/buffer_lookup.h"

/* Zero it once; it may then read any number of lists, one after the other. */
typedef struct PageReader
{
	Relation rel;
	BufferAccessStrategy ring;
	const BlockNumber *blocks;
	int count;
	int next; /* index in blocks */

	/* Where the blocks from next up to located were seen, a moment ago. */
	Buffer locations[LOOKUP_GROUP_SIZE];
	int located;
	bool resident; /* has every lookup so far succeeded? */

	bool reading;
	ReadAhead read_ahead;
} PageReader;

extern void page_reader_begin(PageReader *reader, Relation rel,
							  BufferAccessStrategy ring,
							  const BlockNumber *blocks, int count);

/* The next block, pinned and share-locked.  Call it once for each block. */
extern Buffer page_reader_next(PageReader *reader);

#endif
