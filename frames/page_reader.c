/*
 * page_reader.c
 *	  Reads a known list of blocks, ahead of the caller.
 *
 * Pages in shared buffers are located a group at a time.  From the first block
 * that is not there, the rest of the list is read with I/O read-ahead instead.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/page_reader.h"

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
	int found = locate_buffers(reader->rel, reader->blocks + reader->next,
							   wanted, reader->locations);

	reader->located += found;
	reader->resident = found == wanted;
}

static Buffer
pin_located(PageReader *reader)
{
	return pin_located_buffer(
		reader->rel, reader->blocks[reader->next],
		reader->locations[reader->next % LOOKUP_GROUP_SIZE], reader->ring);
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
