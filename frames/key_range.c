/*
 * key_range.c
 *	  The frame whose slots are the integers between the ends of a unique key.
 *
 * The ends are those of the index's entries, visible or not.  Every row that
 * the snapshot sees has an entry already, so its key lies between them.
 *
 * A look costs a page for each of the key's dead versions too.  Their price
 * comes from fixed pages of the index, never from the keys that were drawn:
 * leaving the frame on meeting many would be a bias against the busy rows.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/nbtree.h"
#include "access/relscan.h"
#include "catalog/pg_am_d.h"
#include "executor/instrument.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"

#include "costs/model.h"
#include "frames/btree_leaves.h"
#include "frames/hot_chains.h"
#include "frames/key_range.h"
#include "support/compat.h"
#include "support/integer_keys.h"

typedef struct KeyRange
{
	Frame frame;
	Oid index;
	BlockNumber index_pages;
	bool versions_known;
	VersionPages versions;
	int64 first_key;
	ReadAhead leaf_reads;
} KeyRange;

/* One batch of keys on its way through the index. */
typedef struct Lookups
{
	IndexScanDesc scan;
	ScanKeyData condition;
	int64 keys[BATCH_SIZE];
	int count;
	int next;
	HotChains chains;
} Lookups;

bool
is_integer_key(Relation index)
{
	Form_pg_index form = index->rd_index;

	return index->rd_rel->relam == BTREE_AM_OID && form->indisunique &&
		   form->indimmediate && form->indnkeyatts == 1 &&
		   form->indkey.values[0] != 0 &&
		   is_integer_class(index->rd_opfamily[0], index->rd_opcintype[0]);
}

static void
look_up_next(Lookups *lookups)
{
	const HeapExtent *heap = lookups->chains.frame->heap;
	int place = lookups->next++;
	ItemPointer address;

	CHECK_FOR_INTERRUPTS();
	lookups->condition.sk_argument =
		key_datum(lookups->scan->indexRelation, lookups->keys[place]);
	index_rescan(lookups->scan, &lookups->condition, 1, NULL, 0);

	/* A key has an entry for each version that was not a HOT update. */
	while ((address = index_getnext_tid(lookups->scan, ForwardScanDirection)))
	{
		uint64 root = slot_of_address(heap, address);

		if (root != NO_ROW)
			hot_chains_add(&lookups->chains, root, place);
	}
}

static void
look_up_with_read_ahead(KeyRange *range, Lookups *lookups)
{
	Relation index = lookups->scan->indexRelation;
	BlockNumber leaves[BATCH_SIZE];
	int keys_on_leaf[BATCH_SIZE];
	int nleaves =
		guess_leaves(index, lookups->keys + lookups->next,
					 lookups->count - lookups->next, leaves, keys_on_leaf);

	if (nleaves > 0)
		read_ahead_begin(&range->leaf_reads, index, NULL, leaves, nleaves);
	for (int i = 0; i < nleaves; i++)
	{
		Buffer leaf = read_ahead_next(&range->leaf_reads);

		for (int j = 0; j < keys_on_leaf[i]; j++)
			look_up_next(lookups);
		ReleaseBuffer(leaf);
	}
}

static RegProcedure
equality_of(Relation index)
{
	if (index->rd_opcintype[0] == INT2OID)
		return F_INT2EQ;
	return index->rd_opcintype[0] == INT4OID ? F_INT4EQ : F_INT8EQ;
}

static void
probe_keys(Frame *frame, const uint64 *slots, int count, uint64 *rows,
		   HeapTuple *copies)
{
	KeyRange *range = (KeyRange *) frame;
	Relation index = index_open(range->index, NoLock);
	Lookups *lookups = palloc(sizeof(Lookups));
	int64 reads_before = pgBufferUsage.shared_blks_read;

	lookups->scan =
		begin_index_scan(frame->heap->rel, index, frame->space->snapshot, 1);
	ScanKeyInit(&lookups->condition, 1, BTEqualStrategyNumber,
				equality_of(index), 0);
	for (int i = 0; i < count; i++)
		lookups->keys[i] = range->first_key + (int64) slots[i];
	lookups->count = count;
	lookups->next = 0;
	hot_chains_begin(&lookups->chains, frame, rows, count, copies);

	/* Reading ahead would only slow down an index that is in shared buffers. */
	while (lookups->next < count &&
		   pgBufferUsage.shared_blks_read == reads_before)
		look_up_next(lookups);
	look_up_with_read_ahead(range, lookups);
	while (lookups->next < count)
		look_up_next(lookups);

	index_endscan(lookups->scan);
	index_close(index, NoLock);
	hot_chains_finish(&lookups->chains);
	pfree(lookups);
}

typedef enum End
{
	END_FOUND,
	END_IS_NULL,
	INDEX_IS_EMPTY
} End;

static End
find_end(IndexScanDesc scan, ScanDirection direction, int64 *key)
{
	index_rescan(scan, NULL, 0, NULL, 0);
	if (!index_getnext_tid(scan, direction))
		return INDEX_IS_EMPTY;
	return read_key(scan->indexRelation, scan->xs_itup, key) ? END_FOUND
															 : END_IS_NULL;
}

/* Returns the number of slots, or NO_ROW if a row might have none. */
static uint64
measure_range(IndexScanDesc scan, int64 *first_key)
{
	int64 one = 0;
	int64 other = 0;
	End first = find_end(scan, ForwardScanDirection, &one);
	End last = find_end(scan, BackwardScanDirection, &other);
	uint64 span = (uint64) Max(one, other) - (uint64) Min(one, other);

	/*
	 * Nulls sort to one end.  A NOT NULL constraint would prove less, as the
	 * snapshot may be older than it.
	 */
	if (first == END_IS_NULL || last == END_IS_NULL)
		return NO_ROW;
	if (first == INDEX_IS_EMPTY || last == INDEX_IS_EMPTY)
		return 0;
	*first_key = Min(one, other);
	return span < NO_ROW ? span + 1 : NO_ROW;
}

Frame *
key_range_create(SlotSpace *space, const HeapExtent *heap, Relation index)
{
	IndexScanDesc scan = begin_index_scan(heap->rel, index, space->snapshot, 0);
	BlockNumber index_pages = RelationGetNumberOfBlocks(index);
	int64 first_key = 0;
	uint64 nslots;
	KeyRange *range;

	/* To pass over entries that are known dead could take the whole index. */
	if (index_pages > heap->nblocks / SMALL_INDEX_DIVISOR)
		scan->ignore_killed_tuples = false;
	scan->xs_want_itup = true;
	nslots = measure_range(scan, &first_key);
	index_endscan(scan);
	if (nslots > heap->end_slot - heap->first_slot)
		return NULL;

	range = palloc0(sizeof(KeyRange));
	range->index = RelationGetRelid(index);
	range->index_pages = index_pages;
	range->first_key = first_key;
	range->frame = (Frame){.kind = FRAME_KEY_RANGE,
						   .space = space,
						   .heap = heap,
						   .nslots = nslots,
						   .probe = probe_keys};
	return &range->frame;
}

static VersionPages
find_versions(KeyRange *range, double fraction)
{
	double small = (double) range->frame.heap->nblocks / SMALL_INDEX_DIVISOR;
	double most_entries = fraction * range->index_pages * MaxTIDsPerBTreePage;

	/* Even if they are known, since a rescan must choose alike. */
	if (most_entries <= Min(small, VERSIONS_UNCHECKED))
		return (VersionPages){0};

	if (!range->versions_known)
	{
		Relation index = index_open(range->index, NoLock);

		range->versions = estimate_version_pages(
			index, (int) Min(small / 2 + 1, VERSION_LOOKS));
		range->versions_known = true;
		index_close(index, NoLock);
	}
	return range->versions;
}

double
key_range_set_price(Frame *frame, double fraction)
{
	KeyRange *range = (KeyRange *) frame;
	VersionPages versions = find_versions(range, fraction);
	double mean = versions.all_keys / (double) Max(frame->nslots, 1);

	/*
	 * One busy key can cost a whole scan, and a sample that meets one on
	 * average often meets three.  So all are priced as the worst, up to a
	 * limit.
	 */
	double pages = 1 + Max(mean, Min(versions.worst_key, MAX_MARKUP * mean));

	frame->slot_pages = DESCENT_PAGES + pages;
	frame->slot_time = descent_time(range->index_pages) +
					   pages * page_time((double) frame->space->nblocks);
	return versions.all_keys;
}
