/*
 * heap_page.h
 *	  Which rows of a heap page a snapshot sees.
 */
#ifndef FRAMES_HEAP_PAGE_H
#define FRAMES_HEAP_PAGE_H

#include "access/heapam.h"
#include "access/xact.h"
#include "utils/rel.h"

#include "frames/page_reader.h"
#include "support/compat.h"

/* A pinned and share-locked page. */
typedef struct HeapPage
{
	Relation rel;
	Snapshot snapshot;
	Buffer buffer;
	Page page;
	BlockNumber block;
	OffsetNumber last_offset;
	bool all_visible; /* its rows need no check, one by one */
} HeapPage;

static inline void
heap_page_open_next(HeapPage *page, PageReader *reader, Snapshot snapshot)
{
	page->rel = reader->rel;
	page->snapshot = snapshot;
	page->block = reader->blocks[reader->next];
	page->buffer = page_reader_next(reader);
	page->page = BufferGetPage(page->buffer);
	TestForOldSnapshot(snapshot, page->rel, page->page);

	page->last_offset = PageGetMaxOffsetNumber(page->page);
	if (unlikely(page->last_offset > MaxHeapTuplesPerPage))
		ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("block %u of table \"%s\" has too many line pointers",
					   page->block, RelationGetRelationName(page->rel)));

	/*
	 * On a standby the flag speaks of the primary's snapshots, not of ours.
	 * Serializable transactions check every row for conflicts, as core does.
	 */
	page->all_visible = PageIsAllVisible(page->page) &&
						!snapshot->takenDuringRecovery &&
						!IsolationIsSerializable();
}

static inline void
heap_page_close(HeapPage *page)
{
	UnlockReleaseBuffer(page->buffer);
}

static inline HeapTupleData
heap_page_row(const HeapPage *page, OffsetNumber offset)
{
	ItemId item = PageGetItemId(page->page, offset);
	HeapTupleData tuple;

	tuple.t_data = (HeapTupleHeader) PageGetItem(page->page, item);
	tuple.t_len = ItemIdGetLength(item);
	tuple.t_tableOid = RelationGetRelid(page->rel);
	ItemPointerSet(&tuple.t_self, page->block, offset);
	return tuple;
}

static inline HeapTuple
heap_page_copy_row(const HeapPage *page, OffsetNumber offset)
{
	HeapTupleData tuple = heap_page_row(page, offset);

	return heap_copytuple(&tuple);
}

/*
 * A redirect is not followed: the row that it leads to has an offset of its
 * own, and would be drawn twice as often if it answered to both.
 */
static inline bool
heap_page_sees(const HeapPage *page, OffsetNumber offset)
{
	ItemId item;
	HeapTupleData tuple;
	bool visible;

	if (offset > page->last_offset)
		return false;
	item = PageGetItemId(page->page, offset);
	if (!ItemIdIsNormal(item))
		return false;
	if (page->all_visible)
		return true;

	tuple = heap_page_row(page, offset);
	visible =
		HeapTupleSatisfiesVisibility(&tuple, page->snapshot, page->buffer);
	if (IsolationIsSerializable())
		HeapCheckForSerializableConflictOut(visible, page->rel, &tuple,
											page->buffer, page->snapshot);
	return visible;
}

#endif
