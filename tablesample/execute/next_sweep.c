/*
 * next_sweep.c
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

#include "costs/model.h"
#include "frames/frame_choice.h"
#include "tablesample/execute/counting.h"
#include "tablesample/execute/next_sweep.h"

/* How a sweep is sized. */
typedef enum SweepKind
{
	SWEEP_OF_HEAPS, /* within the budget that a seed has */
	SWEEP_PILOT,
	SWEEP_PRICED /* known to be cheaper than counting */
} SweepKind;

/* Returns 0 if the hits still missing would take too many probes. */
static uint64
plan_heap_sweep(uint64 nblocks, uint64 n, uint64 probes, uint64 hits)
{
	double budget = (double) nblocks * MAX_PROBES_PER_BLOCK;
	double rate =
		probes > 0 ? plausible_count((double) hits, HITS_HIGH) / (double) probes
				   : 1;
	double needed = ceil((double) (n - hits) / Min(rate, 1));

	if ((double) probes + needed > budget)
		return 0;
	if (probes == 0)
		return (uint64) Min(needed, ceil(budget / PILOT_DIVISOR));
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
	double rows = Min(frames->rows, progress->most_rows);

	if (covered == 0)
		return rows;
	return Max(Min(rows, plausible_count(hits, HITS_HIGH) / covered),
			   plausible_count(hits, HITS_LOW) / covered);
}

/* The part of the slots that holds the missing hits, among so many rows. */
static double
sweep_fraction(const FrameSet *frames, const SweepProgress *progress,
			   double rows)
{
	double fraction = (double) (progress->n - progress->hits) /
					  Max(rows - (double) progress->hits, 1);

	return coverage(frames, progress) + fraction > CENSUS_FRACTION ? 1
																   : fraction;
}

static uint64
plan_priced_sweep(const FrameSet *frames, const SweepProgress *progress)
{
	double covered = coverage(frames, progress);
	double slots = (double) frames->nslots;

	/* Each sweep of a B-tree reads its pages anew, so there should be few. */
	Margin margin =
		frame_set_uses(frames, FRAME_BTREE) ? HITS_HIGH : HITS_HIGHEST;
	double most_hits = plausible_count((double) progress->hits, margin);
	double rows = slots;

	for (int i = 0; i < frames->space->nheaps; i++)
		rows -= frames->tables[i].current->idle_slots;
	rows = Max(rows, Min(frames->rows, slots));
	if (covered > 0)
		rows = Min(rows, most_hits / covered);
	return (uint64) ceil(slots * sweep_fraction(frames, progress, rows));
}

static void
report_frames(const FrameSet *frames)
{
	for (int i = 0; i < frames->space->nheaps; i++)
		elog(DEBUG1, "VITTER probes the %s of \"%s\"",
			 frame_name(frames->tables[i].current->kind),
			 RelationGetRelationName(frames->space->heaps[i].rel));
}

static bool
can_afford(const FrameSet *frames, const SweepProgress *progress, double pages)
{
	double scan = (double) frames->space->nblocks;

	return pages <= scan &&
		   progress->pages + pages <= (1 + SPARE_FRACTION) * scan;
}

static double
most_pages_for_probing(const FrameSet *frames)
{
	return Max(counting_pages(frames),
			   PROBING_FRACTION * (double) frames->space->nblocks);
}

/* Also gives the pages of the indexes that adopting them will read whole. */
static SweepKind
choose_frames(FrameSet *frames, const SweepProgress *progress,
			  double *pass_pages)
{
	double fraction =
		sweep_fraction(frames, progress, estimate_rows(frames, progress));
	FramePrice price = frame_set_choose(frames, fraction, true);

	*pass_pages = 0;
	if (frames->forced != FRAME_BY_COST)
		return price.uses_index ? SWEEP_PRICED : SWEEP_OF_HEAPS;

	if (price.time > frame_set_count_time(frames) ||
		price.pages > most_pages_for_probing(frames) ||
		!can_afford(frames, progress, price.pages))
	{
		frame_set_choose_heaps(frames);
		return SWEEP_OF_HEAPS;
	}
	if (price.pass_pages > 0 && progress->heap_probes == 0)
	{
		frame_set_choose(frames, fraction, false);
		return SWEEP_PILOT;
	}
	*pass_pages = price.pass_pages;

	/*
	 * An index soon covers more than the heaps' budget would.  If they were
	 * held to that, the last few rows would be found by counting.
	 */
	return price.uses_index || progress->used_index ? SWEEP_PRICED
													: SWEEP_OF_HEAPS;
}

/* Goes back to the heaps if even one slot is too dear. */
static uint64
plan_pilot(FrameSet *frames, const SweepProgress *progress)
{
	double pages = Max(SPARE_FRACTION * (double) frames->space->nblocks, 1);
	double slots;

	if (frame_set_slot_pages(frames) > pages)
	{
		frame_set_choose_heaps(frames);
		frame_set_adopt(frames);
	}
	slots = pages / Max(frame_set_slot_pages(frames), 1);
	return Min(plan_priced_sweep(frames, progress),
			   (uint64) Min(slots, PILOT_SLOTS));
}

/* Returns false if a sweep of this size would take too many pages. */
static bool
charge_for_sweep(const FrameSet *frames, SweepProgress *progress, uint64 size)
{
	double pages = frame_set_pages(frames, (double) size /
											   (double) Max(frames->nslots, 1));

	/* What measuring it, and a key range beside it, may have taken */
	if (!progress->used_index && frame_set_uses(frames, FRAME_BTREE))
		pages += Min(2 * (DESCENT_PAGES + VERSION_LOOKS),
					 SPARE_FRACTION * (double) frames->space->nblocks);
	if (!can_afford(frames, progress, pages))
		return false;
	progress->pages += pages;
	return true;
}

bool
plan_sweep(FrameSet *frames, SweepProgress *progress, uint64 *size)
{
	SweepKind kind = SWEEP_OF_HEAPS;
	bool must_choose = !frames->space->repeatable;
	bool by_cost = must_choose && frames->forced == FRAME_BY_COST;
	bool is_news = progress->heap_probes == 0;

	/*
	 * An index, once read, may hold far more entries than was thought, and
	 * any frame may have fewer slots than the rows that it was priced for.
	 */
	while (must_choose)
	{
		double rows = estimate_rows(frames, progress);
		double pass_pages;

		kind = choose_frames(frames, progress, &pass_pages);
		is_news |= frame_set_adopt(frames);
		progress->pages += pass_pages;
		progress->most_rows = Min(progress->most_rows, (double) frames->nslots);
		must_choose = pass_pages > 0 || estimate_rows(frames, progress) < rows;
	}

	if (kind == SWEEP_OF_HEAPS)
	{
		*size = plan_heap_sweep(frames->space->nblocks, progress->n,
								progress->heap_probes, progress->hits);
		if (*size == 0)
			return false;
	}
	else if (kind == SWEEP_PILOT)
		*size = plan_pilot(frames, progress);
	else
		*size = plan_priced_sweep(frames, progress);
	if (by_cost && !charge_for_sweep(frames, progress, *size))
		return false;

	if (is_news)
		report_frames(frames);
	return true;
}
