/*
 * page_reader.c
 *	  Reads a known list of blocks, ahead of the caller.
 *
 * Even a page in shared buffers has to be waited for: its entry in the buffer
 * mapping, its descriptor and its header each cost cache and TLB misses, which
 * are most of a probe.  The CPU can overlap such misses, but not across the
 * taking of a lock.  So each of these steps is done for a group of pages at
 * once.  From the first block that is not in shared buffers, the rest of the
 * list is read with I/O read-ahead instead.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "port/pg_bitutils.h"
#include "storage/buf_internals.h"
#include "utils/rel.h"

#include "frames/page_reader.h"
#include "support/compat.h"

/* The page header and the first 74 line pointers. */
#define HEADER_BYTES 320
#define CACHE_LINE_BYTES 64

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

/*
 * Looks blocks up in the buffer mapping, with all the locks taken beforehand;
 * in ascending order, as the buffer manager requires of anyone taking several.
 */
static void
look_up_blocks(Relation rel, const BlockNumber *blocks, int count,
			   Buffer *buffers)
{
	BufferTag tags[LOOKUP_GROUP_SIZE];
	uint32 hashes[LOOKUP_GROUP_SIZE];
	uint64 partitions[(NUM_BUFFER_PARTITIONS + 63) / 64] = {0};
	LWLock *locks[LOOKUP_GROUP_SIZE];
	int nlocks = 0;

	for (int i = 0; i < count; i++)
	{
		uint32 partition;

		init_buffer_tag(tags[i], rel, blocks[i]);
		hashes[i] = BufTableHashCode(&tags[i]);
		partition = BufTableHashPartition(hashes[i]);
		partitions[partition / 64] |= UINT64CONST(1) << (partition % 64);
	}
	for (size_t word = 0; word < lengthof(partitions); word++)
		for (uint64 bits = partitions[word]; bits != 0; bits &= bits - 1)
			locks[nlocks++] = BufMappingPartitionLockByIndex(
				word * 64 + pg_rightmost_one_pos64(bits));

	for (int i = 0; i < nlocks; i++)
		LWLockAcquire(locks[i], LW_SHARED);
	for (int i = 0; i < count; i++)
		buffers[i] = BufTableLookup(&tags[i], hashes[i]) + 1;
	while (nlocks > 0)
		LWLockRelease(locks[--nlocks]);
}

static void
locate_group(PageReader *reader)
{
	int wanted = Min(LOOKUP_GROUP_SIZE, reader->count - reader->next);
	int found = 0;

	look_up_blocks(reader->rel, reader->blocks + reader->next, wanted,
				   reader->locations);
	while (found < wanted && reader->locations[found] != InvalidBuffer)
		found++;
	reader->located += found;
	reader->resident = found == wanted;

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

	/* ReadRecentBuffer() has no Relation or strategy to count for. */
	pgstat_count_buffer_read(rel);
	pgstat_count_buffer_hit(rel);
	count_hit_in_io_statistics(reader->ring);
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
