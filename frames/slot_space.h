/*
 * slot_space.h
 *	  Numbers every place where a row of one or more heaps could be.
 *
 * How many rows a snapshot sees is unknown, but how many blocks there are, and
 * how many rows a block can hold, is known.  The blocks of the heaps are laid
 * end to end and each is given that many slots.  Every visible row then sits
 * in exactly one slot, so whatever treats all slots alike treats all rows
 * alike.
 */
#ifndef FRAMES_SLOT_SPACE_H
#define FRAMES_SLOT_SPACE_H

#include "access/htup_details.h"
#include "utils/snapshot.h"

#include "frames/page_reader.h"

#define SLOTS_PER_BLOCK ((uint64) MaxHeapTuplesPerPage)

/* Leaves room in a word for an offset or a place in a batch. */
#define SLOT_BITS 52
#define MAX_SLOTS (UINT64CONST(1) << SLOT_BITS)

/* In place of the slot of a row. */
#define NO_ROW MAX_SLOTS

/* The most slots or blocks that are handed to the reader at a time. */
#define BATCH_SIZE 1024

/* What has been done to find a heap's rows, for EXPLAIN. */
typedef struct HeapWork
{
	uint32 frames; /* a bit for each FrameKind that served */
	uint64 slots_probed;
	uint64 rows_counted;
	uint64 pages_spared; /* counted in an index instead */
} HeapWork;

typedef struct HeapExtent
{
	Relation rel;
	BlockNumber nblocks;
	uint64 first_slot;
	uint64 end_slot;
	HeapWork work;
} HeapExtent;

typedef struct SlotSpace
{
	Snapshot snapshot;
	bool repeatable; /* must a seed give its released sample? */
	int nheaps;
	HeapExtent *heaps;
	uint64 nblocks;
	uint64 nslots;

	PageReader reader;
	BufferAccessStrategy ring;
	uint64 reads_expected;

	/* For draws to share */
	struct FrameSet *frames; /* NULL until the first */
	List *kept_draws;
	uint64 kept_bytes;
} SlotSpace;

/*
 * Measures the heaps, a list of Relations.  With trim, each ends at its last
 * block that has a visible row, so that the numbering depends on nothing but
 * the addresses of the visible rows.
 */
extern SlotSpace *slot_space_create(List *heaps, Snapshot snapshot, bool trim);

/* Announces reads, so that a large number of them can go through a ring. */
extern void slot_space_expect_reads(SlotSpace *space, uint64 blocks);
extern bool slot_space_reads_in_bulk(const SlotSpace *space);
extern void slot_space_forget_reads(SlotSpace *space);

/* Starts space->reader on blocks of one heap. */
extern void slot_space_read(SlotSpace *space, const HeapExtent *heap,
							const BlockNumber *blocks, int count);

/* The same for the blocks of ascending slots; blocks is room to list them. */
extern void slot_space_read_slots(SlotSpace *space, const HeapExtent *heap,
								  const uint64 *slots, int count,
								  BlockNumber *blocks);

/*
 * Of up to BATCH_SIZE ascending slots, makes those without a row NO_ROW, and
 * copies the others' rows unless copies is NULL.
 */
extern void slot_space_keep_visible(SlotSpace *space, const HeapExtent *heap,
									uint64 *slots, int count,
									HeapTuple *copies);

/* By the statistics */
extern double all_visible_fraction(const HeapExtent *heap);

/* The index of the heap that a slot lies in. */
extern int slot_space_locate(const SlotSpace *space, uint64 slot);

extern void sort_slots(uint64 *slots, size_t count);

static inline uint64
slot_at(const HeapExtent *heap, BlockNumber block, OffsetNumber offset)
{
	return heap->first_slot + block * SLOTS_PER_BLOCK +
		   (offset - FirstOffsetNumber);
}

/* For an index entry.  Blocks added since the snapshot hold nothing for it. */
static inline uint64
slot_of_address(const HeapExtent *heap, ItemPointer address)
{
	BlockNumber block = ItemPointerGetBlockNumber(address);
	OffsetNumber offset = ItemPointerGetOffsetNumber(address);

	if (block >= heap->nblocks || offset > SLOTS_PER_BLOCK)
		return NO_ROW;
	return slot_at(heap, block, offset);
}

static inline BlockNumber
slot_block(const HeapExtent *heap, uint64 slot)
{
	return (BlockNumber) ((slot - heap->first_slot) / SLOTS_PER_BLOCK);
}

static inline OffsetNumber
slot_offset(uint64 slot)
{
	return (OffsetNumber) (slot % SLOTS_PER_BLOCK + FirstOffsetNumber);
}

#endif
