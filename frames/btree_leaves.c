/*
 * btree_leaves.c
 *	  The keys of a B-tree on one integer column, and where they lie.
 *
 * The server cannot read ahead in an index, but the level above the leaves
 * says which of them will be needed.  No result rests on this walk, so it
 * stops at anything unusual instead of following a split or a deletion.
 * Nor does any rest on the estimate of dead versions.
 */
#include "postgres.h"

#include <math.h>

#include "access/nbtree.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/btree_leaves.h"
#include "support/integer_keys.h"

bool
read_key(Relation index, IndexTuple entry, int64 *key)
{
	bool isnull;
	Datum value = index_getattr(entry, 1, RelationGetDescr(index), &isnull);

	if (isnull)
		return false;
	*key = integer_from_datum(value, index->rd_opcintype[0]);
	return true;
}

Datum
key_datum(Relation index, int64 key)
{
	if (index->rd_opcintype[0] == INT2OID)
		return Int16GetDatum((int16) key);
	return index->rd_opcintype[0] == INT4OID ? Int32GetDatum((int32) key)
											 : Int64GetDatum(key);
}

static IndexTuple
tuple_at(Page page, OffsetNumber offset)
{
	return (IndexTuple) PageGetItem(page, PageGetItemId(page, offset));
}

static bool
lies_before(Relation index, int64 key, Page page, OffsetNumber offset)
{
	int64 pivot;

	return !read_key(index, tuple_at(page, offset), &pivot) || key < pivot;
}

static bool
page_covers(Relation index, Page page, int64 key)
{
	return P_RIGHTMOST(BTPageGetOpaque(page)) ||
		   lies_before(index, key, page, P_HIKEY);
}

/* The first pivot of a page has no key, and stands for minus infinity. */
static BlockNumber
child_for(Relation index, Page page, int64 key)
{
	OffsetNumber low = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	OffsetNumber high = PageGetMaxOffsetNumber(page);

	while (low < high)
	{
		OffsetNumber middle = high - (high - low) / 2;

		if (lies_before(index, key, page, middle))
			high = middle - 1;
		else
			low = middle;
	}
	return BTreeTupleGetDownLink(tuple_at(page, low));
}

static bool
is_live_page(Page page, uint32 level)
{
	BTPageOpaque opaque;

	if (PageIsNew(page))
		return false;
	opaque = BTPageGetOpaque(page);
	return !P_IGNORE(opaque) && opaque->btpo_level == level &&
		   PageGetMaxOffsetNumber(page) >= P_FIRSTDATAKEY(opaque);
}

static Buffer
read_and_lock(Relation index, BlockNumber block)
{
	Buffer buffer = ReadBuffer(index, block);

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	return buffer;
}

/* Returns the page above the key's leaf, locked; or InvalidBuffer. */
static Buffer
find_leaf_parent(Relation index, int64 key)
{
	Buffer buffer = read_and_lock(index, BTREE_METAPAGE);
	BTMetaPageData *meta = BTPageGetMeta(BufferGetPage(buffer));
	BlockNumber block = meta->btm_fastroot;

	for (uint32 level = meta->btm_fastlevel; level > 0; level--)
	{
		Page page;

		UnlockReleaseBuffer(buffer);
		CHECK_FOR_INTERRUPTS();
		buffer = read_and_lock(index, block);
		page = BufferGetPage(buffer);
		if (!is_live_page(page, level) || !page_covers(index, page, key))
			break;
		if (level == 1)
			return buffer;
		block = child_for(index, page, key);
	}
	UnlockReleaseBuffer(buffer);
	return InvalidBuffer;
}

int
guess_leaves(Relation index, const int64 *keys, int count, BlockNumber *leaves,
			 int *keys_on_leaf)
{
	int nleaves = 0;

	if (index->rd_indoption[0] & INDOPTION_DESC)
		return 0;

	for (int i = 0; i < count;)
	{
		Buffer parent = find_leaf_parent(index, keys[i]);
		Page page;

		if (!BufferIsValid(parent))
			break;
		page = BufferGetPage(parent);
		for (; i < count && page_covers(index, page, keys[i]); i++)
		{
			BlockNumber leaf = child_for(index, page, keys[i]);

			if (nleaves == 0 || leaves[nleaves - 1] != leaf)
			{
				leaves[nleaves] = leaf;
				keys_on_leaf[nleaves++] = 0;
			}
			keys_on_leaf[nleaves - 1]++;
		}
		UnlockReleaseBuffer(parent);
	}
	return nleaves;
}

/* A key's versions come in the order of their addresses. */
static void
add_versions_on_leaf(Relation index, Page page, VersionPages *found)
{
	BTPageOpaque opaque = BTPageGetOpaque(page);
	OffsetNumber last = PageGetMaxOffsetNumber(page);
	BlockNumber previous_block = InvalidBlockNumber;
	int64 previous_key = 0;
	int keys = 0;
	int pages = 0;

	for (OffsetNumber offset = P_FIRSTDATAKEY(opaque); offset <= last; offset++)
	{
		IndexTuple entry = tuple_at(page, offset);
		bool is_list = BTreeTupleIsPosting(entry);
		int64 key;

		if (!read_key(index, entry, &key))
			continue;
		for (int i = 0; i < (is_list ? BTreeTupleGetNPosting(entry) : 1); i++)
		{
			BlockNumber block = ItemPointerGetBlockNumber(
				is_list ? BTreeTupleGetPostingN(entry, i) : &entry->t_tid);

			if (keys == 0 || key != previous_key)
			{
				keys++;
				pages = 0;
			}
			else if (block != previous_block)
			{
				pages++;
				found->all_keys++;
				found->worst_key = Max(found->worst_key, pages);
			}
			previous_key = key;
			previous_block = block;
		}
	}

	/* A high key has an address if the last key may go on in the next leaf. */
	if (!P_RIGHTMOST(opaque) && BTreeTupleGetHeapTID(tuple_at(page, P_HIKEY)))
	{
		found->all_keys += 2;
		if (keys == 1)
			found->worst_key = INFINITY;
	}
}

/* The index's size would not tell: VACUUM empties pages, but keeps them. */
VersionPages
estimate_version_pages(Relation index, int nlooks)
{
	double nblocks = RelationGetNumberOfBlocks(index) - 1;
	double stride = Max(nblocks / nlooks, 1);
	VersionPages found = {0};

	for (int i = 0; i < nlooks && i < nblocks; i++)
	{
		Buffer buffer =
			read_and_lock(index, 1 + (BlockNumber) ((i + 0.5) * stride));

		if (is_live_page(BufferGetPage(buffer), 0))
			add_versions_on_leaf(index, BufferGetPage(buffer), &found);
		UnlockReleaseBuffer(buffer);
	}
	found.all_keys *= stride;
	return found;
}
