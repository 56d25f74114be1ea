/*
 * btree_frame.c
 *	  The frame whose slots are the paths down a B-tree.
 *
 * shape.c counts the slots, and descent.c finds their entries.  Here these are
 * followed to their rows, and a look is priced.  As everywhere, the price comes
 * from sizes, statistics and fixed pages, never from what the draw has met.
 */
#include "postgres.h"

#include <math.h>

#include "pgstat.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "costs/model.h"
#include "frames/btree/btree_frame.h"
#include "frames/btree/descent.h"
#include "frames/hot_chains.h"
#include "frames/index_survey.h"

typedef struct BTreeFrame
{
	Frame frame;
	Shape shape;
	Descent descent;
	MemoryContext batch_context;

	double index_pages;
	double leaves;	/* a guess, unless they are the top */
	double entries; /* likewise */
	bool glanced;
} BTreeFrame;

static void
probe_paths(Frame *frame, const uint64 *slots, int count, uint64 *rows,
			HeapTuple *copies)
{
	BTreeFrame *btree = (BTreeFrame *) frame;
	MemoryContext caller = MemoryContextSwitchTo(btree->batch_context);
	uint64 *entries;
	int nentries = descend(&btree->descent, slots, count, &entries);
	HotChains chains;

	MemoryContextSwitchTo(caller);
	pgstat_count_index_scan(btree->shape.index);

	/* The versions of busy keys share pages, which are then read once. */
	if (nentries > BATCH_SIZE)
		sort_slots(entries, nentries);
	hot_chains_begin(&chains, frame, rows, count, copies);
	for (int i = 0; i < nentries; i++)
		hot_chains_add(&chains, entries[i] / BATCH_SIZE,
					   (int) (entries[i] % BATCH_SIZE));
	hot_chains_finish(&chains);
	MemoryContextReset(btree->batch_context);
}

static void
close_btree(Frame *frame)
{
	BTreeFrame *btree = (BTreeFrame *) frame;

	descent_end(&btree->descent);
	MemoryContextDelete(btree->descent.lasting);
}

static bool
is_whole_index(const Shape *shape)
{
	return !shape->ends.lower && !shape->ends.upper;
}

static void
guess_size(BTreeFrame *btree)
{
	const Shape *shape = &btree->shape;

	btree->index_pages = RelationGetNumberOfBlocks(shape->index);
	btree->leaves = Min(shape->ntop * pow(shape->fanout, shape->top_level),
						btree->index_pages);

	/* Deleted pages lower the statistics' mean, but not their total. */
	btree->entries =
		Min((is_whole_index(shape) ? btree->index_pages : btree->leaves) *
				guess_entries_per_page(shape->index),
			btree->leaves * (double) shape->slots[0]);
}

Frame *
btree_frame_create(SlotSpace *space, const HeapExtent *heap, Relation index,
				   ScanKey keys, int nkeys)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "B-tree frame", ALLOCSET_START_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	BTreeFrame *btree = palloc0(sizeof(BTreeFrame));
	Shape *shape = &btree->shape;
	Ends ends = ends_of_condition(index, keys, nkeys);
	bool fits = measure_shape(shape, space, heap->rel, index, &ends);

	MemoryContextSwitchTo(caller);
	if (!fits)
	{
		MemoryContextDelete(context);
		return NULL;
	}

	guess_size(btree);
	btree->frame =
		(Frame){.kind = FRAME_BTREE,
				.space = space,
				.heap = heap,
				.nslots = shape->ntop * shape->slots[shape->top_level],
				.probe = probe_paths,
				.close = close_btree};
	btree->descent =
		(Descent){.frame = &btree->frame, .shape = shape, .lasting = context};
	btree->batch_context = AllocSetContextCreate(context, "B-tree batch",
												 ALLOCSET_START_SMALL_SIZES);
	return &btree->frame;
}

typedef struct LeafSearch
{
	const Shape *shape;
	double addresses;
} LeafSearch;

static void
count_middle_leaf(Page page, void *arg)
{
	LeafSearch *search = arg;
	const Shape *shape = search->shape;
	Subtree child;

	if (P_ISLEAF(BTPageGetOpaque(page)))
	{
		search->addresses += count_addresses(shape->index, page);
		return;
	}
	child = child_at(shape->index, page, PageGetMaxOffsetNumber(page) / 2 + 1);
	walk_subtree(shape->index, shape->snapshot, &child, count_middle_leaf,
				 search);
}

/* The leaves between the ends may be far emptier than the index's mean. */
static void
glance_between_ends(BTreeFrame *btree)
{
	const Shape *shape = &btree->shape;
	LeafSearch search = {shape, 0};

	for (int third = 1; third <= 2; third++)
		walk_subtree(shape->index, shape->snapshot,
					 &shape->top[shape->ntop * third / 3], count_middle_leaf,
					 &search);
	btree->entries = search.addresses / 2 * btree->leaves;
	btree->glanced = true;
}

double
btree_frame_entries(Frame *frame, double expected)
{
	BTreeFrame *btree = (BTreeFrame *) frame;
	const Shape *shape = &btree->shape;

	if (is_whole_index(shape))
		return btree->entries;

	/* The subtrees at the ends may have next to none. */
	if (shape->ntop <= 2)
		return 0;
	if (btree->entries > SURPRISE * expected)
		glance_between_ends(btree);
	return btree->entries * (shape->ntop - 2) / shape->ntop;
}

/* The statistics count no dead entries, and each may cost a page. */
static void
glance_if_it_matters(BTreeFrame *btree, double fraction)
{
	double small = (double) btree->frame.heap->nblocks / SMALL_INDEX_DIVISOR;
	double most_entries = fraction * btree->leaves * MaxTIDsPerBTreePage;
	double per_leaf;

	if (btree->glanced || most_entries <= Min(small, VERSIONS_UNCHECKED))
		return;
	if (!is_whole_index(&btree->shape))
	{
		glance_between_ends(btree);
		return;
	}
	btree->glanced = true;
	per_leaf = sample_addresses_per_leaf(
		btree->shape.index, (int) Min(small / 2 + 1, VERSION_LOOKS));
	btree->entries = Max(btree->entries, per_leaf * btree->leaves);
}

/* The pages that so many slots, probed together, lead to */
static double
index_pages_for(const BTreeFrame *btree, double probes)
{
	const Shape *shape = &btree->shape;
	double pages = 0;

	for (uint32 level = 0; level <= shape->top_level; level++)
	{
		double on_level = level == shape->top_level
							  ? shape->ntop
							  : btree->leaves / pow(shape->fanout, level);

		pages -= on_level * expm1(-probes * (double) shape->slots[level] /
								  (double) btree->frame.nslots);
	}
	return pages;
}

double
btree_frame_pages(const Frame *frame, double fraction)
{
	const BTreeFrame *btree = (const BTreeFrame *) frame;

	if (frame->nslots == 0)
		return 0;
	return index_pages_for(btree, fraction * (double) frame->nslots) +
		   fraction * btree->entries;
}

double
btree_frame_set_price(Frame *frame, double fraction, double together)
{
	BTreeFrame *btree = (BTreeFrame *) frame;
	double nslots = (double) frame->nslots;
	double probes = Max(Min(fraction * nslots, together), 1);
	double index_pages;
	double heap_pages;

	if (frame->nslots == 0)
		return 0;
	glance_if_it_matters(btree, Max(fraction, 1 / nslots));
	index_pages = index_pages_for(btree, probes) / probes;
	heap_pages = btree->entries / nslots;

	frame->idle_slots = Max(nslots - btree->entries, 0);
	frame->slot_pages = index_pages + heap_pages;
	frame->slot_time =
		PATH_TIME +
		index_pages * (INDEX_PAGE_TIME - 1 + page_time(btree->index_pages)) +
		heap_pages * page_time((double) frame->space->nblocks);
	return btree->entries;
}
