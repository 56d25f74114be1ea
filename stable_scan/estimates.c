/*
 * estimates.c
 *	  The rows that pass a bound on stable_random(), and the spread of a key.
 */
#include "postgres.h"

#include "catalog/pg_statistic.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "utils/float.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "stable_scan/calls.h"
#include "stable_scan/estimates.h"
#include "support/integer_keys.h"
#include "workarounds/pathlist.h"

bool
guess_bound(PlannerInfo *root, Expr *bound, double *value)
{
	Const *known = (Const *) estimate_expression_value(root, (Node *) bound);

	if (!IsA(known, Const) || known->constisnull)
		return false;
	*value = float8_max(0, float8_min(DatumGetFloat8(known->constvalue), 1));
	return true;
}

/* False unless the condition is a bound whose value is known. */
static bool
bound_selectivity(PlannerInfo *root, RestrictInfo *condition, Bound *bound,
				  Selectivity *selectivity)
{
	if (!read_bound(condition, bound) ||
		!guess_bound(root, bound->value, selectivity))
		return false;
	if (bound->is_lower)
		*selectivity = 1 - *selectivity;
	return true;
}

/*
 *	... WHERE stable_random(id, 42) < 0.001
 *		  AND stable_random(order_id, 42) < 0.001 AND order_id = id
 *
 * Those are one condition, which the estimate of the join would count twice.
 * So for each seed, only the table with the tightest bound is corrected.
 */
static bool
is_counted_elsewhere(PlannerInfo *root, RelOptInfo *rel, const Bound *bound,
					 Selectivity selectivity)
{
	int own = bms_singleton_member(IS_OTHER_REL(rel) ? rel->top_parent_relids
													 : rel->relids);
	int other = -1;

	while ((other = bms_next_member(root->all_baserels, other)) >= 0)
	{
		ListCell *cell;

		foreach (cell, find_base_rel(root, other)->baserestrictinfo)
		{
			Bound rival;
			Selectivity rivals;

			if (other != own &&
				bound_selectivity(root, lfirst(cell), &rival, &rivals) &&
				rival.is_lower == bound->is_lower &&
				equal(lsecond(rival.call->args), lsecond(bound->call->args)) &&
				(rivals < selectivity ||
				 (rivals == selectivity && other < own)))
				return true;
		}
	}
	return false;
}

/*
 *	SELECT * FROM orders JOIN order_lines ON order_id = id
 *	WHERE stable_random(id, 42) < 0.001
 *
 * PostgreSQL has no statistics for a call, and expects a third of the rows to
 * pass any bound.  It would then join a small sample to whole tables.
 */
void
estimate_rows_within_bounds(PlannerInfo *root, RelOptInfo *rel)
{
	bool corrected = false;
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		RestrictInfo *condition = lfirst(cell);
		Bound bound;
		Selectivity selectivity;

		if (bound_selectivity(root, condition, &bound, &selectivity) &&
			!is_counted_elsewhere(root, rel, &bound, selectivity))
		{
			condition->norm_selec = selectivity;
			corrected = true;
		}
	}
	if (corrected)
		estimate_rows_again(root, rel);
}

/* By the histogram's narrowest bucket, as the node finds the large gaps. */
double
estimate_keys(PlannerInfo *root, IndexOptInfo *index, Var *key)
{
	Oid type = index->opcintype[0];
	double keys = index->tuples;
	VariableStatData column;
	AttStatsSlot histogram;

	examine_variable(root, (Node *) key, 0, &column);
	if (HeapTupleIsValid(column.statsTuple) &&
		get_attstatsslot(&histogram, column.statsTuple,
						 STATISTIC_KIND_HISTOGRAM, InvalidOid,
						 ATTSTATSSLOT_VALUES))
	{
		double narrowest = INFINITY;

		for (int i = 1; i < histogram.nvalues; i++)
			narrowest = Min(
				narrowest,
				(double) integer_from_datum(histogram.values[i], type) -
					(double) integer_from_datum(histogram.values[i - 1], type));
		keys = narrowest * histogram.nvalues;
		free_attstatsslot(&histogram);
	}
	ReleaseVariableStats(column);
	return Max(keys, 1);
}
