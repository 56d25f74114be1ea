/*
 * shape.c
 *	  The slots of a B-tree, or of its part between two ends.
 *
 * Any page that has not been read may be full, so each is given as many slots
 * as could fit on it.  To take the usual number would leave the rest of a full
 * page's rows without one.  Most looks at a leaf miss for this reason, so its
 * bound is as low as can be proved.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "access/relscan.h"
#include "utils/rel.h"

#include "costs/constants.h"
#include "frames/btree/shape.h"
#include "frames/index_survey.h"
#include "support/compat.h"
#include "support/settings.h"

#define PAGE_BYTES (BLCKSZ - SizeOfPageHeaderData - sizeof(BTPageOpaqueData))

static int
most_tuples(Size key_bytes)
{
	return (int) (PAGE_BYTES / (MAXALIGN(sizeof(IndexTupleData) + key_bytes) +
								sizeof(ItemIdData)));
}

/* Of a key in which nothing is null */
static Size
least_key_bytes(Relation index)
{
	Size bytes = 0;

	for (int i = 0; i < IndexRelationGetNumberOfKeyAttributes(index); i++)
		bytes += Max(TupleDescAttr(RelationGetDescr(index), i)->attlen,
					 LEAST_KEY_BYTES);
	return bytes;
}

/* Nulls are not unique, and only a first column's can be searched for. */
static bool
may_have_one_row_per_key(Relation table, Relation index, Snapshot snapshot)
{
	Form_pg_index form = index->rd_index;

	return form->indisunique && form->indimmediate &&
		   (form->indisprimary || form->indnkeyatts == 1) &&
		   is_unique_for_snapshot(table, index, snapshot);
}

/* A NOT NULL constraint would prove less: the snapshot may be older than it. */
static bool
has_null_key(Relation table, Relation index, Snapshot snapshot)
{
	IndexScanDesc scan;
	ScanKeyData is_null;
	bool found;

	if (index->rd_index->indisprimary)
		return false;
	ScanKeyEntryInitialize(&is_null, SK_ISNULL | SK_SEARCHNULL, 1,
						   InvalidStrategy, InvalidOid, InvalidOid, InvalidOid,
						   0);
	scan = begin_index_scan(table, index, snapshot, 1);
	scan->ignore_killed_tuples = false;
	index_rescan(scan, &is_null, 1, NULL, 0);
	found = index_getnext_tid(scan, ForwardScanDirection) != NULL;
	index_endscan(scan);
	return found;
}

int
guess_leaf_slots(Relation table, Relation index, Snapshot snapshot)
{
	return may_have_one_row_per_key(table, index, snapshot)
			   ? most_tuples(least_key_bytes(index))
			   : MaxTIDsPerBTreePage;
}

static void
bound_leaves(Shape *shape, const SlotSpace *space, Relation table,
			 bool may_deduplicate)
{
	Relation index = shape->index;

	/* A slot with all of a key's versions could cost much of a small scan. */
	bool may_share_slot =
		space->nblocks >= SHARED_SLOT_MIN_BLOCKS || debug_frame == FRAME_BTREE;

	shape->slot_per_tuple = true;
	if (may_share_slot &&
		may_have_one_row_per_key(table, index, shape->snapshot) &&
		!has_null_key(table, index, shape->snapshot))
		shape->slots[0] = most_tuples(least_key_bytes(index));
	else if (!may_deduplicate)
		shape->slots[0] = most_tuples(LEAST_KEY_BYTES);
	else
	{
		/* Even with deduplicate_items off, which leaves old lists in place. */
		shape->slots[0] = MaxTIDsPerBTreePage;
		shape->slot_per_tuple = false;
	}
}

static void
add_children(Page page, void *arg)
{
	Shape *shape = arg;
	PageHeader header = (PageHeader) page;
	double used = PAGE_BYTES - (header->pd_upper - header->pd_lower);
	OffsetNumber first;
	OffsetNumber last;

	shape->fanout = BTREE_NONLEAF_FILLFACTOR / 100.0 * PAGE_BYTES *
					PageGetMaxOffsetNumber(page) / used;
	downlinks_between(shape->index, &shape->ends, page, &first, &last);
	if (first > last)
		return;
	shape->top = repalloc(shape->top,
						  (shape->ntop + last - first + 1) * sizeof(Subtree));
	for (OffsetNumber offset = first; offset <= last; offset++)
		shape->top[shape->ntop++] = child_at(shape->index, page, offset);
}

static void
lower_top(Shape *shape)
{
	Subtree *parents = shape->top;
	int nparents = shape->ntop;

	shape->top = palloc(0);
	shape->ntop = 0;
	report_step(shape->index, shape->top_level--);
	for (int i = 0; i < nparents; i++)
		walk_subtree(shape->index, shape->snapshot, &parents[i], add_children,
					 shape);
}

bool
measure_shape(Shape *shape, const SlotSpace *space, Relation table,
			  Relation index, const Ends *ends)
{
	/* A separator may be cut to one column, and the first has none. */
	int most_children = most_tuples(LEAST_KEY_BYTES) + 1;
	int few = ends->lower || ends->upper ? FEW_SUBTREES : 1;
	bool has_unique_separators;
	bool may_deduplicate;

	/* Before PostgreSQL 12, a high key did not tell where a range ends. */
	_bt_metaversion(index, &has_unique_separators, &may_deduplicate);
	if (!has_unique_separators)
		return false;

	*shape = (Shape){.index = index,
					 .snapshot = space->snapshot,
					 .ends = *ends,
					 .top = palloc0(sizeof(Subtree))};
	shape->ntop = find_root(index, shape->top) ? 1 : 0;
	shape->top_level = shape->top->level;
	while (shape->top_level > 0 && shape->ntop <= few)
	{
		if (shape->ntop == 0)
			shape->top_level = 0;
		else
			lower_top(shape);
	}

	bound_leaves(shape, space, table, may_deduplicate);
	if (shape->top_level >= MAX_LEVELS ||
		(double) shape->slots[0] * shape->ntop *
				pow(most_children, shape->top_level) >
			(double) (MAX_SLOTS - 1) / space->nheaps)
		return false;
	for (uint32 level = 1; level <= shape->top_level; level++)
		shape->slots[level] = shape->slots[level - 1] * most_children;
	return true;
}
