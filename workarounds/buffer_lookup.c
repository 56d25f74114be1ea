/*
 * buffer_lookup.c
 *	  Finds a group of pages in shared buffers at once.
 *
 * Even a page in shared buffers has to be waited for: its entry in the buffer
 * mapping, its descriptor and its header each cost cache and TLB misses, which
 * are most of a probe.  The CPU can overlap such misses, but not across the
 * taking of a lock, and PrefetchBuffer() takes one for each page.  So this
 * takes the buffer mapping's locks itself.  What it finds is only a hint, which
 * ReadRecentBuffer() checks.
 */
#include "postgres.h"

#include "pgstat.h"
#include "port/pg_bitutils.h"
#include "storage/buf_internals.h"

#include "support/compat.h"
#include "workarounds/buffer_lookup.h"

/* The page header and the first 74 line pointers. */
#define HEADER_BYTES 320
#define CACHE_LINE_BYTES 64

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

int
locate_buffers(Relation rel, const BlockNumber *blocks, int count,
			   Buffer *buffers)
{
	int found = 0;

	look_up_blocks(rel, blocks, count, buffers);
	while (found < count && buffers[found] != InvalidBuffer)
		found++;

	for (int i = 0; i < found; i++)
		__builtin_prefetch(GetBufferDescriptor(buffers[i] - 1), 1);
	for (int at = 0; at < HEADER_BYTES; at += CACHE_LINE_BYTES)
		for (int i = 0; i < found; i++)
			__builtin_prefetch(BufferGetPage(buffers[i]) + at);

	/* An index page has its links, and usually its high key, at the far end. */
	if (rel->rd_index)
		for (int i = 0; i < found; i++)
			__builtin_prefetch(BufferGetPage(buffers[i]) + BLCKSZ - 1);
	return found;
}

Buffer
pin_located_buffer(Relation rel, BlockNumber block, Buffer buffer,
				   BufferAccessStrategy ring)
{
	if (!ReadRecentBuffer(relation_locator(rel), MAIN_FORKNUM, block, buffer))
		return ReadBufferExtended(rel, MAIN_FORKNUM, block, RBM_NORMAL, ring);

	/* ReadRecentBuffer() has no Relation or strategy to count for. */
	pgstat_count_buffer_read(rel);
	pgstat_count_buffer_hit(rel);
	count_hit_in_io_statistics(ring);
	return buffer;
}
