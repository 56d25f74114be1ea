/*
 * slot_shuffle.c
 *	  The visible rows of a slot space, in random order.
 *
 * A uniform permutation of the slots orders the rows in them uniformly.  The
 * slots come from the sparse Fisher-Yates shuffle, a batch at a time, so that
 * their pages can be read in ascending order and ahead of need.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "frames/frame_set.h"
#include "random_order/slot_shuffle.h"
#include "support/server_host.h"

/* A batch adds this part to the probes so far, so few are made in vain. */
#define BATCH_SHARE 8
#define MIN_BATCH 8

/* Each match buys probes for this part of the blocks, or for a tiny table. */
#define PATIENCE_SHARE 16
#define MIN_PATIENCE 64

/*
 * Nothing here knows the LIMIT, which makes the rows of a smaller one a prefix
 * of the rows of a larger one.
 */
double
probes_worth_making(double nblocks, double matches)
{
	double patience = Max(nblocks / PATIENCE_SHARE, MIN_PATIENCE);

	return patience * Min(matches + 1, PATIENCE_SHARE);
}

static int
next_batch_size(const SlotShuffle *shuffle)
{
	uint64 size = Min(MIN_BATCH + shuffle->probes / BATCH_SHARE, BATCH_SIZE);

	return (int) Min(size, shuffle->space->nslots - shuffle->probes);
}

void
slot_shuffle_init(SlotShuffle *shuffle, SlotSpace *space)
{
	SamplerHost host = server_host(CurrentMemoryContext);

	space->frames = frame_set_create(space);
	shuffle->space = space;
	shuffle->probes = 0;
	shuffle->nhits = 0;
	sparse_shuffle_init(&shuffle->order, space->nslots, &host);
	slot_space_forget_reads(space);
}

void
slot_shuffle_free(SlotShuffle *shuffle)
{
	sparse_shuffle_free(&shuffle->order);
}

Size
slot_shuffle_peak_bytes(const SlotShuffle *shuffle)
{
	return sparse_shuffle_peak_bytes(&shuffle->order, next_batch_size(shuffle));
}

int
slot_shuffle_advance(SlotShuffle *shuffle, Rng *rng)
{
	int count = next_batch_size(shuffle);
	uint64 tagged[BATCH_SIZE]; /* each slot with its place in the batch */
	uint64 slots[BATCH_SIZE];
	uint64 rows[BATCH_SIZE];

	for (int i = 0; i < count; i++)
		tagged[i] = sparse_shuffle_next(&shuffle->order, rng) * BATCH_SIZE + i;
	sort_slots(tagged, count);
	for (int i = 0; i < count; i++)
		slots[i] = tagged[i] / BATCH_SIZE;

	slot_space_expect_reads(shuffle->space, count);
	frame_set_probe(shuffle->space->frames, slots, count, rows, NULL);
	shuffle->probes += count;

	/* Back into the order drawn, and then close the gaps. */
	for (int i = 0; i < count; i++)
		shuffle->hits[tagged[i] % BATCH_SIZE] = rows[i];
	shuffle->nhits = 0;
	for (int i = 0; i < count; i++)
		if (shuffle->hits[i] != MAX_SLOTS)
			shuffle->hits[shuffle->nhits++] = shuffle->hits[i];
	return count;
}
