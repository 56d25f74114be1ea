/*
 * hot_chains.c
 *	  From index entries to the rows that a snapshot sees.
 *
 * An entry names the root of a chain of versions within a page, of which a
 * snapshot sees one at most.  Looking at the root's own address alone would
 * lose every row that has had a HOT update.
 */
#include "postgres.h"

#include "frames/heap_page.h"
#include "frames/hot_chains.h"

void
hot_chains_begin(HotChains *chains, const Frame *frame, uint64 *rows, int count,
				 HeapTuple *copies)
{
	chains->frame = frame;
	chains->rows = rows;
	chains->copies = copies;
	chains->count = 0;
	for (int i = 0; i < count; i++)
		rows[i] = NO_ROW;
}

void
hot_chains_add(HotChains *chains, uint64 root, int place)
{
	if (chains->count == BATCH_SIZE)
		hot_chains_finish(chains);
	chains->tagged[chains->count++] = root * BATCH_SIZE + place;
}

static void
follow_chain(HotChains *chains, const HeapPage *page, uint64 tagged)
{
	uint64 *row = &chains->rows[tagged % BATCH_SIZE];
	ItemPointerData address;
	HeapTupleData tuple;

	ItemPointerSet(&address, page->block, slot_offset(tagged / BATCH_SIZE));
	if (!heap_hot_search_buffer(&address, page->rel, page->buffer,
								page->snapshot, &tuple, NULL, true))
		return;

	if (*row != NO_ROW)
		ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
				errmsg("two rows of table \"%s\" have the same unique key",
					   RelationGetRelationName(page->rel)),
				errhint("Remove the duplicates and REINDEX the table."));
	*row = slot_at(chains->frame->heap, page->block,
				   ItemPointerGetOffsetNumber(&address));
	if (chains->copies)
		chains->copies[tagged % BATCH_SIZE] = heap_copytuple(&tuple);
}

void
hot_chains_finish(HotChains *chains)
{
	SlotSpace *space = chains->frame->space;
	const HeapExtent *heap = chains->frame->heap;
	uint64 roots[BATCH_SIZE];
	BlockNumber blocks[BATCH_SIZE];

	sort_slots(chains->tagged, chains->count);
	for (int i = 0; i < chains->count; i++)
		roots[i] = chains->tagged[i] / BATCH_SIZE;
	slot_space_read_slots(space, heap, roots, chains->count, blocks);

	for (int i = 0; i < chains->count;)
	{
		HeapPage page;

		heap_page_open_next(&page, &space->reader, space->snapshot);
		for (; i < chains->count && slot_block(heap, roots[i]) == page.block;
			 i++)
			follow_chain(chains, &page, chains->tagged[i]);
		heap_page_close(&page);
	}
	chains->count = 0;
}
