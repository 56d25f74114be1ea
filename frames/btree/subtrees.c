/*
 * subtrees.c
 *	  The part of a B-tree that lies under one downlink, as it was when the
 *	  downlink was read.
 *
 * No lock or pin is kept between a page and its child, so the child may have
 * been split or deleted meanwhile.  Three facts from access/nbtree/README say
 * where the rows of an earlier snapshot then are:
 *
 * - A split moves entries only to a new page on the right, and the last piece
 *   keeps the high key, which is a copy of the separator in the parent.
 * - Only an empty page is deleted, and VACUUM leaves the entries of visible
 *   rows.  So where a deletion has joined two ranges, what the page on the
 *   right holds of the left one is too new to be seen.
 * - A deleted page keeps its right link, and is not reused while the snapshot
 *   lasts.  A standby cancels the query instead.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/btree/subtrees.h"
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

static IndexTuple
tuple_at(Relation index, Page page, OffsetNumber offset)
{
	ItemId item = PageGetItemId(page, offset);

	if (unlikely(offset > PageGetMaxOffsetNumber(page) ||
				 ItemIdGetOffset(item) < ((PageHeader) page)->pd_upper ||
				 ItemIdGetOffset(item) % MAXIMUM_ALIGNOF != 0 ||
				 ItemIdGetLength(item) < sizeof(IndexTupleData) ||
				 ItemIdGetOffset(item) + ItemIdGetLength(item) > BLCKSZ ||
				 IndexTupleSize((IndexTuple) PageGetItem(page, item)) !=
					 ItemIdGetLength(item)))
		report_corrupt_index(index, "A line pointer leads to no tuple.");
	return (IndexTuple) PageGetItem(page, item);
}

/* To read the last of these would add a page to the index. */
static BlockNumber
checked_link(Relation index, BlockNumber block)
{
	if (unlikely(block == BTREE_METAPAGE || block == P_NEW))
		report_corrupt_index(index, "A link leads to no page of the tree.");
	return block;
}

bool
find_root(Relation index, Subtree *root)
{
	Buffer buffer = _bt_getbuf(index, BTREE_METAPAGE, BT_READ);
	BTMetaPageData meta = *BTPageGetMeta(BufferGetPage(buffer));

	_bt_relbuf(index, buffer);
	if (meta.btm_magic != BTREE_MAGIC)
		report_corrupt_index(index, "Its first page is not a metapage.");
	if (meta.btm_root == P_NONE)
		return false;

	/* A root that splits is the left piece, like any other page. */
	*root = (Subtree){.block = checked_link(index, meta.btm_fastroot),
					  .level = meta.btm_fastlevel};
	return true;
}

static BTPageOpaque
check_page(Relation index, Snapshot snapshot, uint32 level, Buffer buffer)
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

/* A separator and its high key differ only in their first field, the link. */
static bool
ends_at(Relation index, Page page, IndexTuple bound)
{
	Size start = offsetof(IndexTupleData, t_tid.ip_posid);
	IndexTuple high_key;

	if (P_RIGHTMOST(BTPageGetOpaque(page)) || !bound)
		return P_RIGHTMOST(BTPageGetOpaque(page)) && !bound;
	high_key = tuple_at(index, page, P_HIKEY);
	return IndexTupleSize(high_key) == IndexTupleSize(bound) &&
		   memcmp((char *) high_key + start, (char *) bound + start,
				  IndexTupleSize(bound) - start) == 0;
}

static bool
ends_before(Relation index, Page page, IndexTuple bound)
{
	BTScanInsert key;
	bool before;

	if (P_RIGHTMOST(BTPageGetOpaque(page)) || !bound)
		return !P_RIGHTMOST(BTPageGetOpaque(page));
	key = _bt_mkscankey(index, bound);
	before = _bt_compare(index, key, page, P_HIKEY) > 0;
	pfree(key);
	return before;
}

bool
subtree_is_intact(Relation index, Snapshot snapshot, const Subtree *subtree,
				  Buffer buffer)
{
	return !P_IGNORE(check_page(index, snapshot, subtree->level, buffer)) &&
		   ends_at(index, BufferGetPage(buffer), subtree->bound);
}

static void
copy_page(Relation index, Snapshot snapshot, uint32 level, BlockNumber block,
		  Page copy)
{
	Buffer buffer = _bt_getbuf(index, checked_link(index, block), BT_READ);

	check_page(index, snapshot, level, buffer);
	memcpy(copy, BufferGetPage(buffer), BLCKSZ);
	_bt_relbuf(index, buffer);
}

void
walk_subtree(Relation index, Snapshot snapshot, const Subtree *subtree,
			 void (*callback)(Page page, void *arg), void *arg)
{
	Page page = palloc(BLCKSZ);
	BlockNumber block = subtree->block;
	bool done = false;

	for (BlockNumber steps = 0; !done; steps++)
	{
		CHECK_FOR_INTERRUPTS();
		if (steps > 0 && steps >= RelationGetNumberOfBlocks(index))
			report_corrupt_index(index, "Its right links form a circle.");
		copy_page(index, snapshot, subtree->level, block, page);
		block = BTPageGetOpaque(page)->btpo_next;
		if (P_IGNORE(BTPageGetOpaque(page)))
			continue;

		done = ends_at(index, page, subtree->bound);
		if (done || ends_before(index, page, subtree->bound))
			callback(page, arg);
		else if (steps > 0)
			done = true; /* the last piece has been deleted */
		else
			report_corrupt_index(index, "A page's high key has risen.");
	}
	pfree(page);
}

Subtree
child_at(Relation index, Page page, OffsetNumber offset)
{
	BTPageOpaque opaque = BTPageGetOpaque(page);
	BlockNumber link = BTreeTupleGetDownLink(tuple_at(index, page, offset));
	Subtree child = {checked_link(index, link), opaque->btpo_level - 1, NULL};

	if (offset < PageGetMaxOffsetNumber(page))
		child.bound = CopyIndexTuple(tuple_at(index, page, offset + 1));
	else if (!P_RIGHTMOST(opaque))
		child.bound = CopyIndexTuple(tuple_at(index, page, P_HIKEY));
	return child;
}

int
addresses_at(Relation index, Page page, OffsetNumber offset,
			 ItemPointer *addresses)
{
	IndexTuple tuple = tuple_at(index, page, offset);
	int count = 1;

	*addresses = &tuple->t_tid;
	if (BTreeTupleIsPosting(tuple))
	{
		Size start = BTreeTupleGetPostingOffset(tuple);

		count = BTreeTupleGetNPosting(tuple);
		if (unlikely(start % MAXIMUM_ALIGNOF != 0 ||
					 start + count * sizeof(ItemPointerData) >
						 IndexTupleSize(tuple)))
			report_corrupt_index(index, "A posting list overruns its tuple.");
		*addresses = BTreeTupleGetPosting(tuple);
	}
	return count;
}

static int
count_addresses(Relation index, Page page)
{
	int count = 0;

	for (OffsetNumber offset = P_FIRSTDATAKEY(BTPageGetOpaque(page));
		 offset <= PageGetMaxOffsetNumber(page); offset++)
	{
		ItemPointer addresses;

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
