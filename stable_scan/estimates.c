/*
 * estimates.c
 *	  How many rows a bound on stable_random() lets through.
 *
 * PostgreSQL has no statistics for a call, and expects a third of the rows to
 * pass any bound.  It would then join a sample of 500 rows to whole tables.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"
#include "utils/float.h"

#include "stable_scan/calls.h"
#include "stable_scan/estimates.h"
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

/*
 *	SELECT * FROM orders JOIN order_lines ON order_id = id
 *	WHERE stable_random(id, 42) < 0.001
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
		double value;

		if (read_bound(condition, &bound) &&
			guess_bound(root, bound.value, &value))
		{
			condition->norm_selec = bound.is_lower ? 1 - value : value;
			corrected = true;
		}
	}
	if (corrected)
		estimate_rows_again(root, rel);
}
