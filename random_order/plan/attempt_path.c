/*
 * attempt_path.c
 *	  The path that finds the result for one row of a driver.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"
#include "optimizer/tlist.h"

#include "costs/constants.h"
#include "random_order/plan/attempt_path.h"
#include "random_order/plan/driver_choice.h"
#include "random_order/plan/driver_path.h"
#include "random_order/plan/join_route.h"
#include "random_order/recognize/drivers.h"
#include "support/tree_search.h"

static Path *
create_option_path(PlannerInfo *root, const DriverOption *option,
				   const PathTarget *target)
{
	RelOptInfo *rel = option->rel;
	bool is_alone = option->legs == NIL;
	bool needs_uniqueness = !is_alone || is_grouped(root);
	List *columns = rel->reltarget->exprs;
	DriverNotes notes;
	ListCell *cell;

	/* A lone table has been given the query's own columns, key and all. */
	if (is_alone)
		columns = list_union(NIL, pull_var_clause((Node *) target->exprs,
												  PVC_RECURSE_PLACEHOLDERS));

	memset(&notes, 0, sizeof(notes));
	notes.try_pages = option->try_pages;
	notes.miss_pages = option->miss_pages;
	notes.other_pages = option->work.other_pages;
	notes.matches = option->matches;
	notes.loop_pages = option->work.loop_pages;
	notes.locks_alike = is_alone;
	foreach (cell, option->work.driver_scans)
		notes.locks_alike &= ((Path *) lfirst(cell))->pathtype == T_SeqScan;

	return create_route_path(
		root,
		create_driver_path(root, rel, option->tables, columns, &option->work,
						   &notes,
						   needs_uniqueness ? list_unique_indexes(root) : NIL),
		option->legs);
}

/*
 *	SELECT p.*, count(c.id) FROM parent p LEFT JOIN child c ON ... GROUP BY p.id
 *
 * One row of the driver makes one group, so nothing need be sorted.
 */
static Path *
create_grouping_path(PlannerInfo *root, const DriverOption *option,
					 PathTarget *target)
{
	RelOptInfo *grouped = fetch_upper_rel(root, UPPERREL_GROUP_AGG, NULL);
	RelOptInfo *input = option->legs
							? ((JoinLeg *) llast(option->legs))->step->result
							: option->rel;
	Node *having = copyObject(root->parse->havingQual);
	Path *path = create_option_path(root, option, input->reltarget);
	AggClauseCosts costs = {0};
	ListCell *cell;

	/* The ordinary plan may have been told to sort some aggregates' input. */
	foreach (cell, nodes_of_type(list_make2(target->exprs, having), T_Aggref))
		forget_presorting(lfirst_node(Aggref, cell));
	get_agg_clause_costs(root, AGGSPLIT_SIMPLE, &costs);
	path = (Path *) create_projection_path(root, input, path, input->reltarget);
	return (Path *) create_agg_path(root, grouped, path, target, AGG_SORTED,
									AGGSPLIT_SIMPLE, group_clause(root),
									(List *) having, &costs, 1);
}

/*
 *	SELECT ... FROM driver JOIN ... WHERE ... [GROUP BY driver.key]
 *
 * The same query, with the driver's scan replaced by a node that gives one row.
 */
Attempt
plan_attempt(PlannerInfo *root, Path *ordinary, int key_column, double wanted)
{
	PathTarget *target = copy_pathtarget(ordinary->pathtarget);
	DriverOption driver;
	Attempt attempt = {0};

	if (!choose_driver(root, ordinary, wanted, &driver))
		return attempt;

	target->exprs = copyObject(target->exprs);
	lfirst(list_nth_cell(target->exprs, key_column)) =
		makeNullConst(FLOAT8OID, -1, InvalidOid);
	if (is_grouped(root))
		attempt.path = create_grouping_path(root, &driver, target);
	else
	{
		Path *path = create_option_path(root, &driver, target);

		attempt.path =
			(Path *) create_projection_path(root, path->parent, path, target);
	}
	attempt.fraction = Min(1, wanted * (ROW_PAGES + driver.try_pages) /
								  Max(driver.ordinary_pages, 1));
	return attempt;
}
