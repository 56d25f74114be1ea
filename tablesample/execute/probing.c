/*
 * probing.c
 *	  Finds random rows by looking into random slots.
 *
 * A sweep picks slots of a frame with Algorithm D; a slot with a visible row is
 * a hit.  Sweeps are repeated until their union has enough hits.
 *
 * The frames and the size of a sweep, and whether there is one, depend on how
 * many hits there are and never on which.  Exchanging any two visible rows
 * therefore leaves the probability of every outcome as it was, and so the hits
 * are a uniform sample of their size.  Stopping a sweep at the nth hit would
 * break this, in favour of the early slots.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_operator_d.h"
#include "catalog/pg_type_d.h"
#include "miscadmin.h"
#include "utils/tuplesort.h"

#include "sampler/algorithm_d.h"
#include "support/compat.h"
#include "tablesample/execute/next_sweep.h"
#include "tablesample/execute/probing.h"

/* Merges a sweep's hits, in physical order, with the earlier ones. */
typedef struct HitUnion
{
	SlotList *earlier;
	uint64 next_earlier;
	SlotList *hits;
} HitUnion;

static void
copy_hits_before(HitUnion *merge, uint64 row)
{
	for (; merge->next_earlier < merge->earlier->nspans; merge->next_earlier++)
	{
		uint64 hit = slot_list_get(merge->earlier, merge->next_earlier).first;

		CHECK_FOR_INTERRUPTS();
		if (hit > row)
			break;

		/* A row that is found twice must not count twice. */
		if (hit < row)
			slot_list_append(merge->hits, hit, 1);
	}
}

static void
add_hit(HitUnion *merge, uint64 row)
{
	copy_hits_before(merge, row);
	slot_list_append(merge->hits, row, 1);
}

static bool
uses_index(const FrameSet *frames)
{
	for (int i = 0; i < frames->space->nheaps; i++)
		if (frames->tables[i].current->kind != FRAME_HEAP)
			return true;
	return false;
}

/* Only the heap's slots come in physical order; for others there is a sort. */
static Tuplesortstate *
begin_sort_if_needed(const FrameSet *frames, Size memory_limit)
{
	if (!uses_index(frames))
		return NULL;
	return tuplesort_begin_datum(INT8OID, Int8LessOperator, InvalidOid, false,
								 (int) (memory_limit / 1024), NULL,
								 TUPLESORT_NONE);
}

static void
add_sorted_hits(HitUnion *merge, Tuplesortstate *sort)
{
	uint64 previous = NO_ROW;
	Datum row;
	bool isnull;

	tuplesort_performsort(sort);
	while (next_sorted_datum(sort, &row, &isnull))
	{
		CHECK_FOR_INTERRUPTS();

		/* Only a corrupt index leads to a row twice. */
		if (DatumGetUInt64(row) != previous)
			add_hit(merge, DatumGetUInt64(row));
		previous = DatumGetUInt64(row);
	}
	tuplesort_end(sort);
}

/* Probes size slots, and returns the union of their hits and earlier. */
static SlotList *
sweep(FrameSet *frames, uint64 size, Rng *rng, SlotList *earlier,
	  Size memory_limit)
{
	HitUnion merge = {earlier, 0, slot_list_create(memory_limit)};
	Tuplesortstate *sort = begin_sort_if_needed(frames, memory_limit);
	AlgorithmD picker;
	uint64 position = 0;

	algorithm_d_init(&picker, size, frames->nslots);
	slot_space_expect_reads(frames->space, size);
	for (int i = 0; i < frames->space->nheaps; i++)
		frames->space->heaps[i].work.frames |=
			1 << frames->tables[i].current->kind;

	while (size > 0)
	{
		uint64 slots[BATCH_SIZE];
		uint64 rows[BATCH_SIZE];
		int count = (int) Min(size, BATCH_SIZE);

		for (int i = 0; i < count; i++)
		{
			position += algorithm_d_skip(&picker, rng);
			slots[i] = position++;
		}
		frame_set_probe(frames, slots, count, size > BATCH_SIZE, rows, NULL);

		for (int i = 0; i < count; i++)
		{
			if (rows[i] == NO_ROW)
				continue;
			if (sort)
				tuplesort_putdatum(sort, UInt64GetDatum(rows[i]), false);
			else
				add_hit(&merge, rows[i]);
		}
		size -= count;
	}
	if (sort)
		add_sorted_hits(&merge, sort);
	copy_hits_before(&merge, NO_ROW);
	slot_list_finish(merge.hits);
	return merge.hits;
}

static uint64
as_heap_probes(const FrameSet *frames, uint64 size)
{
	if (frames->nslots == frames->space->nslots)
		return size;
	return (uint64) ceil((double) size / (double) frames->nslots *
						 (double) frames->space->nslots);
}

SlotList *
probe_for_rows(FrameSet *frames, uint64 n, Rng *rng, Size memory_limit)
{
	SlotList *hits = slot_list_create(memory_limit / 2);
	SweepProgress progress = {.n = n, .most_rows = INFINITY};

	frame_set_restart(frames);
	while (progress.hits < n)
	{
		SlotList *earlier = hits;
		uint64 size;

		if (!plan_sweep(frames, &progress, &size))
		{
			slot_list_free(hits);
			return NULL;
		}
		hits = sweep(frames, size, rng, earlier, memory_limit / 2);
		slot_list_free(earlier);
		if (size == frames->nslots)
			break;
		progress.hits = hits->nslots;
		progress.heap_probes += as_heap_probes(frames, size);
		progress.used_index |= uses_index(frames);
	}
	return hits;
}
