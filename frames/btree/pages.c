/*
 * pages.c
 *	  Reading a B-tree's pages, without trusting them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/btree/pages.h"
#include "support/compat.h"

void
report_step(Relation index, uint32 level)
{
	elog(DEBUG2, "sampling level %u of index \"%s\"", level,
		 RelationGetRelationName(index));
}

void
report_corrupt_index(Relation index, const char *detail)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
			errmsg("index \"%s\" is corrupted", RelationGetRelationName(index)),
			errdetail_internal("%s", detail), errhint("Please REINDEX it."));
}

/* To read P_NEW would add a page to the index. */
BlockNumber
checked_link(Relation index, BlockNumber block)
{
	if (unlikely(block == BTREE_METAPAGE || block == P_NEW))
		report_corrupt_index(index, "A link leads to no page of the tree.");
	return block;
}

BTPageOpaque
check_btree_page(Relation index, Snapshot snapshot, uint32 level, Buffer buffer)
{
	Page page = BufferGetPage(buffer);
	BTPageOpaque opaque;

	_bt_checkpage(index, buffer);
	TestForOldSnapshot(snapshot, index, page);
	opaque = BTPageGetOpaque(page);
	if (P_IGNORE(opaque))
		return opaque;

	if (unlikely(opaque->btpo_level != level ||
				 P_ISLEAF(opaque) != (level == 0)))
		report_corrupt_index(index, "A link leads to a page of another level.");
	if (unlikely(level > 0 &&
				 PageGetMaxOffsetNumber(page) < P_FIRSTDATAKEY(opaque)))
		report_corrupt_index(index, "An internal page has no downlink.");
	return opaque;
}

Buffer
follow_link(Relation index, BlockNumber block, BlockNumber steps,
			BlockNumber *known_blocks)
{
	CHECK_FOR_INTERRUPTS();
	if (steps > *known_blocks)
		*known_blocks = RelationGetNumberOfBlocks(index);
	if (steps > *known_blocks)
		report_corrupt_index(index, "Its right links form a circle.");
	return _bt_getbuf(index, checked_link(index, block), BT_READ);
}

int32
compare_to_pivot(Relation index, BTScanInsert key, Page page,
				 OffsetNumber offset)
{
	if (!BTreeTupleIsPivot(tuple_at(index, page, offset)) ||
		!_bt_check_natts(index, true, page, offset))
		report_corrupt_index(index, "A separator is malformed.");
	return _bt_compare(index, key, page, offset);
}

#define LEAST_POSTING_BYTES (LEAST_TUPLE_BYTES + 2 * sizeof(ItemPointerData))

int
count_addresses(Relation index, Page page)
{
	OffsetNumber last = PageGetMaxOffsetNumber(page);
	int count = 0;

	for (OffsetNumber offset = P_FIRSTDATAKEY(BTPageGetOpaque(page));
		 offset <= last; offset++)
	{
		ItemPointer addresses;

		/* Not to touch a tuple is several times quicker. */
		if (ItemIdGetLength(PageGetItemId(page, offset)) < LEAST_POSTING_BYTES)
			count++;
		else
			count += addresses_at(index, page, offset, &addresses);
	}
	return count;
}

/* A page that is in no tree may be in any state, or all zeros. */
static bool
is_live_leaf(Page page)
{
	return PageGetSpecialSize(page) == sizeof(BTPageOpaqueData) &&
		   P_ISLEAF(BTPageGetOpaque(page)) && !P_IGNORE(BTPageGetOpaque(page));
}

double
sample_addresses_per_leaf(Relation index, int nlooks)
{
	double nblocks = RelationGetNumberOfBlocks(index) - 1;
	double stride = Max(nblocks / nlooks, 1);
	double addresses = 0;
	int leaves = 0;

	for (int i = 0; i < nlooks && i < nblocks; i++)
	{
		Buffer buffer =
			ReadBuffer(index, 1 + (BlockNumber) ((i + 0.5) * stride));

		LockBuffer(buffer, BUFFER_LOCK_SHARE);
		if (is_live_leaf(BufferGetPage(buffer)))
		{
			addresses += count_addresses(index, BufferGetPage(buffer));
			leaves++;
		}
		UnlockReleaseBuffer(buffer);
	}
	return addresses / Max(leaves, 1);
}
