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

Draw *
draw_create(SlotSpace *space, uint64 n, uint64 seed)
{
	Draw *draw = allocate_draw(space, seed);
	Size memory_limit = (Size) work_mem * 1024;
	Rng rng;

	draw->n = n;
	rng_seed(&rng, seed, n);
	if (!space->frames)
		space->frames = frame_set_create(space);

	draw->candidates = probe_for_rows(space->frames, n, &rng, memory_limit);
	draw->counted = draw->candidates == NULL;
	if (draw->counted)
		draw->candidates = count_all_rows(space, memory_limit);
	return finish_draw(draw, space, &rng);
}

Draw *
draw_create_counted(SlotSpace *space, uint64 (*size_of)(uint64 rows, void *arg),
					void *arg, uint64 seed)
{
	Draw *draw = allocate_draw(space, seed);
	Rng rng;

	draw->counted = true;
	draw->candidates = count_all_rows(space, (Size) work_mem * 1024);
	draw->n = size_of(draw->candidates->nslots, arg);
	rng_seed(&rng, seed, draw->n);
	return finish_draw(draw, space, &rng);
}

void
draws_end(SlotSpace *space)
{
	if (space && space->frames)
		frame_set_close(space->frames);
}

void
draw_free(Draw *draw)
{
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
