/*
 * population.c
 *	  What the scans of one TABLESAMPLE clause share while a query runs.
 *
 * The planner makes a separate sample scan of each table in a tree, and the
 * executor tells none of them about the others.  They meet here, by way of the
 * range table index of the parent that the query named.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/rel.h"

#include "tablesample/population.h"
#include "tablesample/sampled_tree.h"
#include "support/attachment.h"
#include "support/compat.h"
#include "support/entropy.h"

struct HeapEntry
{
	Oid relid;
	int position;
};

/* A query has an array of these, in step with its range table. */
typedef struct RangeEntry
{
	Index parent;  /* or 0, for a table that the query named */
	List *members; /* range table indexes, if it is a sampled tree */
	Population *population;
} RangeEntry;

/* Made once for a query, or a tree of many tables would take quadratic time. */
static RangeEntry *
range_entries(EState *estate)
{
	void **attached = attachment_of(estate, estate->es_query_cxt);
	RangeEntry *entries;
	ListCell *cell;

	if (*attached)
		return *attached;

	entries = palloc0((estate->es_range_table_size + 1) * sizeof(RangeEntry));
	foreach (cell, estate->es_plannedstmt->appendRelations)
	{
		AppendRelInfo *link = lfirst_node(AppendRelInfo, cell);
		RangeEntry *parent = &entries[link->parent_relid];

		if (is_member_link(link))
			parent->members = lappend_int(parent->members, link->child_relid);
		else if (is_inheritance_link(link))
			entries[link->child_relid].parent = link->parent_relid;
	}
	*attached = entries;
	return entries;
}

static int
compare_heap_entries(const void *left, const void *right)
{
	Oid a = ((const HeapEntry *) left)->relid;
	Oid b = ((const HeapEntry *) right)->relid;

	return (a > b) - (a < b);
}

static Population *
population_create(EState *estate, List *members, bool repeatable)
{
	Population *population = palloc0(sizeof(Population));
	ListCell *cell;

	population->estate = estate;
	population->by_oid = palloc(list_length(members) * sizeof(HeapEntry));
	foreach (cell, members)
	{
		Relation rel = open_range_table_relation(estate, lfirst_int(cell));
		int position = foreach_current_index(cell);

		population->heaps = lappend(population->heaps, rel);
		population->by_oid[position] =
			(HeapEntry){RelationGetRelid(rel), position};
	}
	qsort(population->by_oid, list_length(members), sizeof(HeapEntry),
		  compare_heap_entries);

	/* The executor's seed differs from scan to scan, and has only 32 bits. */
	population->repeatable = repeatable;
	if (!repeatable)
	{
		Rng rng;

		rng_seed_unpredictably(&rng);
		population->own_seed = rng_next(&rng);
	}
	return population;
}

Population *
population_join(SampleScanState *node, int *heap)
{
	EState *estate = node->ss.ps.state;
	Relation rel = node->ss.ss_currentRelation;
	Index scanned = ((Scan *) node->ss.ps.plan)->scanrelid;
	Index named = scanned;
	HeapEntry key = {RelationGetRelid(rel), 0};
	const HeapEntry *found;
	RangeEntry *entries;
	Population *population;
	MemoryContext caller;

	/* The recheck of a concurrently updated row must see the same sample. */
	while (estate->es_epq_active)
		estate = estate->es_epq_active->parentestate;

	caller = MemoryContextSwitchTo(estate->es_query_cxt);
	entries = range_entries(estate);
	while (entries[named].parent != 0)
		named = entries[named].parent;

	population = entries[named].population;
	if (!population)
	{
		population = entries[named].population = population_create(
			estate,
			named == scanned ? list_make1_int(scanned) : entries[named].members,
			node->repeatable != NULL);
		if (named != scanned)
			population->arguments = tree_arguments_create();
	}
	MemoryContextSwitchTo(caller);

	found = bsearch(&key, population->by_oid, list_length(population->heaps),
					sizeof(HeapEntry), compare_heap_entries);
	if (!found)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot sample \"%s\" as part of its parent",
					   RelationGetRelationName(rel)),
				errdetail("Another extension planned the scan, or did not "
						  "call the planner hook of vitter_tsm."),
				errhint("Use reservoir_sample() or reservoir_rows()."));

	*heap = found->position;
	population->scans++;
	return population;
}

static void
discard_draw(Population *population)
{
	if (population->draw)
		draw_free(population->draw);
	population->draw = NULL;
}

void
population_leave(Population *population)
{
	if (--population->scans == 0)
		discard_draw(population);
}

const Draw *
population_draw(Population *population, uint64 n, uint64 seed)
{
	EState *estate = population->estate;
	MemoryContext caller;

	if (likely(population->draw && population->draw->n == n &&
			   population->draw->seed == seed))
		return population->draw;

	caller = MemoryContextSwitchTo(estate->es_query_cxt);
	discard_draw(population);

	/* Trimming reads any dead tail, which only a given seed makes necessary. */
	if (!population->space)
		population->space = slot_space_create(
			population->heaps, estate->es_snapshot, population->repeatable);
	population->draw = draw_create(population->space, n, seed);
	MemoryContextSwitchTo(caller);
	return population->draw;
}
