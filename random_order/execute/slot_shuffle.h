/*
 * slot_shuffle.h
 *	  The visible rows of a set of frames, in random order.
 */
#ifndef RANDOM_ORDER_EXECUTE_SLOT_SHUFFLE_H
#define RANDOM_ORDER_EXECUTE_SLOT_SHUFFLE_H

#include "frames/frame_set.h"
#include "sampler/sparse_fisher_yates.h"

typedef struct Hit
{
	uint64 address; /* a slot of the space */
	HeapTuple row;
	uint64 place; /* in the order, from 1 */
} Hit;

typedef struct SlotShuffle
{
	FrameSet *frames;
	SparseShuffle order;
	uint64 drawn;

	/* The slots of the latest batch that hold a row, in the order drawn. */
	Hit *hits;
	int nhits;
} SlotShuffle;

/* Shuffles the frames that are current. */
extern void slot_shuffle_init(SlotShuffle *shuffle, FrameSet *frames);
extern void slot_shuffle_free(SlotShuffle *shuffle);

/* The largest batch whose rows surely fit in a part of work_mem. */
extern int slot_shuffle_batch_limit(void);

/* Would the record of so many more slots fit in work_mem? */
extern bool slot_shuffle_has_room(const SlotShuffle *shuffle, double slots);

/* Probes the next count slots, and frees the rows of the batch before. */
extern void slot_shuffle_advance(SlotShuffle *shuffle, Rng *rng, int count);

#endif
