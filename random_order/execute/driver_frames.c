/*
 * driver_frames.c
 *	  The frames of one attempt, and what they reveal of the ordinary plan.
 *
 * A table's slots are those of a frame for its filter, or for the whole table.
 */
#include "postgres.h"

#include "costs/model.h"
#include "frames/frame_choice.h"
#include "random_order/execute/driver_frames.h"
#include "random_order/execute/filter_frames.h"
#include "random_order/execute/slot_shuffle.h"
#include "random_order/seeding.h"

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

static void
forgo_btrees(FrameSet *frames)
{
	frames->allows_btrees = false;
	frame_set_close_btrees(frames);
}

/* Pricing one may take this many pages, for each table. */
static bool
can_afford_btrees(const FrameSet *frames, const Progress *progress)
{
	double pages = 0;

	for (int i = 0; i < frames->space->nheaps; i++)
		if (!frames->tables[i].given)
			pages += DESCENT_PAGES + VERSION_LOOKS;
	return frames->forced != FRAME_BY_COST ||
		   frame_set_uses(frames, FRAME_BTREE) ||
		   pages <= progress->ordinary_pages / 2;
}

static bool
adopt_frames(DriverFrames *choice, Progress *progress)
{
	FrameSet *frames = choice->frames;
	FramePrice price;
	bool changed;

	price_ordinary_plan(choice, progress);
	if (!can_afford_btrees(frames, progress))
		forgo_btrees(frames);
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
	measure_filters(choice, progress);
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
		forgo_btrees(choice->frames);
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
