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

#include "support/attachment.h"
#include "support/compat.h"
#include "support/entropy.h"
#include "tablesample/execute/population.h"
#include "tablesample/plan/sampled_tree.h"
#include "workarounds/node_numbers.h"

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
	population->original = population;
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

static bool
same_heaps(const Population *a, const Population *b)
{
	const ListCell *left;
	const ListCell *right;

	forboth (left, a->heaps, right, b->heaps)
		if (lfirst(left) != lfirst(right))
			return false;
	return list_length(a->heaps) == list_length(b->heaps);
}

/* If the planner has copied the clause, all its copies are one sample. */
static void
follow_original(EState *estate, const RangeEntry *entries, Index named)
{
	Population *population = entries[named].population;
	uint64 call = entry_number(exec_rt_fetch(named, estate));

	for (Index rti = 1; call != 0 && rti <= estate->es_range_table_size; rti++)
	{
		Population *other = entries[rti].population;

		if (other && other != population &&
			entry_number(exec_rt_fetch(rti, estate)) == call &&
			same_heaps(other, population))
		{
			population->original = other->original;
			population->own_seed = other->own_seed;
			return;
		}
	}
}

static bool
has_children(const Population *population, Index named)
{
	return list_length(population->heaps) != 1 ||
		   RelationGetRelid((Relation) linitial(population->heaps)) !=
			   exec_rt_fetch(named, population->estate)->relid;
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
	estate = estate_of_statement(estate);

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
		follow_original(estate, entries, named);
		if (has_children(population, named))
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
	population->original->space_users++;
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
	if (--population->original->space_users == 0)
		draws_end(population->original->space);
}

const Draw *
population_draw(Population *population, SampleSize size, uint64 seed)
{
	EState *estate = population->estate;
	Population *original = population->original;
	MemoryContext caller;

	if (population->draw && same_size(population->size, size) &&
		population->seed == seed)
		return population->draw;

	caller = MemoryContextSwitchTo(estate->es_query_cxt);
	discard_draw(population);

	/* Trimming reads any dead tail, which only a given seed makes necessary. */
	if (!original->space)
		original->space = slot_space_create(
			original->heaps, estate->es_snapshot, original->repeatable);
	population->space = original->space;

	population->draw =
		size.percent ? draw_create_counted(population->space, percent_of_rows,
										   size.percent, seed)
					 : draw_create(population->space, size.n, seed);
	keep_size(&population->size, size, estate->es_query_cxt);
	population->seed = seed;
	population->draws++;
	MemoryContextSwitchTo(caller);
	return population->draw;
}
