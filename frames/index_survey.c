/*
 * index_survey.c
 *	  Which of a table's indexes can stand for all the rows of a snapshot.
 *
 * This is settled when the query runs, since it depends on the snapshot and on
 * what the transaction has written.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/relation.h"
#include "access/transam.h"
#include "access/xact.h"
#include "catalog/catalog.h"
#include "catalog/pg_am_d.h"
#include "catalog/pg_index.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "costs/constants.h"
#include "frames/btree/shape.h"
#include "frames/index_survey.h"
#include "frames/key_range.h"

/* The transaction that last built the index, or changed it in another way. */
static TransactionId
last_builder(Relation index)
{
	Oid relid = RelationGetRelid(index);
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(relid));
	TransactionId builder;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for relation %u", relid);
	builder = HeapTupleHeaderGetXmin(row->t_data);
	ReleaseSysCache(row);
	return builder;
}

/*
 * A later index may lack rows that the snapshot sees, or have been built after
 * their duplicates were deleted.
 */
bool
is_older_than_snapshot(Relation index, Snapshot snapshot)
{
	TransactionId made = HeapTupleHeaderGetXmin(index->rd_indextuple->t_data);

	/* The planner's rule for an index built over broken HOT chains. */
	if (index->rd_index->indcheckxmin &&
		!TransactionIdPrecedes(made, TransactionXmin))
		return false;

	/* REINDEX keeps the rows of the primary's snapshots, not a standby's. */
	if (snapshot->takenDuringRecovery &&
		XidInMVCCSnapshot(last_builder(index), snapshot))
		return false;
	return !XidInMVCCSnapshot(made, snapshot);
}

/* Writing leaves a lock, but a parallel worker does not hold its leader's. */
static bool
may_have_written(Relation table)
{
	return TransactionIdIsValid(GetTopTransactionIdIfAny()) &&
		   (IsParallelWorker() ||
			CheckRelationLockedByMe(table, RowExclusiveLock, true));
}

/* A transaction that reuses a key deleted since its snapshot sees both. */
bool
is_unique_for_snapshot(Relation table, Relation index, Snapshot snapshot)
{
	return is_older_than_snapshot(index, snapshot) && !may_have_written(table);
}

/* Other access methods leave out nulls, or cannot be scanned without a key. */
static bool
holds_every_row(Relation index, Snapshot snapshot)
{
	return index->rd_rel->relam == BTREE_AM_OID &&
		   index->rd_index->indisvalid &&
		   heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, NULL) &&
		   is_older_than_snapshot(index, snapshot);
}

/* The heap can always serve, so no index is worth waiting for. */
Relation
open_index_if_free(Oid index_oid)
{
	Relation index;

	if (!ConditionalLockRelationOid(index_oid, AccessShareLock))
		return NULL;
	index = try_relation_open(index_oid, NoLock);
	if (!index)
		UnlockRelationOid(index_oid, AccessShareLock);
	return index;
}

Relation
open_surveyed_index(Oid index_oid, Snapshot snapshot)
{
	Relation index = open_index_if_free(index_oid);

	if (!index || holds_every_row(index, snapshot))
		return index;
	index_close(index, AccessShareLock);
	return NULL;
}

double
guess_entries_per_page(Relation index)
{
	Form_pg_class stored = index->rd_rel;

	return stored->relpages > 1 && stored->reltuples > 0
			   ? stored->reltuples / stored->relpages
			   : DEFAULT_ENTRIES_PER_PAGE;
}

static void
consider_index(IndexSurvey *survey, Relation table, Relation index,
			   Snapshot snapshot)
{
	double pages = RelationGetNumberOfBlocks(index);
	double leaf_slots = pages * guess_leaf_slots(table, index, snapshot);

	if (!OidIsValid(survey->smallest) || pages < survey->pages)
	{
		survey->smallest = RelationGetRelid(index);
		survey->pages = pages;
		survey->entries = pages * guess_entries_per_page(index);
	}
	if (!OidIsValid(survey->densest) || leaf_slots < survey->leaf_slots)
	{
		survey->densest = RelationGetRelid(index);
		survey->leaf_slots = leaf_slots;
	}
	if (is_integer_key(index) &&
		is_unique_for_snapshot(table, index, snapshot) &&
		(!OidIsValid(survey->integer_key) || index->rd_index->indisprimary))
		survey->integer_key = RelationGetRelid(index);
}

IndexSurvey
survey_indexes(Relation table, Snapshot snapshot)
{
	IndexSurvey survey = {0};
	List *indexes;
	ListCell *cell;

	/* Catalogs are written without a lasting lock, and may be mid-REINDEX. */
	if (!table->rd_rel->relhasindex || IsCatalogRelation(table) ||
		snapshot->snapshot_type != SNAPSHOT_MVCC)
		return survey;

	indexes = RelationGetIndexList(table);
	foreach (cell, indexes)
	{
		Relation index = open_surveyed_index(lfirst_oid(cell), snapshot);

		if (!index)
			continue;
		consider_index(&survey, table, index, snapshot);
		index_close(index, AccessShareLock);
	}
	list_free(indexes);
	return survey;
}
