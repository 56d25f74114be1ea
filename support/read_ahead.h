/*
 * read_ahead.h
 *	  Reads a list of blocks, up to effective_io_concurrency of them at once.
 */
#ifndef SUPPORT_READ_AHEAD_H
#define SUPPORT_READ_AHEAD_H

#include "storage/bufmgr.h"
#include "utils/relcache.h"

/* Zero it once; it may then read any number of lists, one after the other. */
typedef struct ReadAhead
{
	Relation rel;
	BufferAccessStrategy ring;
	const BlockNumber *blocks;
	int count;
	int next; /* indexes in blocks */
	int requested;

	struct ReadStream *stream; /* where the server has read streams */

	/* Elsewhere, what recent reads say about the need for advice. */
	int depth;
	bool waited;
	int advice_left;
} ReadAhead;

extern void read_ahead_begin(ReadAhead *reads, Relation rel,
							 BufferAccessStrategy ring,
							 const BlockNumber *blocks, int count);

/* The next block, pinned.  Call it once for each block. */
extern Buffer read_ahead_next(ReadAhead *reads);

#endif
