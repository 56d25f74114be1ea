/*
 * read_ahead.c
 *	  Reads a list of blocks, up to effective_io_concurrency of them at once:
 *	  by a read stream where the server has them, else by advice to the kernel.
 */
#include "postgres.h"

#include "executor/instrument.h"
#include "utils/rel.h"
#include "utils/spccache.h"

#include "support/compat.h"
#include "support/read_ahead.h"

#ifdef HAVE_READ_STREAMS

static BlockNumber
next_block_to_request(ReadStream *stream, void *arg, void *per_buffer_data)
{
	ReadAhead *reads = arg;

	if (reads->requested == reads->count)
		return InvalidBlockNumber;
	return reads->blocks[reads->requested++];
}

static void
start_reads(ReadAhead *reads)
{
	reads->stream = read_stream_begin_relation(READ_STREAM_DEFAULT, reads->ring,
											   reads->rel, MAIN_FORKNUM,
											   next_block_to_request, reads, 0);
}

Buffer
read_ahead_next(ReadAhead *reads)
{
	Buffer buffer = read_stream_next_buffer(reads->stream, NULL);

	if (++reads->next == reads->count)
		read_stream_end(reads->stream);
	return buffer;
}

#else

/* A copy from the kernel's cache takes well under this; a device does not. */
#define DEVICE_READ_MICROSECONDS 25

/* Advice hides the waits that call for it, so it lapses and is tried anew. */
#define BLOCKS_ADVISED_PER_WAIT 1024

static void
start_reads(ReadAhead *reads)
{
	BlockNumber span = reads->blocks[reads->count - 1] - reads->blocks[0];

	/* The kernel reads ahead of consecutive blocks better by itself. */
	if (span == (BlockNumber) reads->count - 1)
		reads->depth = 0;
	else
		reads->depth =
			get_tablespace_io_concurrency(reads->rel->rd_rel->reltablespace);
}

static void
advise_kernel(ReadAhead *reads)
{
	int horizon = Min(reads->next + 1 + reads->depth, reads->count);

	reads->requested = Max(reads->requested, reads->next + 1);
	while (reads->requested < horizon)
		PrefetchBuffer(reads->rel, MAIN_FORKNUM,
					   reads->blocks[reads->requested++]);
	reads->advice_left--;
}

static Buffer
read_next_block(ReadAhead *reads)
{
	return ReadBufferExtended(reads->rel, MAIN_FORKNUM,
							  reads->blocks[reads->next++], RBM_NORMAL,
							  reads->ring);
}

/*
 * Advice costs a system call for each block, wasted if the kernel has the
 * block already.  It starts once two reads running have waited for a device.
 */
Buffer
read_ahead_next(ReadAhead *reads)
{
	int64 hits_before = pgBufferUsage.shared_blks_hit;
	bool waited_before = reads->waited;
	instr_time start;
	instr_time elapsed;
	Buffer buffer;

	if (reads->depth == 0)
		return read_next_block(reads);
	if (reads->advice_left > 0)
		advise_kernel(reads);

	INSTR_TIME_SET_CURRENT(start);
	buffer = read_next_block(reads);
	if (pgBufferUsage.shared_blks_hit != hits_before)
		return buffer;
	INSTR_TIME_SET_CURRENT(elapsed);
	INSTR_TIME_SUBTRACT(elapsed, start);

	reads->waited =
		INSTR_TIME_GET_MICROSEC(elapsed) >= DEVICE_READ_MICROSECONDS;
	if (reads->waited && waited_before)
		reads->advice_left = BLOCKS_ADVISED_PER_WAIT;
	return buffer;
}

#endif /* HAVE_READ_STREAMS */

void
read_ahead_begin(ReadAhead *reads, Relation rel, BufferAccessStrategy ring,
				 const BlockNumber *blocks, int count)
{
	Assert(count > 0);
	reads->rel = rel;
	reads->ring = ring;
	reads->blocks = blocks;
	reads->count = count;
	reads->next = reads->requested = 0;
	start_reads(reads);
}
