/*
 * descent.c
 *	  From the slots of a B-tree to its entries.
 *
 * A slot is a path: a downlink's number on each level, and then an entry's.  A
 * number past a page's last is a miss.  This is the acceptance-rejection walk
 * of Olken and Rotem, "Random Sampling from B+ Trees" (VLDB 1989).  It is made
 * for a whole batch, level by level, so that pages are read ahead of need.
 *
 * Keys move between pages, so a sweep reads a page just once, and all its slots
 * there stand for what was seen then.  Another sweep may number the same rows
 * differently; each visible row still has exactly one slot in it.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/rel.h"

#include "frames/btree/descent.h"
#include "frames/btree/listing.h"

/* The slots of a batch that lie in one subtree */
typedef struct Visit
{
	Subtree subtree;
	uint64 first_slot;
	int start; /* places in the batch */
	int end;
} Visit;

typedef struct Batch
{
	Descent *descent;
	const Shape *shape;
	const uint64 *slots;
	int count;
	bool skips_dead;

	Visit *visits; /* on the next level */
	int nvisits;

	uint64 *entries;
	int nentries;
	int capacity;
} Batch;

static void
add_root(Batch *batch, uint64 root, int place)
{
	if (root == NO_ROW)
		return;
	if (batch->nentries == batch->capacity)
	{
		batch->capacity *= 2;
		batch->entries =
			repalloc(batch->entries, batch->capacity * sizeof(uint64));
	}
	batch->entries[batch->nentries++] = root * BATCH_SIZE + place;
}

/* The slots from a place on that share a child, and the child's number */
static Visit
next_child(const Batch *batch, const Visit *parent, int place, uint64 *number)
{
	uint64 size = batch->shape->slots[parent->subtree.level - 1];
	Visit child = {.start = place, .end = place + 1};

	*number = (batch->slots[place] - parent->first_slot) / size;
	child.first_slot = parent->first_slot + *number * size;
	while (child.end < parent->end &&
		   batch->slots[child.end] < child.first_slot + size)
		child.end++;
	return child;
}

static int
count_tuples(Page page)
{
	return (int) PageGetMaxOffsetNumber(page) + 1 -
		   P_FIRSTDATAKEY(BTPageGetOpaque(page));
}

static void
look_at_top(Batch *batch)
{
	Visit all = {.subtree.level = batch->shape->top_level + 1,
				 .end = batch->count};

	for (int place = 0; place < all.end;)
	{
		uint64 number;
		Visit child = next_child(batch, &all, place, &number);

		child.subtree = batch->shape->top[number];
		batch->visits[batch->nvisits++] = child;
		place = child.end;
	}
}

static void
look_at_downlinks(Batch *batch, const Visit *visit, Page page)
{
	OffsetNumber first = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	uint64 nchildren = count_tuples(page);

	for (int place = visit->start; place < visit->end;)
	{
		uint64 number;
		Visit child = next_child(batch, visit, place, &number);

		if (number >= nchildren)
			break;
		child.subtree = child_at(batch->shape->index, page, first + number);
		batch->visits[batch->nvisits++] = child;
		place = child.end;
	}
}

/* Adds up to count of a tuple's addresses, from the first on. */
static void
add_addresses(Batch *batch, Page page, OffsetNumber offset, int first,
			  int count, int place)
{
	ItemPointer addresses;
	int end;

	if (batch->skips_dead && ItemIdIsDead(PageGetItemId(page, offset)))
		return;
	end = addresses_at(batch->shape->index, page, offset, &addresses);
	for (int i = first; i < end && i < first + count; i++)
		add_root(batch,
				 root_of_entry(batch->descent->frame->heap, batch->shape->index,
							   &addresses[i]),
				 place);
}

/* The snapshot sees at most one of a tuple's addresses. */
static void
look_at_tuples(Batch *batch, const Visit *visit, Page page)
{
	OffsetNumber first = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	uint64 ntuples = count_tuples(page);

	for (int place = visit->start; place < visit->end; place++)
	{
		uint64 number = batch->slots[place] - visit->first_slot;

		if (number < ntuples)
			add_addresses(batch, page, first + number, 0, MaxTIDsPerBTreePage,
						  place);
	}
}

/* The addresses that so many tuples of so many bytes in all could hold */
static uint32
most_addresses(uint32 tuples, uint32 bytes)
{
	uint32 keys = tuples * LEAST_TUPLE_BYTES;

	return bytes > keys ? (bytes - keys) / sizeof(ItemPointerData) : 0;
}

/*
 * A tuple has a slot for each address that could fit in it, so that the line
 * pointers alone lead to the one that must be read.
 */
static void
look_at_addresses(Batch *batch, const Visit *visit, Page page)
{
	PageHeader header = (PageHeader) page;
	OffsetNumber offset = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	OffsetNumber last = PageGetMaxOffsetNumber(page);
	uint32 most =
		last + most_addresses(last, header->pd_special - header->pd_upper);
	uint32 passed = 0;

	for (int place = visit->start; place < visit->end; place++)
	{
		uint32 number = (uint32) (batch->slots[place] - visit->first_slot);

		for (; offset <= last && number < most; offset++)
		{
			uint32 bytes = ItemIdGetLength(PageGetItemId(page, offset));
			uint32 slots = Max(most_addresses(1, bytes), 1);

			if (number < passed + slots)
			{
				add_addresses(batch, page, offset, (int) (number - passed), 1,
							  place);
				break;
			}
			passed += slots;
		}
	}
}

static void
look_at_list(Batch *batch, const Visit *visit, SlotList *roots)
{
	for (int place = visit->start; place < visit->end; place++)
	{
		uint64 number = batch->slots[place] - visit->first_slot;

		if (number < roots->nspans)
			add_root(batch, slot_list_get(roots, number).first, place);
	}
}

static void
look_at(Batch *batch, const Visit *visit, const Numbering *numbering)
{
	if (numbering->roots)
		look_at_list(batch, visit, numbering->roots);
	else if (visit->subtree.level > 0)
		look_at_downlinks(batch, visit, numbering->page);
	else if (batch->shape->slot_per_tuple)
		look_at_tuples(batch, visit, numbering->page);
	else
		look_at_addresses(batch, visit, numbering->page);
}

static void
forget(Numbering *numbering)
{
	if (numbering->page)
		pfree(numbering->page);
	if (numbering->roots)
		slot_list_free(numbering->roots);
	*numbering = (Numbering){0};
}

/* A leaf may have more tuples than slots if some are of dead, null keys. */
static bool
can_number_in_place(const Shape *shape, const Subtree *subtree, Buffer buffer)
{
	uint64 most = shape->slots[subtree->level];

	if (subtree->level > 0)
		most /= shape->slots[subtree->level - 1];
	return subtree_is_intact(shape->index, shape->snapshot, subtree, buffer) &&
		   (uint64) count_tuples(BufferGetPage(buffer)) <= most;
}

static SlotList *
list_instead(Batch *batch, const Subtree *subtree)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->descent->lasting);
	SlotList *roots =
		list_subtree(batch->descent->frame, batch->shape, subtree);

	MemoryContextSwitchTo(caller);
	return roots;
}

static void
pay_visit(Batch *batch, const Visit *visit, Buffer buffer)
{
	Descent *descent = batch->descent;
	Numbering numbering = {.first_slot = visit->first_slot};
	Numbering *kept = &descent->unfinished[visit->subtree.level];

	/* Read again for the next batch, a page could give one row two slots. */
	bool keeps = descent->frame->sweep_goes_on && visit->end == batch->count;

	if (keeps)
		forget(kept);
	if (can_number_in_place(batch->shape, &visit->subtree, buffer))
	{
		numbering.page = BufferGetPage(buffer);
		look_at(batch, visit, &numbering);
		if (keeps)
			numbering.page =
				memcpy(MemoryContextAlloc(batch->descent->lasting, BLCKSZ),
					   numbering.page, BLCKSZ);
		UnlockReleaseBuffer(buffer);
	}
	else
	{
		UnlockReleaseBuffer(buffer);
		numbering.roots = list_instead(batch, &visit->subtree);
		look_at_list(batch, visit, numbering.roots);
		if (!keeps)
			forget(&numbering);
	}
	if (keeps)
		*kept = numbering;
}

static void
visit_level(Batch *batch, uint32 level, const Visit *visits, int nvisits)
{
	Descent *descent = batch->descent;
	const Numbering *kept = &descent->unfinished[level];
	BlockNumber blocks[BATCH_SIZE];

	report_step(batch->shape->index, level);
	if ((kept->page || kept->roots) && kept->first_slot == visits->first_slot)
	{
		look_at(batch, visits++, kept);
		nvisits--;
	}

	for (int i = 0; i < nvisits; i++)
		blocks[i] = visits[i].subtree.block;
	page_reader_begin(&descent->reader, batch->shape->index, NULL, blocks,
					  nvisits);
	for (int i = 0; i < nvisits; i++)
		pay_visit(batch, &visits[i], page_reader_next(&descent->reader));
}

void
descent_end(Descent *descent)
{
	for (int level = 0; level < MAX_LEVELS; level++)
		forget(&descent->unfinished[level]);
}

int
descend(Descent *descent, const uint64 *slots, int count, uint64 **entries)
{
	Visit *visits = palloc(count * sizeof(Visit));
	Batch batch = {
		.descent = descent,
		.shape = descent->shape,
		.slots = slots,
		.count = count,

		/* On a standby, the mark speaks of the primary's snapshots. */
		.skips_dead = !TransactionStartedDuringRecovery(),
		.visits = palloc(count * sizeof(Visit)),
		.entries = palloc(count * sizeof(uint64)),
		.capacity = count};

	/* The latest sweep may have gone on in the next table instead. */
	if (slots[0] <= descent->last_slot)
		descent_end(descent);
	descent->last_slot = slots[count - 1];

	look_at_top(&batch);
	for (uint32 level = batch.shape->top_level; batch.nvisits > 0; level--)
	{
		Visit *current = batch.visits;
		int nvisits = batch.nvisits;

		batch.visits = visits;
		batch.nvisits = 0;
		visit_level(&batch, level, current, nvisits);
		visits = current;
	}

	if (!descent->frame->sweep_goes_on)
		descent_end(descent);
	pgstat_count_index_tuples(batch.shape->index, batch.nentries);
	*entries = batch.entries;
	return batch.nentries;
}
