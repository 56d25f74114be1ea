/*
 * page_reader.c
 *	  Reads a known list of blocks, ahead of the caller.
 *
 * Two kinds of waiting are hidden here.  A page that is not in memory is
 * requested up to effective_io_concurrency blocks early.  A page that is in
 * memory still costs a cache miss and a TLB miss, which is most of a probe; so
 * it is pinned a few blocks early, and the CPU fetches its header meanwhile.
 */
#include "postgres.h"

#include "executor/instrument.h"
#include "miscadmin.h"
#include "utils/rel.h"
#include "utils/spccache.h"

#include "scan/page_reader.h"
#include "support/compat.h"

/* The page header and the first 74 line pointers. */
#define HEADER_CACHE_LINES 5
#define CACHE_LINE_BYTES 64

#ifdef HAVE_READ_STREAMS

static BlockNumber
next_block_to_request(ReadStream *stream, void *arg, void *per_buffer_data)
{
	PageReader *reader = arg;

	if (reader->requested == reader->count)
		return InvalidBlockNumber;
	return reader->blocks[reader->requested++];
}

static void
start_reads(PageReader *reader)
{
	reader->stream = read_stream_begin_relation(
		READ_STREAM_DEFAULT, reader->ring, reader->rel, MAIN_FORKNUM,
		next_block_to_request, reader, 0);
}

static Buffer
pin_next_block(PageReader *reader)
{
	Buffer buffer = read_stream_next_buffer(reader->stream, NULL);

	if (reader->pinned + 1 == reader->count)
		read_stream_end(reader->stream);
	return buffer;
}

#else

/* A copy from the kernel's cache takes well under this; a device does not. */
#define DEVICE_READ_MICROSECONDS 25

/* Advice hides the waits that call for it, so it lapses and is tried anew. */
#define BLOCKS_ADVISED_PER_WAIT 1024

static void
start_reads(PageReader *reader)
{
	BlockNumber span = reader->blocks[reader->count - 1] - reader->blocks[0];

	/* The kernel reads ahead of consecutive blocks better by itself. */
	if (span == (BlockNumber) reader->count - 1)
		reader->io_depth = 0;
	else
		reader->io_depth =
			get_tablespace_io_concurrency(reader->rel->rd_rel->reltablespace);
}

static int64
blocks_read_so_far(void)
{
	return pgBufferUsage.shared_blks_read + pgBufferUsage.local_blks_read;
}

static void
advise_kernel(PageReader *reader)
{
	int horizon = Min(reader->pinned + 1 + reader->io_depth, reader->count);

	reader->requested = Max(reader->requested, reader->pinned + 1);
	while (reader->requested < horizon)
		PrefetchBuffer(reader->rel, MAIN_FORKNUM,
					   reader->blocks[reader->requested++]);
	reader->advice_left--;
}

/*
 * Advice costs a system call for each block, wasted if the kernel has the
 * block already.  It starts once two reads running have waited for a device.
 */
static Buffer
pin_next_block(PageReader *reader)
{
	int64 reads_before = blocks_read_so_far();
	bool timed = reader->missed && reader->io_depth > 0;
	instr_time start;
	instr_time elapsed;
	Buffer buffer;

	if (reader->advice_left > 0 && reader->io_depth > 0)
		advise_kernel(reader);

	INSTR_TIME_SET_ZERO(start);
	if (timed)
		INSTR_TIME_SET_CURRENT(start);
	buffer = ReadBufferExtended(reader->rel, MAIN_FORKNUM,
								reader->blocks[reader->pinned], RBM_NORMAL,
								reader->ring);
	reader->missed = blocks_read_so_far() != reads_before;

	if (timed && reader->missed)
	{
		bool waited_before = reader->waited;

		INSTR_TIME_SET_CURRENT(elapsed);
		INSTR_TIME_SUBTRACT(elapsed, start);
		reader->waited =
			INSTR_TIME_GET_MICROSEC(elapsed) >= DEVICE_READ_MICROSECONDS;
		if (reader->waited && waited_before)
			reader->advice_left = BLOCKS_ADVISED_PER_WAIT;
	}
	return buffer;
}

#endif /* HAVE_READ_STREAMS */

void
page_reader_begin(PageReader *reader, Relation rel, BufferAccessStrategy ring,
				  const BlockNumber *blocks, int count)
{
	Assert(count > 0);
	reader->rel = rel;
	reader->ring = ring;
	reader->blocks = blocks;
	reader->count = count;
	reader->returned = reader->pinned = reader->requested = 0;

	/* A read stream may have pinned all the local buffers that there are. */
	reader->pins_ahead = RelationUsesLocalBuffers(rel) ? 1 : PINS_AHEAD;
	start_reads(reader);
}

Buffer
page_reader_next(PageReader *reader)
{
	int horizon = Min(reader->returned + reader->pins_ahead, reader->count);
	Buffer buffer;

	Assert(reader->returned < reader->count);
	CHECK_FOR_INTERRUPTS();

	for (; reader->pinned < horizon; reader->pinned++)
	{
		const char *page;

		buffer = pin_next_block(reader);
		reader->pins[reader->pinned % PINS_AHEAD] = buffer;
		page = BufferGetPage(buffer);
		for (size_t line = 0; line < HEADER_CACHE_LINES; line++)
			__builtin_prefetch(page + line * CACHE_LINE_BYTES);
	}

	buffer = reader->pins[reader->returned++ % PINS_AHEAD];
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	return buffer;
}
