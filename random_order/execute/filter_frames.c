/*
 * filter_frames.c
 *	  The frames that an index gives for the driver's filter.
 *
 * Where the filter finds few entries they are listed, which is cheap, and tells
 * for certain how many rows can match.  Where it finds many, the part of a
 * B-tree between its ends is offered.  With another kind of index the whole
 * table is then rich in matches, and its own frames serve.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "costs/model.h"
#include "frames/btree/btree_frame.h"
#include "frames/index_entries.h"
#include "random_order/execute/filter_frames.h"

static double
pass_pages(const DriverTable *table)
{
	const TableNotes *notes = rows_node_notes(table->source);

	/* The guess is good for another number of entries only if it is lower. */
	if (table->entries <= notes->entries)
		return notes->pass_pages * (table->entries + 1) / (notes->entries + 1);
	return Max(notes->pass_pages, table->entries / ENTRIES_PER_PAGE);
}

/* When the entries prove to be more than was thought */
static void
raise_ordinary_pages(DriverTable *table, const TableFrames *frames)
{
	if (rows_node_notes(table->source)->scan == SCANS_ENTRIES)
		table->ordinary_pages =
			Max(table->ordinary_pages,
				frames->heap->heap->nblocks *
					Min(1, table->entries / Max(frames->rows, 1)));
}

static void
list_entries(DriverFrames *choice, int i, double max_slots, Progress *progress)
{
	FrameSet *frames = choice->frames;
	DriverTable *table = &choice->tables[i];
	const HeapExtent *heap = &frames->space->heaps[i];
	double capacity =
		entries_frame_capacity(frames->memory_per_table, frames->space->nheaps);
	Frame *frame =
		entries_frame_create(frames->space, heap, frames->memory_per_table);

	if (!rows_node_can_stop_pass(table->source))
		max_slots = INFINITY;

	if (rows_node_list_entries(table->source, frame, Min(max_slots, capacity)))
	{
		frames->tables[i].given = frame;
		table->entries = (double) frame->nslots;
		table->heap_pages = entries_frame_count_pages(frame);
		progress->spent += pass_pages(table);
		if (rows_node_notes(table->source)->scan == SCANS_ENTRIES)
			table->ordinary_pages = pass_pages(table) + table->heap_pages;
		return;
	}

	table->entries = Max(table->entries, (double) frame->nslots);
	table->listed_in_vain = max_slots >= capacity;
	progress->spent += (double) frame->nslots / ENTRIES_PER_PAGE;
	raise_ordinary_pages(table, &frames->tables[i]);
	frame->close(frame);
}

static bool
can_list(const DriverFrames *choice, int i)
{
	const DriverTable *table = &choice->tables[i];
	FrameKind forced = choice->frames->forced;

	return rows_node_has_index(table->source) &&
		   rows_node_notes(table->source)->lists_entries &&
		   !table->listed_in_vain && !choice->frames->tables[i].given &&
		   (forced == FRAME_BY_COST || forced == FRAME_INDEX_ENTRIES);
}

static bool
is_pass_affordable(const DriverFrames *choice, const DriverTable *table,
				   const Progress *progress)
{
	double even_part = progress->ordinary_pages / choice->frames->space->nheaps;

	return pass_pages(table) <=
		   PASS_FRACTION * Max(table->ordinary_pages, even_part);
}

/* A bloated index can have more pages than the scan that it is to spare. */
static bool
outweighs_scan(const DriverTable *table, const Frame *heap, double entries)
{
	double fraction = rows_node_can_stop_pass(table->source)
						  ? Min(1, entries / Max(table->entries, 1))
						  : 1;

	return rows_node_notes(table->source)->scan == SCANS_ALL &&
		   fraction * pass_pages(table) > heap->heap->nblocks / 2.0;
}

static bool
is_worth_finding_ends(const DriverFrames *choice, int i)
{
	const DriverTable *table = &choice->tables[i];

	if (!frame_set_may_use(choice->frames, FRAME_BTREE) ||
		!rows_node_has_ends(table->source))
		return false;
	if (choice->frames->forced == FRAME_BTREE)
		return true;

	/* This also spares an empty table the keys' errors, as its scan would. */
	if (outweighs_scan(table, choice->frames->tables[i].heap, INFINITY))
		return false;
	return can_list(choice, i) || table->ordinary_pages >= MIN_ORDINARY_PAGES;
}

/* Finding the ends takes a few pages, and tells about how many lie between. */
static void
offer_part_of_btree(DriverFrames *choice, int i, Progress *progress)
{
	TableFrames *frames = &choice->frames->tables[i];
	DriverTable *table = &choice->tables[i];
	double expected = table->entries <= SHORT_LIST_ENTRIES ? table->entries : 0;

	if (can_list(choice, i))
		list_entries(choice, i, GLANCE_ENTRIES + 2 * expected, progress);
	if (!frames->given)
		frames->offered = rows_node_btree_frame(
			table->source, choice->frames->space, frames->heap->heap);
	if (!frames->offered)
		return;

	progress->spent += DESCENT_PAGES;
	table->entries = btree_frame_entries(frames->offered, table->entries);
	table->entries_measured = true;
	raise_ordinary_pages(table, frames);
}

/* How many of the filter's entries to try listing, if any */
static double
entries_worth_listing(DriverFrames *choice, int i, double wanted)
{
	DriverTable *table = &choice->tables[i];
	const TableFrames *frames = &choice->frames->tables[i];
	double even = break_even_entries(wanted, (double) frames->heap->nslots,
									 frames->heap->slot_time);

	if (choice->frames->forced == FRAME_INDEX_ENTRIES)
		return INFINITY;
	if (frames->offered)
	{
		table->list_put_off = table->entries <= sqrt(LIST_PREFERENCE) * even &&
							  !outweighs_scan(table, frames->heap, INFINITY);
		btree_frame_set_price(frames->offered,
							  wanted / Max(table->entries, SHORT_LIST_ENTRIES),
							  choice->frames->together);
		even = Min(even, break_even_entries(wanted / LIST_PREFERENCE,
											(double) frames->offered->nslots,
											frames->offered->slot_time));
	}
	if (table->entries <= sqrt(LIST_PREFERENCE) * even)
		return LIST_PREFERENCE * even + GLANCE_ENTRIES;
	if (frames->offered)
		return table->entries <= SHORT_LIST_ENTRIES ? 2 * SHORT_LIST_ENTRIES
													: 0;
	return rows_node_can_stop_pass(table->source) ? GLANCE_ENTRIES : 0;
}

static void
list_short_lists(DriverFrames *choice, Progress *progress)
{
	FrameSet *frames = choice->frames;
	double all_entries = 0;
	double entries_per_match;

	for (int i = 0; i < frames->space->nheaps; i++)
		all_entries += choice->tables[i].entries;
	entries_per_match =
		Min(Max(all_entries / Max(choice->notes->matches, 1), 1),
			MAX_ENTRIES_PER_MATCH);

	for (int i = 0; i < frames->space->nheaps; i++)
	{
		DriverTable *table = &choice->tables[i];
		const Frame *heap = frames->tables[i].heap;
		double wanted = progress->wanted * table->entries / Max(all_entries, 1);
		double most;

		CHECK_FOR_INTERRUPTS();
		if (!can_list(choice, i))
			continue;
		if (is_pass_affordable(choice, table, progress))
			wanted *= entries_per_match;
		most = entries_worth_listing(choice, i, wanted);
		if (most > 0 && (frames->forced != FRAME_BY_COST ||
						 !outweighs_scan(table, heap, most)))
			list_entries(choice, i, most, progress);
	}
}

void
measure_filters(DriverFrames *choice, Progress *progress)
{
	for (int i = 0; i < choice->frames->space->nheaps; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (is_worth_finding_ends(choice, i))
			offer_part_of_btree(choice, i, progress);
	}
	list_short_lists(choice, progress);
}

static bool
will_finish_sooner_in_btree(const DriverFrames *choice, int i,
							const Progress *progress)
{
	const Frame *frame = choice->frames->tables[i].current;
	const DriverTable *table = &choice->tables[i];

	return frame->kind == FRAME_BTREE && progress->matches > 0 &&
		   is_worth_going_on(progress) &&
		   fraction_needed(progress, MATCHES_LIKELY) * (double) frame->nslots *
				   frame->slot_time <
			   pass_time(pass_pages(table), table->entries);
}

void
list_long_lists(DriverFrames *choice, Progress *progress)
{
	for (int i = 0; i < choice->frames->space->nheaps; i++)
	{
		DriverTable *table = &choice->tables[i];

		CHECK_FOR_INTERRUPTS();
		if (!can_list(choice, i) ||
			!(table->list_put_off ||
			  is_pass_affordable(choice, table, progress)) ||
			will_finish_sooner_in_btree(choice, i, progress))
			continue;

		/* The list gets the budget that it would have had at the start. */
		if (table->list_put_off && !choice->refunded)
			progress->spent -=
				Min(progress->spent, initial_budget(progress->ordinary_pages));
		choice->refunded |= table->list_put_off;
		list_entries(choice, i, INFINITY, progress);
	}
}
