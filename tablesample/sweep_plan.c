/*
 * sweep_plan.c
 *	  The frames and the size of the next sweep.
 *
 * Sweeps aim two standard deviations short: one that falls short costs only
 * another sweep, while one that overshoots has read in vain.
 *
 * plan_heap_sweep() and its constants are part of what a seed gives.  They must
 * not change, nor come to depend on a setting, a statistic or a cache.
 */
#include "postgres.h"

#include <math.h>

#include "utils/rel.h"

#include "tablesample/sweep_plan.h"

/* The first sweep of a heap is at most this part of the probes allowed. */
#define PILOT_SHARE 32

/* A sweep of a heap is at most this many times all those before it. */
#define MAX_GROWTH 8

/* The slots that check the statistics before an index is read whole. */
#define PILOT_SLOTS 64

/* Sweeps overlap, so beyond this part of the slots one takes them all. */
#define CENSUS_FRACTION 0.5

static double
most_expected(uint64 hits)
{
	return (double) hits + 2 * sqrt((double) hits) + 1;
}

/* Returns 0 if the hits still missing would take too many probes. */
static uint64
plan_heap_sweep(uint64 nblocks, uint64 n, uint64 probes, uint64 hits)
{
	double budget = (double) nblocks * MAX_PROBES_PER_BLOCK;
	double rate = probes > 0 ? most_expected(hits) / (double) probes : 1;
	double needed = ceil((double) (n - hits) / Min(rate, 1));

	if ((double) probes + needed > budget)
		return 0;
	if (probes == 0)
		return (uint64) Min(needed, ceil(budget / PILOT_SHARE));
	return Min((uint64) needed, probes * MAX_GROWTH);
}

static double
coverage(const FrameSet *frames, const SweepProgress *progress)
{
	return (double) progress->heap_probes /
		   (double) Max(frames->space->nslots, 1);
}

/* The statistics stand as far as the hits bear them out. */
static double
estimate_rows(const FrameSet *frames, const SweepProgress *progress)
{
	double covered = coverage(frames, progress);
	double hits = (double) progress->hits;

	if (covered == 0)
		return frames->rows;
	return Max(Min(frames->rows, most_expected(progress->hits) / covered),
			   (hits - 2 * sqrt(hits)) / covered);
}

/* The part of the slots that holds the missing hits, among so many rows. */
static double
fraction_needed(const FrameSet *frames, const SweepProgress *progress,
				double rows)
{
	double fraction = (double) (progress->n - progress->hits) /
					  Max(rows - (double) progress->hits, 1);

	return coverage(frames, progress) + fraction > CENSUS_FRACTION ? 1
																   : fraction;
}

static uint64
plan_index_sweep(const FrameSet *frames, const SweepProgress *progress)
{
	double covered = coverage(frames, progress);
	double slots = (double) frames->nslots;
	double rows = covered > 0
					  ? Min(slots, most_expected(progress->hits) / covered)
					  : slots;

	return (uint64) ceil(slots * fraction_needed(frames, progress, rows));
}

static void
report_frames(const FrameSet *frames)
{
	for (int i = 0; i < frames->space->nheaps; i++)
		elog(DEBUG1, "VITTER probes the %s of \"%s\"",
			 frame_name(frames->tables[i].current->kind),
			 RelationGetRelationName(frames->space->heaps[i].rel));
}

bool
plan_sweep(FrameSet *frames, const SweepProgress *progress, uint64 *size)
{
	uint64 most = PG_UINT64_MAX;
	FramePrice price = {0};

	if (!frames->space->repeatable)
	{
		double fraction =
			fraction_needed(frames, progress, estimate_rows(frames, progress));

		price = frame_set_choose(frames, fraction, true);
		if (frames->forced == FRAME_BY_COST)
		{
			if (price.time > frame_set_count_time(frames))
				price.uses_index = false;
			else if (price.pass_pages > 0 && progress->heap_probes == 0)
			{
				price = frame_set_choose(frames, fraction, false);
				most = PILOT_SLOTS;
			}
		}
	}
	if (!price.uses_index)
		frame_set_choose_heaps(frames);
	if (frame_set_adopt(frames))
		report_frames(frames);

	*size = price.uses_index
				? plan_index_sweep(frames, progress)
				: plan_heap_sweep(frames->space->nblocks, progress->n,
								  progress->heap_probes, progress->hits);

	/* A pilot goes ahead even where the heap alone would be counted. */
	if (most < PG_UINT64_MAX)
		*size = Min(*size > 0 ? *size : frames->nslots, most);
	return *size > 0 || price.uses_index;
}
