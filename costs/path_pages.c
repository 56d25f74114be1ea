/*
 * path_pages.c
 *	  How many pages a path looks at.
 *
 * The planner's costs will not do for telling when to give up: they take most
 * pages for disk reads, and divide by the number of workers.
 */
#include "postgres.h"

#include <math.h>

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"

#include "costs/constants.h"
#include "costs/path_pages.h"
#include "support/paths.h"
#include "support/tree_search.h"

static List *
bitmap_inputs(const Path *path)
{
	return IsA(path, BitmapAndPath)
			   ? ((const BitmapAndPath *) path)->bitmapquals
			   : ((const BitmapOrPath *) path)->bitmapquals;
}

double
index_entries(const Path *bitmap_part)
{
	Cost cost;
	Selectivity selectivity;

	cost_bitmap_tree_node(unconstify(Path *, bitmap_part), &cost, &selectivity);
	return clamp_row_est(selectivity * bitmap_part->parent->tuples);
}

double
index_pages(const Path *bitmap_part)
{
	double pages = 0;
	ListCell *cell;

	if (IsA(bitmap_part, IndexPath))
	{
		const IndexOptInfo *index =
			((const IndexPath *) bitmap_part)->indexinfo;
		double fraction = index_entries(bitmap_part) / Max(index->tuples, 1);

		return Max(index->tree_height, 1) +
			   ceil(Min(fraction, 1) * index->pages);
	}
	foreach (cell, bitmap_inputs(bitmap_part))
		pages += index_pages(lfirst(cell));
	return pages;
}

/* The rows of one key, in a join, are seldom neighbours. */
static double
heap_pages(const Path *scan, double entries)
{
	const RelOptInfo *rel = scan->parent;

	if (scan->param_info)
		return Min(entries, rel->pages);
	return ceil(entries * rel->pages / Max(rel->tuples, 1));
}

static double
scan_pages(const Path *path)
{
	const Path *bitmap_part = path;
	double fraction_read = 1;

	if (path->pathtype == T_BitmapHeapScan)
		bitmap_part = ((const BitmapHeapPath *) path)->bitmapqual;
	if (path->pathtype == T_IndexOnlyScan)
		fraction_read -= path->parent->allvisfrac;
	return index_pages(bitmap_part) +
		   fraction_read * heap_pages(path, index_entries(bitmap_part));
}

/* How many times a nested loop reads the pages of its inner side. */
static double
inner_runs(const JoinPath *join)
{
	const Path *outer = join->outerjoinpath;
	const Path *inner = join->innerjoinpath;
	double rows =
		outer->parallel_workers > 0 ? outer->parent->rows : outer->rows;

	if (IsA(inner, MaterialPath))
		return 1;
	if (IsA(inner, MemoizePath))
		return Min(rows, Max(inner->parent->tuples, 1));
	return rows;
}

double
path_pages(const Path *path)
{
	double pages = 0;
	ListCell *cell;

	switch (path->pathtype)
	{
		case T_SeqScan:
			return path->parent->pages;
		case T_IndexScan:
		case T_IndexOnlyScan:
		case T_BitmapHeapScan:
			return scan_pages(path);
		case T_TidScan:
			return path->rows;
		case T_NestLoop:
			return path_pages(((const JoinPath *) path)->outerjoinpath) +
				   inner_runs((const JoinPath *) path) *
					   path_pages(((const JoinPath *) path)->innerjoinpath);
		default:
			break;
	}

	foreach (cell, path_inputs(path))
		pages += path_pages(lfirst(cell));
	if (path->pathtype == T_Limit)
	{
		const Path *input = ((const LimitPath *) path)->subpath;

		pages =
			Min(pages, Max(pages * path->total_cost / Max(input->total_cost, 1),
						   LOOKUP_PAGES));
	}
	return pages;
}

bool
searches_by_parameter(PlannerInfo *root, const Path *scan)
{
	ListCell *cell;

	if (IsA(scan, BitmapHeapPath))
		return searches_by_parameter(
			root, ((const BitmapHeapPath *) scan)->bitmapqual);
	if (IsA(scan, IndexPath))
		foreach (cell, ((const IndexPath *) scan)->indexclauses)
		{
			Node *condition =
				(Node *) lfirst_node(IndexClause, cell)->rinfo->clause;

			if (nodes_of_type(estimate_expression_value(root, condition),
							  T_Param))
				return true;
		}
	if (IsA(scan, BitmapAndPath) || IsA(scan, BitmapOrPath))
		foreach (cell, bitmap_inputs(scan))
			if (searches_by_parameter(root, lfirst(cell)))
				return true;
	return false;
}

double
pages_to_find_none(const Path *path)
{
	const Path *bitmap_part = path;
	double pages = 0;
	ListCell *cell;

	if (IsA(path, BitmapHeapPath))
		bitmap_part = ((const BitmapHeapPath *) path)->bitmapqual;
	if (IsA(path, BitmapHeapPath) || path->pathtype == T_IndexScan)
	{
		double entries = index_entries(bitmap_part);

		/* Without a filter it finds none only if there are no entries. */
		return path->rows < entries ? Min(entries, path->parent->pages) : 0;
	}
	foreach (cell, path_inputs(path))
		pages += pages_to_find_none(lfirst(cell));
	return pages;
}

static bool
is_table_of(const RelOptInfo *rel, const RelOptInfo *driver)
{
	return rel == driver || (rel->reloptkind == RELOPT_OTHER_MEMBER_REL &&
							 bms_equal(rel->top_parent_relids, driver->relids));
}

static void
add_work(OrdinaryWork *work, const Path *path, const RelOptInfo *driver)
{
	List *inputs = path_inputs(path);
	ListCell *cell;

	if (path->pathtype == T_NestLoop)
	{
		const JoinPath *join = (const JoinPath *) path;
		double pages = inner_runs(join) * path_pages(join->innerjoinpath);
		int scans_before = list_length(work->driver_scans);

		add_work(work, join->outerjoinpath, driver);
		if (list_length(work->driver_scans) > scans_before &&
			join->innerjoinpath->param_info)
			work->loop_pages += pages;
		else
			work->other_pages += pages;
	}
	else if (inputs != NIL && path->pathtype != T_SubqueryScan)
		foreach (cell, inputs)
			add_work(work, lfirst(cell), driver);
	else if (is_table_of(path->parent, driver))
		work->driver_scans =
			lappend(work->driver_scans, unconstify(Path *, path));
	else
		work->other_pages += path_pages(path);
}

OrdinaryWork
divide_work(const Path *ordinary, const RelOptInfo *driver)
{
	OrdinaryWork work = {0};

	add_work(&work, ordinary, driver);
	return work;
}
