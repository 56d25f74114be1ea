/*
 * slot_shuffle.c
 *	  The visible rows of a set of frames, in random order.
 *
 * A uniform permutation of the slots orders the rows in them uniformly.  The
 * slots come from the sparse Fisher-Yates shuffle, a batch at a time, so that
 * their pages can be read in ascending order and ahead of need.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "random_order/execute/slot_shuffle.h"
#include "support/server_host.h"

#define MIN_BATCH_LIMIT 8

void
slot_shuffle_init(SlotShuffle *shuffle, FrameSet *frames)
{
	SamplerHost host = server_host(CurrentMemoryContext);

	*shuffle = (SlotShuffle){.frames = frames};
	sparse_shuffle_init(&shuffle->order, frames->nslots, &host);
}

static void
free_hits(SlotShuffle *shuffle)
{
	for (int i = 0; i < shuffle->nhits; i++)
		heap_freetuple(shuffle->hits[i].row);
	if (shuffle->hits)
		pfree(shuffle->hits);
	shuffle->hits = NULL;
	shuffle->nhits = 0;
}

void
slot_shuffle_free(SlotShuffle *shuffle)
{
	free_hits(shuffle);
	sparse_shuffle_free(&shuffle->order);
}

int
slot_shuffle_batch_limit(void)
{
	int limit = work_mem / (2 * BLCKSZ / 1024);

	return Min(Max(limit, MIN_BATCH_LIMIT), BATCH_SIZE);
}

bool
slot_shuffle_has_room(const SlotShuffle *shuffle, double slots)
{
	double memory = work_mem * 1024.0;

	return slots < memory && (double) sparse_shuffle_peak_bytes(
								 &shuffle->order, (uint64) slots) <= memory;
}

void
slot_shuffle_advance(SlotShuffle *shuffle, Rng *rng, int count)
{
	uint64 tagged[BATCH_SIZE]; /* each slot with its place in the batch */
	uint64 slots[BATCH_SIZE];
	uint64 addresses[BATCH_SIZE];
	HeapTuple rows[BATCH_SIZE];

	Assert(count <= BATCH_SIZE &&
		   shuffle->drawn + count <= shuffle->frames->nslots);
	free_hits(shuffle);
	for (int i = 0; i < count; i++)
		tagged[i] = sparse_shuffle_next(&shuffle->order, rng) * BATCH_SIZE + i;
	sort_slots(tagged, count);
	for (int i = 0; i < count; i++)
		slots[i] = tagged[i] / BATCH_SIZE;

	slot_space_expect_reads(shuffle->frames->space, count);
	frame_set_probe(shuffle->frames, slots, count, false, addresses, rows);

	/* Back into the order drawn, and then close the gaps. */
	shuffle->hits = palloc0(count * sizeof(Hit));
	for (int i = 0; i < count; i++)
	{
		uint64 place = tagged[i] % BATCH_SIZE;

		if (addresses[i] != NO_ROW)
			shuffle->hits[place] =
				(Hit){addresses[i], rows[i], shuffle->drawn + place + 1};
	}
	for (int i = 0; i < count; i++)
		if (shuffle->hits[i].row)
			shuffle->hits[shuffle->nhits++] = shuffle->hits[i];
	shuffle->drawn += count;
}
