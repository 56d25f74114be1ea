/*
 * slot_shuffle.h
 *	  The visible rows of a slot space, in random order.
 */
#ifndef RANDOM_ORDER_SLOT_SHUFFLE_H
#define RANDOM_ORDER_SLOT_SHUFFLE_H

#include "sampler/sparse_fisher_yates.h"
#include "frames/slot_space.h"

typedef struct SlotShuffle
{
	SlotSpace *space;
	SparseShuffle order;
	uint64 probes;

	/* The slots of the latest batch that hold a row, in the order drawn. */
	uint64 hits[BATCH_SIZE];
	int nhits;
} SlotShuffle;

extern void slot_shuffle_init(SlotShuffle *shuffle, SlotSpace *space);
extern void slot_shuffle_free(SlotShuffle *shuffle);

/* The most memory in use during the next batch. */
extern Size slot_shuffle_peak_bytes(const SlotShuffle *shuffle);

/* Probes another batch, and returns its size.  Needs probes < nslots. */
extern int slot_shuffle_advance(SlotShuffle *shuffle, Rng *rng);

/* How many probes are worth making, having found so many matches. */
extern double probes_worth_making(double nblocks, double matches);

#endif
