/*
 * row_bound.c
 *	  How many of a query's sorted rows are read, and when they are read again.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "parser/parse_coerce.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"

#include "costs/constants.h"
#include "random_order/recognize/row_bound.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "support/tree_search.h"

/* The terms are evaluated a second time, and must give the same values. */
static List *
if_repeatable(List *terms)
{
	if (contain_volatile_functions((Node *) terms) ||
		contain_subplans((Node *) terms))
		return NIL;
	return copyObject(terms);
}

/* Does the query's LIMIT count the rows of its one subquery, as they come? */
static bool
passes_rows_on(PlannerInfo *root)
{
	const Query *query = root->parse;
	const RelOptInfo *rel;
	int index;

	if (query->commandType != CMD_SELECT || query->hasAggs ||
		query->groupClause || query->groupingSets || root->hasHavingQual ||
		query->hasWindowFuncs || query->distinctClause || query->sortClause ||
		query->hasTargetSRFs || query->setOperations || query->rowMarks ||
		!bms_get_singleton_member(root->all_baserels, &index))
		return false;

	rel = find_base_rel(root, index);
	return rel->rtekind == RTE_SUBQUERY && !rel->subroot &&
		   !planner_rt_fetch(index, root)->inh && rel->baserestrictinfo == NIL;
}

static List *
limit_terms(const PlannerInfo *root)
{
	const Query *query = root->parse;
	List *terms;

	if (query->limitOption == LIMIT_OPTION_WITH_TIES)
		return NIL;
	if (query->limitCount)
		terms = list_make1(query->limitCount);
	else if (is_in_from_clause(root) && passes_rows_on(root->parent_root))
		terms = limit_terms(root->parent_root);
	else
		return NIL;
	return terms && query->limitOffset ? lappend(terms, query->limitOffset)
									   : terms;
}

/*
 *	SELECT ... ORDER BY random() LIMIT 10 OFFSET 20
 *	SELECT * FROM (SELECT ... ORDER BY random()) s LIMIT 10
 */
List *
bound_by_limit(const PlannerInfo *root)
{
	return if_repeatable(limit_terms(root));
}

static bool
is_other_window_function(Node *node, int depth, void *unused)
{
	return IsA(node, WindowFunc) &&
		   ((WindowFunc *) node)->winfnoid != F_ROW_NUMBER;
}

/*
 *	... row_number() OVER (ORDER BY random()) AS r ...) s WHERE r <= 10
 *
 * The planner has already turned that into a condition that ends the window's
 * scan, and no row's number depends on the rows after it.
 */
List *
bound_by_row_number(const WindowAggPath *window)
{
	List *conditions = window_run_condition(window);
	OpExpr *comparison;
	Node *count;

	if (conditions == NIL || window->winclause->partitionClause ||
		any_node(window->path.pathtarget->exprs, is_other_window_function,
				 NULL))
		return NIL;

	comparison = linitial_node(OpExpr, conditions);
	count = IsA(linitial(comparison->args), WindowFunc)
				? lsecond(comparison->args)
				: linitial(comparison->args);
	count = coerce_to_target_type(NULL, count, exprType(count), INT8OID, -1,
								  COERCION_IMPLICIT, COERCE_IMPLICIT_CAST, -1);
	return count ? if_repeatable(list_make1(count)) : NIL;
}

double
estimate_bound(PlannerInfo *root, List *terms)
{
	double rows = 0;
	ListCell *cell;

	foreach (cell, terms)
	{
		Const *term = (Const *) estimate_expression_value(root, lfirst(cell));

		if (!IsA(term, Const))
			rows += UNKNOWN_ROWS;
		else if (!term->constisnull)
			rows += (double) DatumGetInt64(term->constvalue);
		else if (foreach_current_index(cell) == 0)
			return 0;
	}
	return rows;
}

/*
 * A Sort that is not told to rewind sorts again, and queries rely on that to
 * get a new pick for each run of a correlated subquery.  But beneath a join it
 * depends on the plan, and a pick must stay the same for all the outer rows.
 */
bool
rescans_like_a_sort(const PlannerInfo *root)
{
	for (const PlannerInfo *level = root; is_in_from_clause(level);
		 level = level->parent_root)
	{
		if (level->parent_root->plan_params != NIL)
			return level != root;
		if (bms_membership(level->parent_root->all_baserels) == BMS_MULTIPLE)
			return false;
	}
	return true;
}

List *
lateral_parameters(const PlannerInfo *root)
{
	List *parameters = NIL;
	ListCell *cell;

	if (!is_in_from_clause(root))
		return NIL;
	foreach (cell, root->parent_root->plan_params)
	{
		PlannerParamItem *item = lfirst(cell);
		Param *parameter = makeNode(Param);

		parameter->paramkind = PARAM_EXEC;
		parameter->paramid = item->paramId;
		parameter->paramtype = exprType(item->item);
		parameter->paramtypmod = exprTypmod(item->item);
		parameter->paramcollid = exprCollation(item->item);
		parameter->location = -1;
		parameters = lappend(parameters, parameter);
	}
	return parameters;
}
