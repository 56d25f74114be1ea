/*
 * search.c
 *	  The rows of the driver that pass its filter, in random order, for as long
 *	  as that is worth while.
 *
 * Every decision here rests on how many slots, rows and matches there were, and
 * never on which.  So all orders of the matches are equally likely in a search
 * that finishes, and one that gives up can be discarded.
 *
 * A change of frames starts a new shuffle, which passes over the matches
 * already found.  The others are still equally likely to come in any order.
 * Each batch in a B-tree is such a change, since its numbering does not last.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "random_order/execute/driver_frames.h"
#include "random_order/execute/search.h"
#include "random_order/execute/slot_shuffle.h"
#include "support/server_host.h"

struct Search
{
	SearchRequest request;
	DriverFrames choice;
	Progress progress;
	bool committed; /* to finish, however many pages that takes */
	bool gave_up;
	double misses; /* tries that gave no row */

	SlotShuffle shuffle;
	uint64 visited;		   /* slots of this shuffle */
	uint64 visited_before; /* in earlier shuffles of the same frames */
	double covered_before; /* by earlier shuffles */
	int next_hit;

	PositionMap found; /* the set of the matches' addresses */
};

static void
start_shuffle(Search *search)
{
	FrameSet *frames = search->choice.frames;

	slot_shuffle_init(&search->shuffle, frames);
	keys_start_frame(search->request.keys, frames->nslots);
	search->visited = 0;
	search->covered_before = search->progress.covered;
	search->next_hit = 0;
	search->progress.slots_left = (double) frames->nslots;
}

Search *
search_begin(const SearchRequest *request, List *sources, Snapshot snapshot,
			 const DriverNotes *notes)
{
	MemoryContext caller = MemoryContextSwitchTo(request->context);
	Search *search = palloc0(sizeof(Search));
	SamplerHost host = server_host(request->context);

	search->request = *request;
	search->progress.wanted = (double) request->wanted;
	position_map_init(&search->found, &host);
	choose_first_frames(&search->choice, sources, snapshot, notes,
						&search->progress);
	search->committed =
		debug_frame != FRAME_BY_COST && debug_ordinary_pages == 0;
	start_shuffle(search);

	MemoryContextSwitchTo(caller);
	return search;
}

static void
count_frames(Search *search)
{
	const FrameSet *frames = search->choice.frames;

	for (int i = 0; i < frames->space->nheaps; i++)
		search->request.counts->frames |= 1 << frames->tables[i].current->kind;
}

void
search_end(Search *search)
{
	count_frames(search);
	frame_set_close(search->choice.frames);
}

static void
pass_slots_up_to(Search *search, uint64 place)
{
	double nslots = (double) search->choice.frames->nslots;
	Progress *progress = &search->progress;

	if (place == search->visited)
		return;
	keys_pass_slots(search->request.keys, place - search->visited);
	search->visited = place;
	progress->slots_left = nslots - (double) place;
	progress->covered = search->covered_before +
						(1 - search->covered_before) * (double) place / nslots;
}

static double
slots_tried(const Search *search)
{
	return (double) (search->visited_before + search->visited);
}

/* Many slots on few pages are cheap if they are all probed together. */
static bool
can_finish_at_once(const Search *search)
{
	const Progress *progress = &search->progress;
	const DriverNotes *notes = search->choice.notes;
	double tries = progress->slots_left;

	if (slots_tried(search) > 0)
		tries *= Min(1, (progress->tries + 1) / slots_tried(search));
	return progress->slots_left <= slot_shuffle_batch_limit() &&
		   pages_of_all_slots(&search->choice) +
				   tries * (notes->try_pages + notes->miss_pages) <=
			   progress->ordinary_pages;
}

/* Returns 0 to give up. */
static int
next_batch_size(Search *search)
{
	const Progress *progress = &search->progress;
	double needed =
		fraction_needed(progress, MATCHES_HIGH) * progress->slots_left;
	double size = Max(needed, slots_tried(search) / BATCH_GROWTH);

	if (!search->committed)
	{
		if (is_worth_going_on(progress))
			size = Min(size, initial_budget(progress->ordinary_pages) / 2 /
								 progress->slot_pages);
		else if (can_finish_at_once(search))
		{
			search->committed = true;
			size = progress->slots_left;
		}
		else
			return 0;
	}

	size = Min(ceil(Max(size, 1)), progress->slots_left);
	size = Min(size, slot_shuffle_batch_limit());

	/* In a B-tree, only the record of the matches outlasts a batch. */
	if (frame_set_uses(search->choice.frames, FRAME_BTREE))
		needed = progress->wanted;
	return slot_shuffle_has_room(&search->shuffle, Max(size, needed))
			   ? (int) size
			   : 0;
}

/* Returns false if there is none. */
static bool
probe_next_batch(Search *search)
{
	Progress *progress = &search->progress;
	bool changed;
	int size;

	pass_slots_up_to(search, search->shuffle.drawn);
	if (progress->slots_left == 0)
		return false;

	if (search->visited > 0)
		count_frames(search);
	changed = reconsider_frames(&search->choice, progress);
	if (changed || (search->visited > 0 &&
					frame_set_uses(search->choice.frames, FRAME_BTREE)))
	{
		search->visited_before = changed ? 0 : (uint64) slots_tried(search);
		slot_shuffle_free(&search->shuffle);
		start_shuffle(search);
		if (progress->slots_left == 0)
			return false;
	}

	size = next_batch_size(search);
	search->gave_up = size == 0;
	if (search->gave_up)
		return false;

	slot_shuffle_advance(&search->shuffle, &search->request.rng, size);
	search->next_hit = 0;
	search->request.counts->slots_probed += size;
	progress->spent += size * progress->slot_pages;
	return true;
}

static TupleTableSlot *
filter_hit(Search *search, const Hit *hit)
{
	int table = slot_space_locate(search->choice.frames->space, hit->address);

	pass_slots_up_to(search, hit->place);
	if (position_map_has(&search->found, hit->address))
		return NULL;
	return rows_node_filter(search->choice.tables[table].source, hit->row);
}

/* The tries of a single batch could outweigh the ordinary plan. */
static bool
is_another_try_too_dear(const Search *search)
{
	const Progress *progress = &search->progress;

	return !search->committed && progress->try_pages > 0 &&
		   progress->spent > initial_budget(progress->ordinary_pages) &&
		   !is_worth_going_on(progress);
}

/* An EXISTS stops at its first row, but has to read them all to fail. */
static void
charge_for_miss(Search *search)
{
	const DriverNotes *notes = search->choice.notes;
	Progress *progress = &search->progress;

	if (progress->tries == progress->matches + search->misses)
		return;
	search->misses++;
	progress->spent += notes->miss_pages;
	progress->try_pages =
		notes->try_pages + notes->miss_pages * search->misses / progress->tries;
}

TupleTableSlot *
search_next(Search *search)
{
	SlotShuffle *shuffle = &search->shuffle;

	charge_for_miss(search);
	for (;;)
	{
		MemoryContext caller;
		bool probed;

		while (search->visited < shuffle->drawn)
		{
			TupleTableSlot *row;

			/* Before any look at the hits: later slots must stay unknown. */
			search->gave_up = is_another_try_too_dear(search);
			if (search->gave_up)
				return NULL;
			if (search->next_hit == shuffle->nhits)
				break;
			row = filter_hit(search, &shuffle->hits[search->next_hit++]);
			if (row)
			{
				search->progress.tries++;
				search->progress.spent += search->choice.notes->try_pages;
				return row;
			}
		}

		CHECK_FOR_INTERRUPTS();
		caller = MemoryContextSwitchTo(search->request.context);
		probed = probe_next_batch(search);
		MemoryContextSwitchTo(caller);
		if (!probed)
			return NULL;
	}
}

bool
search_gave_up(const Search *search)
{
	return search->gave_up;
}

double
search_note_match(Search *search)
{
	position_map_reserve(&search->found, search->found.count + 1);
	position_map_add(&search->found,
					 search->shuffle.hits[search->next_hit - 1].address);
	search->progress.matches++;
	search->request.counts->rows_matched++;
	return keys_keep(search->request.keys);
}
