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

#include "utils/rel.h"

#include "frames/btree/subtrees.h"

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
	if (!BTreeTupleIsPivot(bound) ||
		BTreeTupleGetNAtts(bound, index) >
			IndexRelationGetNumberOfKeyAttributes(index))
		report_corrupt_index(index, "A separator is malformed.");
	key = _bt_mkscankey(index, bound);
	before = compare_to_pivot(index, key, page, P_HIKEY) > 0;
	pfree(key);
	return before;
}

bool
subtree_is_intact(Relation index, Snapshot snapshot, const Subtree *subtree,
				  Buffer buffer)
{
	return !P_IGNORE(
			   check_btree_page(index, snapshot, subtree->level, buffer)) &&
		   ends_at(index, BufferGetPage(buffer), subtree->bound);
}

void
walk_subtree(Relation index, Snapshot snapshot, const Subtree *subtree,
			 void (*callback)(Page page, void *arg), void *arg)
{
	Page page = palloc(BLCKSZ);
	BlockNumber block = subtree->block;
	BlockNumber known_blocks = 0;
	bool done = false;

	for (BlockNumber steps = 0; !done; steps++)
	{
		Buffer buffer = follow_link(index, block, steps, &known_blocks);

		check_btree_page(index, snapshot, subtree->level, buffer);
		memcpy(page, BufferGetPage(buffer), BLCKSZ);
		_bt_relbuf(index, buffer);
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
