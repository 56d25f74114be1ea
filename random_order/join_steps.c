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

#include "random_order/join_steps.h"
#include "support/attachment.h"

/* Attached to a field, since other modules attach their state to the root. */
static List **
steps_of(PlannerInfo *root)
{
	return (List **) attachment_of(&root->join_rel_list, root->planner_cxt);
}

void
record_join_step(PlannerInfo *root, RelOptInfo *result, RelOptInfo *outer,
				 RelOptInfo *inner, JoinType type,
				 const JoinPathExtraData *extra)
{
	JoinStep *step;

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
	*steps_of(root) = lappend(*steps_of(root), step);
}

List *
join_steps(PlannerInfo *root)
{
	return *steps_of(root);
}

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
	if (rel->reloptkind != RELOPT_BASEREL)
		return false;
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

/* The planner proves this of single relations only, and rel may be a join. */
static bool
matches_once(PlannerInfo *root, const JoinStep *step, RelOptInfo *rel)
{
	ListCell *cell;

	check_stack_depth();
	if (has_one_row_at_most(root, rel))
		return true;
	if (rel->reloptkind == RELOPT_BASEREL)
		return innerrel_is_unique(root, step->result->relids,
								  step->outer->relids, rel, step->type,
								  step->extra.restrictlist, false);

	foreach (cell, join_steps(root))
	{
		JoinStep *part = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (part->result == rel && is_to_one(root, part) &&
			matches_once(root, step, part->outer))
			return true;
	}
	return false;
}

bool
is_to_one(PlannerInfo *root, const JoinStep *step)
{
	return step->type == JOIN_SEMI || step->type == JOIN_ANTI ||
		   step->extra.inner_unique || matches_once(root, step, step->inner);
}
