/*
 * frame_choice.c
 *	  The cheapest frame for each table, for VITTER and Random Order alike.
 *
 * The choice rests on sizes, on statistics, and on the caller's estimate of the
 * fraction of the slots that it must try.  Callers revise that estimate as they
 * go and choose again, which is how a poor frame is left.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "costs/model.h"
#include "frames/btree/btree_frame.h"
#include "frames/frame_choice.h"
#include "frames/key_range.h"

static void
survey(FrameSet *set, TableFrames *table)
{
	table->surveyed = true;
	table->indexes =
		survey_indexes(table->heap->heap->rel, set->space->snapshot);
	table->may_list = OidIsValid(table->indexes.smallest) &&
					  table->indexes.entries <= frame_set_most_entries(set);
}

/* Or NULL, also if the table is too small for a descent to pay. */
static Relation
open_for_descents(const FrameSet *set, const TableFrames *table, Oid index)
{
	if (!OidIsValid(index) ||
		(table->heap->heap->nblocks < DESCENT_MIN_BLOCKS &&
		 set->forced == FRAME_BY_COST))
		return NULL;
	return open_surveyed_index(index, set->space->snapshot);
}

static Frame *
btree_of(FrameSet *set, TableFrames *table)
{
	MemoryContext caller;

	if (table->btree_measured || !frame_set_may_use(set, FRAME_BTREE))
		return table->btree;
	table->btree_measured = true;
	table->btree_index = open_for_descents(set, table, table->indexes.densest);
	if (!table->btree_index)
		return NULL;

	caller = MemoryContextSwitchTo(set->context);
	table->btree = btree_frame_create(set->space, table->heap->heap,
									  table->btree_index, NULL, 0);
	MemoryContextSwitchTo(caller);
	return table->btree;
}

static Frame *
key_range_of(FrameSet *set, TableFrames *table)
{
	MemoryContext caller;
	Relation index;

	if (table->key_range_measured)
		return table->key_range;
	table->key_range_measured = true;
	index = open_for_descents(set, table, table->indexes.integer_key);
	if (!index)
		return NULL;

	caller = MemoryContextSwitchTo(set->context);
	table->key_range = key_range_create(set->space, table->heap->heap, index);
	MemoryContextSwitchTo(caller);

	/* A range goes on reading its index, and so keeps the lock. */
	index_close(index, table->key_range ? NoLock : AccessShareLock);
	return table->key_range;
}

static double
probing_time(const Frame *frame, double fraction)
{
	return fraction * (double) frame->nslots * frame->slot_time;
}

/* A heap's slots are probed in the order of its pages. */
static double
probing_pages(const Frame *frame, double fraction)
{
	double pages = fraction * (double) frame->nslots * frame->slot_pages;

	return frame->kind == FRAME_HEAP ? Min(pages, frame->heap->nblocks) : pages;
}

static FramePrice
probing_price(const Frame *frame, double fraction)
{
	return (FramePrice){.time = probing_time(frame, fraction),
						.pages = probing_pages(frame, fraction),
						.uses_index = frame->kind != FRAME_HEAP};
}

static double
counting_time(const TableFrames *table)
{
	double all_visible = all_visible_fraction(table->heap->heap);

	return table->heap->heap->nblocks * table->heap->slot_time +
		   count_time(table->rows, all_visible);
}

static bool
is_worth_a_survey(const FrameSet *set, const TableFrames *table,
				  double fraction, double best_time)
{
	double search = set->allows_btrees ? INDEX_PAGE_TIME : DESCENT_TIME;
	double margin = set->allows_btrees ? BTREE_SURVEY_MARGIN : SURVEY_TIME;
	double key_time =
		fraction * table->rows * (search + table->heap->slot_time);

	if (set->forced != FRAME_BY_COST)
		return set->forced != FRAME_HEAP && table->choice == table->heap;
	return best_time > key_time + margin ||
		   best_time > NEGLIGIBLE * SURVEY_TIME;
}

/* The entries are offered as NULL. */
static void
offer(const FrameSet *set, TableFrames *table, FramePrice *best, Frame *frame,
	  FramePrice price)
{
	if (set->forced == FRAME_BY_COST
			? price.time < best->time
			: frame_set_may_use(set, frame ? frame->kind : FRAME_INDEX_ENTRIES))
	{
		table->choice = frame;
		*best = price;
	}
}

/* Returns an estimate of its entries. */
static double
offer_btree(const FrameSet *set, TableFrames *table, FramePrice *best,
			Frame *btree, double fraction)
{
	double entries = btree_frame_set_price(btree, fraction, set->together);

	/* Batches overlap, which tells once they cover much of the slots. */
	if (isinf(set->together) || fraction <= BTREE_MAX_FRACTION ||
		set->forced != FRAME_BY_COST)
		offer(set, table, best, btree, probing_price(btree, fraction));
	return entries;
}

/* With more keys to try than the table has pages, the price does not matter. */
static bool
is_hopeless(const FrameSet *set, const Frame *key_range, double fraction)
{
	return set->forced == FRAME_BY_COST &&
		   fraction * (double) key_range->nslots > key_range->heap->nblocks;
}

static FramePrice
listing_price(const TableFrames *table, double fraction, double dead_versions)
{
	const IndexSurvey *indexes = &table->indexes;
	double entries = Max(indexes->entries, dead_versions);
	double probes = fraction * entries;

	return (FramePrice){.time = pass_time(indexes->pages, entries) +
								probes * table->heap->slot_time,
						.pages = indexes->pages + probes,
						.pass_pages = indexes->pages,
						.uses_index = true};
}

/* With wide entries, bloat or many versions, most of its looks miss. */
static bool
is_dearer_than_searching(const Frame *btree, const TableFrames *table)
{
	return probing_time(btree, 1) >
		   table->rows * (DESCENT_TIME + table->heap->slot_time);
}

static FramePrice
choose_for_table(FrameSet *set, TableFrames *table, double fraction,
				 bool allow_passes)
{
	FramePrice best = probing_price(table->heap, fraction);
	double dead_versions = 0;

	if (table->given)
		return probing_price(table->given, fraction);

	table->choice = table->heap;
	if (table->offered)
		offer_btree(set, table, &best, table->offered, fraction);
	if (!table->survey_charged &&
		!is_worth_a_survey(set, table, fraction, best.time))
		return best;
	table->survey_charged = true;
	if (!table->surveyed)
		survey(set, table);

	/* With this many probes, the heap's real alternative is a whole pass. */
	if (table->choice == table->heap &&
		fraction * SLOTS_PER_BLOCK > MAX_PROBES_PER_BLOCK)
		best.time = Max(best.time, counting_time(table));

	if (btree_of(set, table))
		dead_versions = offer_btree(set, table, &best, table->btree, fraction);

	if ((!table->btree || is_dearer_than_searching(table->btree, table)) &&
		key_range_of(set, table) &&
		!is_hopeless(set, table->key_range, fraction))
	{
		/* Even the first key may be dear, whatever the statistics promise. */
		double keys = Max(fraction, 1.0 / Max(table->key_range->nslots, 1));

		dead_versions = key_range_set_price(table->key_range, keys);
		offer(set, table, &best, table->key_range,
			  probing_price(table->key_range, keys));
	}

	if (table->entries_charged)
	{
		if (table->entries != table->heap)
			offer(set, table, &best, NULL,
				  probing_price(table->entries, fraction));
	}
	else if (table->may_list && (allow_passes || set->forced != FRAME_BY_COST))
		offer(set, table, &best, NULL,
			  listing_price(table, fraction, dead_versions));
	return best;
}

FramePrice
frame_set_choose(FrameSet *set, double fraction, bool allow_passes)
{
	FramePrice total = {0};

	for (int i = 0; i < set->space->nheaps; i++)
	{
		FramePrice price =
			choose_for_table(set, &set->tables[i], fraction, allow_passes);

		CHECK_FOR_INTERRUPTS();
		total.time += price.time;
		total.pages += price.pages;
		total.pass_pages += price.pass_pages;
		total.uses_index |= price.uses_index;
	}
	return total;
}

double
frame_set_slot_pages(const FrameSet *set)
{
	double pages = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		pages += set->tables[i].current->slot_pages *
				 (double) set->tables[i].current->nslots;
	return pages / (double) Max(set->nslots, 1);
}

double
frame_set_pages(const FrameSet *set, double fraction)
{
	double pages = 0;

	for (int i = 0; i < set->space->nheaps; i++)
	{
		const Frame *frame = set->tables[i].current;

		pages += frame->kind == FRAME_BTREE ? btree_frame_pages(frame, fraction)
											: probing_pages(frame, fraction);
	}
	return pages;
}

double
frame_set_count_time(const FrameSet *set)
{
	double time = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		time += counting_time(&set->tables[i]);
	return time;
}
