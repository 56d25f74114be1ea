/*
 * listing.c
 *	  The entries of a subtree that has changed since its downlink was read.
 *
 * Its pages may now hold more entries than it has slots.  But the visible ones
 * were all there before, and fitted, so then only those are numbered.  To give
 * up on the sample instead would be a bias against this subtree's rows, since
 * only a sample that came here would do so.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "frames/btree/listing.h"
#include "frames/hot_chains.h"

/* Two lists and the sweep's own are in memory at once. */
#define LIST_MEMORY ((Size) work_mem * 1024 / 4)

typedef struct Listing
{
	const Frame *frame;
	const Shape *shape;
	SlotList *roots;
} Listing;

static void
add_roots(Listing *listing, Page page, OffsetNumber offset)
{
	Relation index = listing->shape->index;
	ItemPointer addresses;
	int count = addresses_at(index, page, offset, &addresses);

	for (int i = 0; i < count; i++)
	{
		uint64 root = root_of_entry(listing->frame->heap, index, &addresses[i]);

		if (root != NO_ROW)
			slot_list_append(listing->roots, root, 1);
	}
}

static void
add_entries_under(Page page, void *arg)
{
	Listing *listing = arg;
	const Shape *shape = listing->shape;
	OffsetNumber last = PageGetMaxOffsetNumber(page);

	for (OffsetNumber offset = P_FIRSTDATAKEY(BTPageGetOpaque(page));
		 offset <= last; offset++)
	{
		Subtree child;

		if (P_ISLEAF(BTPageGetOpaque(page)))
		{
			add_roots(listing, page, offset);
			continue;
		}
		child = child_at(shape->index, page, offset);
		walk_subtree(shape->index, shape->snapshot, &child, add_entries_under,
					 listing);
		if (child.bound)
			pfree(child.bound);
	}
}

static SlotList *
keep_visible(const Frame *frame, SlotList *roots)
{
	SlotList *visible = slot_list_create(LIST_MEMORY);

	for (uint64 done = 0; done < roots->nspans; done += BATCH_SIZE)
	{
		int count = (int) Min(roots->nspans - done, BATCH_SIZE);
		uint64 batch[BATCH_SIZE];
		uint64 rows[BATCH_SIZE];
		HotChains chains;

		hot_chains_begin(&chains, frame, rows, count, NULL);
		for (int i = 0; i < count; i++)
		{
			batch[i] = slot_list_get(roots, done + i).first;
			hot_chains_add(&chains, batch[i], i);
		}
		hot_chains_finish(&chains);
		for (int i = 0; i < count; i++)
			if (rows[i] != NO_ROW)
				slot_list_append(visible, batch[i], 1);
	}
	slot_list_finish(visible);
	slot_list_free(roots);
	return visible;
}

SlotList *
list_subtree(const Frame *frame, const Shape *shape, const Subtree *subtree)
{
	Listing listing = {frame, shape, slot_list_create(LIST_MEMORY)};
	uint64 slots = shape->slots[subtree->level];

	walk_subtree(shape->index, shape->snapshot, subtree, add_entries_under,
				 &listing);
	slot_list_finish(listing.roots);
	if (listing.roots->nspans > slots)
		listing.roots = keep_visible(frame, listing.roots);
	if (listing.roots->nspans > slots)
		report_corrupt_index(shape->index,
							 "A downlink leads to more rows than would fit.");
	return listing.roots;
}
