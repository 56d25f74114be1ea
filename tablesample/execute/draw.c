/*
 * draw.c
 *	  One sample of a slot space, which each heap's scan reads its quota of.
 *
 * Probing or counting supplies K candidates, a uniform sample of the visible
 * rows, and n of those are drawn.  The number that falls to each heap is
 * hypergeometric, and Algorithm D picks that many as the heap is scanned.
 * This is one uniform choice of n from K, made so that the scans can run in
 * any order, or not at all, without changing each other's rows.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "sampler/variates/hypergeometric.h"
#include "tablesample/execute/counting.h"
#include "tablesample/execute/draw.h"
#include "tablesample/execute/probing.h"

static void
count_candidates(Draw *draw, const SlotSpace *space)
{
	SlotList *candidates = draw->candidates;
	uint64 index = 0;

	for (int i = 0; i < space->nheaps; i++)
	{
		draw->quotas[i].first_span = index;
		for (; index < candidates->nspans; index++)
		{
			SlotSpan span = slot_list_get(candidates, index);

			CHECK_FOR_INTERRUPTS();
			if (span.first >= space->heaps[i].end_slot)
				break;
			draw->quotas[i].candidates += span.length;
		}
	}
}

static void
divide_sample(Draw *draw, int nheaps, Rng *rng)
{
	uint64 later = draw->candidates->nslots;
	uint64 wanted = Min(draw->n, later);

	for (int i = 0; i < nheaps; i++)
	{
		Quota *quota = &draw->quotas[i];

		/* No variate is spent, so an empty partition changes no sample. */
		if (quota->candidates == 0)
			continue;

		later -= quota->candidates;
		quota->n = hypergeometric(rng, quota->candidates, later, wanted);
		quota->seed = rng_next(rng);
		wanted -= quota->n;
	}
}

static Draw *
allocate_draw(SlotSpace *space, uint64 seed)
{
	Draw *draw =
		palloc0(offsetof(Draw, quotas) + space->nheaps * sizeof(Quota));

	draw->seed = seed;
	slot_space_forget_reads(space);
	return draw;
}

static Draw *
finish_draw(Draw *draw, const SlotSpace *space, Rng *rng)
{
	elog(DEBUG1, "VITTER draws from " UINT64_FORMAT " rows found by %s",
		 draw->candidates->nslots, draw->counted ? "counting" : "probing");
	count_candidates(draw, space);
	divide_sample(draw, space->nheaps, rng);
	return draw;
}

static void
count_all_rows(Draw *draw, SlotSpace *space, bool may_use_indexes)
{
	draw->counted = true;
	draw->candidates = slot_list_create((Size) work_mem * 1024);
	slot_space_expect_reads(space, space->nblocks);
	for (int i = 0; i < space->nheaps; i++)
		draw->quotas[i].by_rank = count_rows(
			space, &space->heaps[i],
			may_use_indexes ? index_for_counting(&space->frames->tables[i])
							: InvalidOid,
			draw->candidates);
	slot_list_finish(draw->candidates);
}

static Draw *
find_kept_draw(const SlotSpace *space, uint64 n, uint64 seed)
{
	ListCell *cell;

	foreach (cell, space->kept_draws)
	{
		Draw *draw = lfirst(cell);

		if (draw->n == n && draw->seed == seed)
			return draw;
	}
	return NULL;
}

static void
keep_draw(SlotSpace *space, Draw *draw)
{
	draw->kept = true;
	space->kept_draws = lappend(space->kept_draws, draw);
	space->kept_bytes +=
		GetMemoryChunkSpace(draw) +
		Max(draw->candidates->nspans, draw->candidates->capacity) *
			sizeof(SlotSpan);
}

/*
 * A rescan, or a copy of the clause, must get the same rows for the same n.  A
 * B-tree may have changed by then, so a draw that may use one is kept.  When
 * those fill work_mem, further ones use only frames that can draw alike again.
 */
Draw *
draw_create(SlotSpace *space, uint64 n, uint64 seed)
{
	Draw *draw = find_kept_draw(space, n, seed);
	Size memory_limit = (Size) work_mem * 1024;
	bool keep;
	Rng rng;

	if (draw)
		return draw;
	draw = allocate_draw(space, seed);
	draw->n = n;
	rng_seed(&rng, seed, n);
	if (!space->frames)
	{
		space->frames = frame_set_create(space);
		space->frames->allows_btrees = !space->repeatable;
	}

	/* For good, since work_mem may be raised while a cursor is open. */
	if (space->kept_bytes >= memory_limit)
		space->frames->allows_btrees = false;
	keep = space->frames->allows_btrees;
	draw->candidates = probe_for_rows(space->frames, n, &rng, memory_limit);
	frame_set_close_btrees(space->frames);
	if (!draw->candidates)
		count_all_rows(draw, space, keep);
	if (keep)
		keep_draw(space, draw);
	return finish_draw(draw, space, &rng);
}

Draw *
draw_create_counted(SlotSpace *space, uint64 (*size_of)(uint64 rows, void *arg),
					void *arg, uint64 seed)
{
	Draw *draw = allocate_draw(space, seed);
	Rng rng;

	count_all_rows(draw, space, false);
	draw->n = size_of(draw->candidates->nslots, arg);
	rng_seed(&rng, seed, draw->n);
	return finish_draw(draw, space, &rng);
}

void
draws_end(SlotSpace *space)
{
	ListCell *cell;

	if (!space || !space->frames)
		return;
	frame_set_close(space->frames);
	foreach (cell, space->kept_draws)
		slot_list_free(((Draw *) lfirst(cell))->candidates);
	space->kept_draws = NIL;
}

void
draw_free(Draw *draw)
{
	if (draw->kept)
		return;
	slot_list_free(draw->candidates);
	pfree(draw);
}

void
quota_cursor_init(QuotaCursor *cursor, const Quota *quota)
{
	algorithm_d_init(&cursor->picker, quota->n, quota->candidates);
	rng_seed(&cursor->rng, quota->seed, 0);
	cursor->remaining = quota->n;
	cursor->next_span = quota->first_span;
	cursor->next_slot = cursor->end_slot = 0;
}

uint64
quota_cursor_next(QuotaCursor *cursor, const Draw *draw)
{
	uint64 skip = algorithm_d_skip(&cursor->picker, &cursor->rng);

	while (skip >= cursor->end_slot - cursor->next_slot)
	{
		SlotSpan span = slot_list_get(draw->candidates, cursor->next_span++);

		CHECK_FOR_INTERRUPTS();
		skip -= cursor->end_slot - cursor->next_slot;
		cursor->next_slot = span.first;
		cursor->end_slot = cursor->next_slot + span.length;
	}
	cursor->remaining--;
	cursor->next_slot += skip;
	return cursor->next_slot++;
}
