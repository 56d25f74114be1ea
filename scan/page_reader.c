/*
 * page_reader.c
 *	  Reads a known list of blocks, ahead of the caller.
 *
 * Even a page in shared buffers has to be waited for: its buffer descriptor
 * and its header each cost a cache miss and a TLB miss, which is most of a
 * probe.  So pages are looked up a group at a time, and the CPU fetches for
 * the whole group at once.  From the first block that is not there, the rest
 * of the list is read with I/O read-ahead instead.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "storage/buf_internals.h"
#include "utils/rel.h"

#include "scan/page_reader.h"
#include "support/compat.h"

/* The page header and the first 74 line pointers. */
#define HEADER_BYTES 320

void
page_reader_begin(PageReader *reader, Relation rel, BufferAccessStrategy ring,
				  const BlockNumber *blocks, int count)
{
	reader->rel = rel;
	reader->ring = ring;
	reader->blocks = blocks;
	reader->count = count;
	reader->next = reader->located = 0;
	reader->resident = !RelationUsesLocalBuffers(rel);
	reader->reading = false;
}

static void
locate_group(PageReader *reader)
{
	int wanted = Min(LOOKUP_GROUP_SIZE, reader->count - reader->next);
	int found = 0;

	for (; found < wanted; found++)
	{
		reader->locations[found] =
			PrefetchBuffer(reader->rel, MAIN_FORKNUM,
						   reader->blocks[reader->next + found])
				.recent_buffer;
		if (!BufferIsValid(reader->locations[found]))
			break;
	}
	reader->located += found;
	reader->resident = found == wanted;

	/* The CPU overlaps these misses only if no locking comes between them. */
	for (int i = 0; i < found; i++)
		__builtin_prefetch(GetBufferDescriptor(reader->locations[i] - 1), 1);
	for (int at = 0; at < HEADER_BYTES; at += CACHE_LINE_BYTES)
		for (int i = 0; i < found; i++)
			__builtin_prefetch(BufferGetPage(reader->locations[i]) + at);
}

static Buffer
pin_located(PageReader *reader)
{
	Relation rel = reader->rel;
	BlockNumber block = reader->blocks[reader->next];
	Buffer buffer = reader->locations[reader->next % LOOKUP_GROUP_SIZE];

	if (!ReadRecentBuffer(relation_locator(rel), MAIN_FORKNUM, block, buffer))
		return ReadBufferExtended(rel, MAIN_FORKNUM, block, RBM_NORMAL,
								  reader->ring);

	/* ReadRecentBuffer() has no Relation to count for. */
	pgstat_count_buffer_read(rel);
	pgstat_count_buffer_hit(rel);
	return buffer;
}

static Buffer
pin_by_reading(PageReader *reader)
{
	if (!reader->reading)
		read_ahead_begin(&reader->read_ahead, reader->rel, reader->ring,
						 reader->blocks + reader->next,
						 reader->count - reader->next);
	reader->reading = true;
	return read_ahead_next(&reader->read_ahead);
}

Buffer
page_reader_next(PageReader *reader)
{
	Buffer buffer;

	Assert(reader->next < reader->count);
	CHECK_FOR_INTERRUPTS();

	if (reader->resident && reader->next == reader->located)
		locate_group(reader);
	buffer = reader->next < reader->located ? pin_located(reader)
											: pin_by_reading(reader);
	reader->next++;
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	return buffer;
}
