/*
 * random_order.c
 *	  Recognizes ORDER BY random() LIMIT n, and offers the planner a path that
 *	  does not read the table.
 *
 * The path visits rows in random order and stops early.  That gives the same
 * distribution as sorting them only if nothing else in the query can tell the
 * difference, so anything beyond a filter on one table keeps the usual plan.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planner.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/typcache.h"

#include "random_order/heap_rows.h"
#include "random_order/random_order.h"
#include "random_order/random_order_node.h"
#include "random_order/random_order_path.h"
#include "support/volatility.h"
#include "support/compat.h"
#include "support/settings.h"

/*
 * The guess for a LIMIT or OFFSET that is a parameter.  The planner's own, a
 * tenth of the rows, would rule the path out; guessing too low wastes at
 * most a probe for each page, and a fetch for each hit.
 */
#define UNKNOWN_LIMIT_ROWS 10

static create_upper_paths_hook_type previous_hook;

static bool
is_plain_select(const PlannerInfo *root)
{
	const Query *query = root->parse;

	return query->commandType == CMD_SELECT && !query->hasAggs &&
		   !query->groupClause && !query->groupingSets &&
		   !root->hasHavingQual && !query->hasWindowFuncs &&
		   !query->distinctClause && !query->hasTargetSRFs &&
		   !query->setOperations && !query->rowMarks &&
		   query->limitOption != LIMIT_OPTION_WITH_TIES;
}

/* Is the one sort key random(), with its value seen nowhere else? */
static bool
is_sorted_by_random(PlannerInfo *root)
{
	SortGroupClause *sort;
	TargetEntry *key;
	TypeCacheEntry *type;
	ListCell *cell;

	if (list_length(root->parse->sortClause) != 1)
		return false;
	sort = linitial(root->parse->sortClause);
	key = get_sortgroupclause_tle(sort, root->processed_tlist);
	if (!key->resjunk || !IsA(key->expr, FuncExpr) ||
		((FuncExpr *) key->expr)->funcid != F_RANDOM)
		return false;

	/* Another operator, given with USING, might make ties. */
	type = lookup_type_cache(FLOAT8OID, TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);
	if (sort->sortop != type->lt_opr && sort->sortop != type->gt_opr)
		return false;

	foreach (cell, root->processed_tlist)
		if (lfirst(cell) != key && is_volatile(lfirst(cell), root))
			return false;
	return true;
}

/* The one table in FROM, also through simple views; or NULL. */
static RelOptInfo *
only_table(PlannerInfo *root)
{
	Node *from = (Node *) root->parse->jointree;
	RangeTblEntry *rte;
	int index;

	while (IsA(from, FromExpr) &&
		   list_length(((FromExpr *) from)->fromlist) == 1)
		from = linitial(((FromExpr *) from)->fromlist);

	/* Placeholders are left by joins that the planner has removed. */
	if (!IsA(from, RangeTblRef) || root->placeholder_list != NIL)
		return NULL;

	index = ((RangeTblRef *) from)->rtindex;
	rte = planner_rt_fetch(index, root);
	if (rte->rtekind != RTE_RELATION || rte->tablesample)
		return NULL;
	return find_base_rel(root, index);
}

/* Negative estimates stand for values that are not known yet. */
static double
estimate_rows(int64 estimate)
{
	return estimate < 0 ? UNKNOWN_LIMIT_ROWS : (double) estimate;
}

static void
offer_random_order(PlannerInfo *root, UpperRelationKind stage,
				   RelOptInfo *input_rel, RelOptInfo *final_rel, void *arg)
{
	const FinalPathExtraData *limit = arg;
	Query *query = root->parse;
	RelOptInfo *rel;
	Path *path;

	if (previous_hook)
		previous_hook(root, stage, input_rel, final_rel, arg);

	if (random_order_mode == RANDOM_ORDER_OFF || stage != UPPERREL_FINAL ||
		!is_plain_select(root) || !limit->limit_needed ||
		limit->count_est == 0 || !is_sorted_by_random(root))
		return;

	rel = only_table(root);
	if (!rel || is_volatile((Node *) rel->baserestrictinfo, root))
		return;

	path = create_random_order_path(root, rel, final_rel,
									estimate_rows(limit->count_est) +
										estimate_rows(limit->offset_est));
	if (path)
		add_path(final_rel, (Path *) create_limit_path(
								root, final_rel, path, query->limitOffset,
								query->limitCount, query->limitOption,
								limit->offset_est, limit->count_est));
}

void
install_random_order(void)
{
	RegisterCustomScanMethods(&random_order_plan_methods);
	RegisterCustomScanMethods(&heap_rows_plan_methods);

	previous_hook = create_upper_paths_hook;
	create_upper_paths_hook = offer_random_order;
}
