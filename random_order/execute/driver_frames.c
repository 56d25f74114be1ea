/*
 * driver_frames.c
 *	  The frames of one attempt, and what they reveal of the ordinary plan.
 *
 * A table's slots are the entries that its filter finds in an index, the part
 * of a B-tree between the filter's ends, or those of a frame for the whole
 * table.  Listing the entries is cheap when they are few.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "costs/model.h"
#include "frames/btree/btree_frame.h"
#include "frames/frame_choice.h"
#include "frames/index_entries.h"
#include "random_order/execute/driver_frames.h"
#include "random_order/execute/slot_shuffle.h"
#include "random_order/seeding.h"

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

/* Finding the ends takes a few pages, and tells how many entries lie between.
 */
static void
offer_part_of_btree(DriverFrames *choice, int i, Progress *progress)
{
	FrameSet *set = choice->frames;
	TableFrames *frames = &set->tables[i];
	DriverTable *table = &choice->tables[i];
	double glance =
		GLANCE_ENTRIES +
		(table->entries <= SHORT_LIST_ENTRIES ? 2 * table->entries : 0);
	double entries;
	bool tight;

	if (!rows_node_has_btree(table->source) ||
		!frame_set_may_use(set, FRAME_BTREE))
		return;
	if (can_list(choice, i) && !outweighs_scan(table, frames->heap, glance))
		list_entries(choice, i, glance, progress);
	if (frames->given)
		return;

	frames->offered =
		rows_node_btree_frame(table->source, set->space, frames->heap->heap);
	if (!frames->offered)
		return;
	progress->spent += DESCENT_PAGES;
	entries = btree_frame_entries(frames->offered, table->entries, &tight);
	table->entries = tight ? entries : Min(table->entries, entries);
	table->entries_measured = tight;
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
		btree_frame_set_price(frames->offered, wanted / Max(table->entries, 1),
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

/* When probing goes badly: the matches may be fewer than was thought. */
static void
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

static void
price_ordinary_plan(const DriverFrames *choice, Progress *progress)
{
	const FrameSet *frames = choice->frames;
	double pages = choice->notes->other_pages;
	double entries = 1;
	double guessed_entries = 1;

	progress->most_matches = 0;
	for (int i = 0; i < frames->space->nheaps; i++)
	{
		const DriverTable *table = &choice->tables[i];

		pages += table->ordinary_pages;
		entries += table->entries;
		guessed_entries += rows_node_notes(table->source)->entries;
		progress->most_matches +=
			frames->tables[i].given || table->entries_measured
				? table->entries
				: frames->tables[i].rows;
	}
	progress->ordinary_pages =
		pages + choice->notes->loop_pages * entries / guessed_entries;
	if (debug_ordinary_pages > 0)
		progress->ordinary_pages = debug_ordinary_pages;
}

static bool
adopt_frames(DriverFrames *choice, Progress *progress)
{
	FrameSet *frames = choice->frames;
	FramePrice price;
	bool changed;

	price_ordinary_plan(choice, progress);
	choice->fraction = fraction_needed(progress, MATCHES_LIKELY);
	price = frame_set_choose(frames, choice->fraction, true);
	if (price.pass_pages > PASS_FRACTION * progress->ordinary_pages ||
		progress->wanted - progress->matches > progress->ordinary_pages)
		price = frame_set_choose(frames, choice->fraction, false);
	progress->spent += price.pass_pages;

	/* A frame that stays may have a new price. */
	changed = frame_set_adopt(frames);
	progress->slot_pages = frame_set_slot_pages(frames);
	if (changed)
		progress->slots_left = (double) frames->nslots;
	return changed;
}

void
choose_first_frames(DriverFrames *choice, List *sources, Snapshot snapshot,
					const DriverNotes *notes, Progress *progress)
{
	List *heaps = NIL;
	ListCell *cell;

	foreach (cell, sources)
		heaps = lappend(heaps, rows_node_relation(lfirst(cell)));
	*choice = (DriverFrames){
		.frames = frame_set_create(slot_space_create(heaps, snapshot, false)),
		.notes = notes,
		.tables = palloc(list_length(sources) * sizeof(DriverTable))};

	/* A seed keeps the frames that its rows were released with. */
	choice->frames->allows_btrees = !is_seeded() || debug_frame == FRAME_BTREE;
	choice->frames->together = slot_shuffle_batch_limit();

	foreach (cell, sources)
	{
		const TableNotes *table = rows_node_notes(lfirst(cell));
		int i = foreach_current_index(cell);

		choice->tables[i] = (DriverTable){
			.source = lfirst(cell),
			.entries = table->entries,
			.ordinary_pages = table->scan == SCANS_ALL
								  ? choice->frames->space->heaps[i].nblocks
								  : table->ordinary_pages};
	}

	progress->try_pages = notes->try_pages;
	progress->slots_left = (double) choice->frames->nslots;
	progress->slot_pages = frame_set_slot_pages(choice->frames);
	price_ordinary_plan(choice, progress);
	for (int i = 0; i < list_length(sources); i++)
	{
		CHECK_FOR_INTERRUPTS();
		offer_part_of_btree(choice, i, progress);
	}
	list_short_lists(choice, progress);
	adopt_frames(choice, progress);
}

/*
 * Their batches overlap, so nothing else would show that no match is left.  And
 * a frame that takes more time may take fewer pages, and so fit the budget.
 */
static bool
must_leave_btrees(const FrameSet *frames, const Progress *progress)
{
	double pages = progress->spent + pages_needed(progress, MATCHES_LIKELY);

	if (!frame_set_uses(frames, FRAME_BTREE))
		return false;
	if (progress->covered > BTREE_MAX_COVERED)
		return true;
	return frames->forced == FRAME_BY_COST &&
		   (!is_worth_going_on(progress) ||
			(progress->spent > progress->ordinary_pages / 2 &&
			 pages > progress->ordinary_pages));
}

bool
reconsider_frames(DriverFrames *choice, Progress *progress)
{
	bool goes_badly =
		progress->spent > initial_budget(progress->ordinary_pages) / 2 ||
		!is_worth_going_on(progress);
	double spent = progress->spent;

	if (must_leave_btrees(choice->frames, progress))
	{
		choice->frames->allows_btrees = false;
		frame_set_close_btrees(choice->frames);
		list_long_lists(choice, progress);
		adopt_frames(choice, progress);
		return true;
	}
	if (choice->changes == MAX_CHANGES)
		return false;
	if (goes_badly)
		list_long_lists(choice, progress);
	if (progress->spent == spent && fraction_needed(progress, MATCHES_LIKELY) <=
										SURPRISE * choice->fraction)
		return false;

	if (!adopt_frames(choice, progress))
		return false;
	choice->changes++;
	return true;
}

double
pages_of_all_slots(const DriverFrames *choice)
{
	double pages = 0;

	for (int i = 0; i < choice->frames->space->nheaps; i++)
	{
		const TableFrames *table = &choice->frames->tables[i];

		pages += table->given ? choice->tables[i].heap_pages
							  : (double) table->current->nslots *
									table->current->slot_pages;
	}
	return pages;
}
