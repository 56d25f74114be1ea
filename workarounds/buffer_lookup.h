/*
 * buffer_lookup.h
 *	  Finds a group of pages in shared buffers at once.
 */
#ifndef WORKAROUNDS_BUFFER_LOOKUP_H
#define WORKAROUNDS_BUFFER_LOOKUP_H

#include "storage/bufmgr.h"
#include "utils/rel.h"

#define LOOKUP_GROUP_SIZE 16

/*
 * Notes where up to LOOKUP_GROUP_SIZE blocks are, and has the CPU fetch them.
 * Returns how many come before the first that is not in shared buffers.
 */
extern int locate_buffers(Relation rel, const BlockNumber *blocks, int count,
						  Buffer *buffers);

/* Reads the block as usual if it has left that buffer since. */
extern Buffer pin_located_buffer(Relation rel, BlockNumber block, Buffer buffer,
								 BufferAccessStrategy ring);

#endif
