/*
 * probing.c
 *	  Finds random rows by looking into random slots.
 *
 * A sweep picks slots with Algorithm D and reads their pages in order; a slot
 * with a visible row is a hit.  Sweeps are repeated until their union has
 * enough hits.
 *
 * The size of a sweep, and whether there is one, depend on how many hits there
 * are and never on which.  Exchanging any two visible rows therefore leaves
 * the probability of every outcome as it was, and so the hits are a uniform
 * sample of their size.  Stopping a sweep at the nth hit would break this, in
 * favour of the early pages.
 *
 * The constants here are part of what a seed gives.  They must not change, nor
 * come to depend on a setting, a statistic or a cache.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "sampler/algorithm_d.h"
#include "tablesample/probing.h"

/* Probing gives way to counting at this many probes for each block. */
#define MAX_PROBES_PER_BLOCK 0.5

/* The first sweep is at most this part of the probes allowed. */
#define PILOT_SHARE 32

/* A sweep is at most this many times the size of all those before it. */
#define MAX_GROWTH 8

/*
 * Returns the size of the next sweep, or 0 if the hits still missing would
 * take too many probes.
 */
static uint64
plan_sweep(uint64 nblocks, uint64 n, uint64 probes, uint64 hits)
{
	double budget = (double) nblocks * MAX_PROBES_PER_BLOCK;
	double rate = 1;
	double needed;

	/*
	 * Two standard deviations on the hopeful side: a sweep that falls short
	 * costs only another sweep, while one that overshoots has read in vain.
	 */
	if (probes > 0)
		rate = ((double) hits + 2 * sqrt((double) hits) + 1) / (double) probes;
	needed = ceil((double) (n - hits) / Min(rate, 1));

	if ((double) probes + needed > budget)
		return 0;
	if (probes == 0)
		return (uint64) Min(needed, ceil(budget / PILOT_SHARE));
	return Min((uint64) needed, probes * MAX_GROWTH);
}

/* Copies the earlier hits that lie before slot, and returns the next index. */
static uint64
copy_hits_before(uint64 slot, SlotList *earlier, uint64 index, SlotList *hits)
{
	for (; index < earlier->nruns; index++)
	{
		uint64 hit = slot_list_get(earlier, index).first;

		CHECK_FOR_INTERRUPTS();
		if (hit > slot)
			break;

		/* A row that is found twice must not count twice. */
		if (hit < slot)
			slot_list_append(hits, hit, 1);
	}
	return index;
}

/* Probes size slots, and fills hits with the union of theirs and earlier. */
static void
sweep(SlotSpace *space, uint64 size, Rng *rng, SlotList *earlier,
	  SlotList *hits)
{
	AlgorithmD picker;
	uint64 position = 0;
	uint64 merged = 0;

	algorithm_d_init(&picker, size, space->nslots);
	slot_space_expect_reads(space, size);

	while (size > 0)
	{
		uint64 slots[BATCH_SIZE];
		bool is_hit[BATCH_SIZE];
		int count = (int) Min(size, BATCH_SIZE);

		for (int i = 0; i < count; i++)
		{
			position += algorithm_d_skip(&picker, rng);
			slots[i] = position++;
		}
		slot_space_probe(space, slots, count, is_hit);

		for (int i = 0; i < count; i++)
		{
			if (!is_hit[i])
				continue;
			merged = copy_hits_before(slots[i], earlier, merged, hits);
			slot_list_append(hits, slots[i], 1);
		}
		size -= count;
	}
	copy_hits_before(space->nslots, earlier, merged, hits);
	slot_list_finish(hits);
}

SlotList *
probe_for_rows(SlotSpace *space, uint64 n, Rng *rng, Size memory_limit)
{
	SlotList *hits = slot_list_create(memory_limit / 2);
	uint64 probes = 0;

	while (hits->nslots < n)
	{
		uint64 size = plan_sweep(space->nblocks, n, probes, hits->nslots);
		SlotList *earlier = hits;

		if (size == 0)
		{
			slot_list_free(hits);
			return NULL;
		}
		hits = slot_list_create(memory_limit / 2);
		sweep(space, size, rng, earlier, hits);
		slot_list_free(earlier);
		probes += size;
	}
	return hits;
}
