/*
 * join_steps.c
 *	  The joins that the planner has found legal, for building other plans.
 *
 * It keeps only the cheapest paths for all the rows, which are seldom those for
 * one row.  With its steps on record, outer joins and lateral references need
 * no reasoning of ours.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planmain.h"
#include "parser/parsetree.h"
#include "utils/hsearch.h"

#include "random_order/recognize/join_steps.h"
#include "support/attachment.h"

#define INITIAL_RELS 16

/* There can be thousands, and each is reached by many orders of joins. */
typedef struct JoinedRel
{
	const RelOptInfo *rel; /* the hash key */
	List *steps_to;
	List *steps_from;
	Relids origins;
	bool has_origins;
} JoinedRel;

static JoinedRel *
find_joined_rel(PlannerInfo *root, const RelOptInfo *rel)
{
	/* Attached to a field, since other modules attach theirs to the root. */
	void **rels = attachment_of(&root->join_rel_list, root->planner_cxt);
	JoinedRel *entry;
	bool found;

	if (!*rels)
	{
		HASHCTL layout = {.keysize = sizeof(RelOptInfo *),
						  .entrysize = sizeof(JoinedRel),
						  .hcxt = root->planner_cxt};

		*rels = hash_create("random order joins", INITIAL_RELS, &layout,
							HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	}
	entry = hash_search(*rels, &rel, HASH_ENTER, &found);
	if (!found)
		*entry = (JoinedRel){.rel = rel};
	return entry;
}

/*
 *	SELECT ... FROM a JOIN b ON ... LEFT JOIN c ON ... ORDER BY random() LIMIT 1
 *
 * Its steps include those from a to b, from b to a, and from both to c.
 */
void
record_join_step(PlannerInfo *root, RelOptInfo *result, RelOptInfo *outer,
				 RelOptInfo *inner, JoinType type,
				 const JoinPathExtraData *extra)
{
	JoinStep *step;
	JoinedRel *joined;

	if (type != JOIN_INNER && type != JOIN_LEFT && type != JOIN_SEMI &&
		type != JOIN_ANTI)
		return;

	/* The genetic optimizer's trials are in a context that it soon deletes. */
	if (type != extra->sjinfo->jointype ||
		result->reloptkind != RELOPT_JOINREL ||
		CurrentMemoryContext != root->planner_cxt ||
		find_join_rel(root, result->relids) != result)
		return;

	step = palloc(sizeof(JoinStep));
	*step = (JoinStep){result,		   outer, inner, type, result->reltarget,
					   *extra->sjinfo, *extra};
	step->extra.sjinfo = &step->info;

	joined = find_joined_rel(root, result);
	joined->steps_to = lappend(joined->steps_to, step);
	joined = find_joined_rel(root, outer);
	joined->steps_from = lappend(joined->steps_from, step);
}

List *
join_steps_from(PlannerInfo *root, const RelOptInfo *outer)
{
	return find_joined_rel(root, outer)->steps_from;
}

/* 	(SELECT ... LIMIT 1), or (SELECT count(*) ...) */
static bool
query_gives_one_row(const Query *query)
{
	const Const *limit = (const Const *) query->limitCount;

	if (limit && IsA(limit, Const) && !limit->constisnull &&
		DatumGetInt64(limit->constvalue) <= 1 &&
		query->limitOption != LIMIT_OPTION_WITH_TIES)
		return true;
	if (query->groupClause || query->groupingSets || query->hasTargetSRFs ||
		query->setOperations)
		return false;
	return query->hasAggs;
}

static bool
has_one_row_at_most(PlannerInfo *root, RelOptInfo *rel)
{
	ListCell *cell;

	if (IS_DUMMY_REL(rel))
		return true;
	if (rel->rtekind == RTE_SUBQUERY)
		return rel->subroot && query_gives_one_row(rel->subroot->parse);
	if (rel->rtekind != RTE_FUNCTION)
		return rel->rtekind == RTE_RESULT;

	foreach (cell, planner_rt_fetch(rel->relid, root)->functions)
		if (expression_returns_set(
				lfirst_node(RangeTblFunction, cell)->funcexpr))
			return false;
	return true;
}

/* The base relations from which to-one joins lead to rel. */
static Relids
origins_of(PlannerInfo *root, const RelOptInfo *rel)
{
	JoinedRel *joined;
	ListCell *cell;

	if (rel->reloptkind == RELOPT_BASEREL)
		return rel->relids;
	joined = find_joined_rel(root, rel);
	if (joined->has_origins)
		return joined->origins;

	check_stack_depth();
	foreach (cell, joined->steps_to)
	{
		JoinStep *step = lfirst(cell);
		Relids origins = origins_of(root, step->outer);

		CHECK_FOR_INTERRUPTS();
		if (!bms_is_subset(origins, joined->origins) && is_to_one(root, step))
			joined->origins = bms_add_members(joined->origins, origins);
	}
	joined->has_origins = true;
	return joined->origins;
}

/*
 *	SELECT ... FROM child c JOIN parent p ON p.id = c.parent_id
 *
 * The planner proves this of single relations only; the inner may be a join.
 */
bool
is_to_one(PlannerInfo *root, const JoinStep *step)
{
	Relids origins;
	int index = -1;

	if (step->type == JOIN_SEMI || step->type == JOIN_ANTI ||
		step->extra.inner_unique || IS_DUMMY_REL(step->inner))
		return true;

	origins = origins_of(root, step->inner);
	while ((index = bms_next_member(origins, index)) >= 0)
	{
		RelOptInfo *origin = find_base_rel(root, index);

		if (has_one_row_at_most(root, origin) ||
			innerrel_is_unique(root, step->result->relids, step->outer->relids,
							   origin, step->type, step->extra.restrictlist,
							   false))
			return true;
	}
	return false;
}
