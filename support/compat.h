/*
 * compat.h
 *	  Every difference between the supported PostgreSQL majors.
 */
#ifndef SUPPORT_COMPAT_H
#define SUPPORT_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "vitter_tsm needs PostgreSQL 15 or later"
#endif

#include "access/htup_details.h"
#include "nodes/tidbitmap.h"
#include "utils/guc.h"
#include "utils/guc_tables.h"

/* Values and functions */

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#if PG_VERSION_NUM >= 180000
#define run_executor_to_end(query) ExecutorRun(query, ForwardScanDirection, 0)
#else
#define run_executor_to_end(query)                                             \
	ExecutorRun(query, ForwardScanDirection, 0, true)
#endif

#if PG_VERSION_NUM >= 190000
#include "executor/instrument.h"

#define plan_statement(query, text, options, parameters)                       \
	pg_plan_query(query, text, options, parameters, NULL)
#else
#define plan_statement pg_plan_query
#endif

#if PG_VERSION_NUM >= 160000
#define next_sorted_datum(sort, value, isnull)                                 \
	tuplesort_getdatum(sort, true, false, value, isnull, NULL)
#else
#define next_sorted_datum(sort, value, isnull)                                 \
	tuplesort_getdatum(sort, true, value, isnull, NULL)
#endif

/* Planning and scanning */

#if PG_VERSION_NUM >= 160000
#define relation_locator(rel) ((rel)->rd_locator)
#define init_buffer_tag(tag, rel, block)                                       \
	InitBufferTag(&(tag), &(rel)->rd_locator, MAIN_FORKNUM, block)
#else
#define relation_locator(rel) ((rel)->rd_node)
#define init_buffer_tag(tag, rel, block)                                       \
	INIT_BUFFERTAG(tag, (rel)->rd_node, MAIN_FORKNUM, block)
#endif

#if PG_VERSION_NUM >= 170000
#define HAVE_READ_STREAMS
#include "storage/read_stream.h"

/* random() has overloads, and old_snapshot_threshold is gone. */
#define F_RANDOM F_RANDOM_
#define TestForOldSnapshot(snapshot, relation, page) ((void) 0)
#endif

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"

#define open_range_table_relation(estate, rti)                                 \
	ExecGetRangeTableRelation(estate, rti, false)
#else
#define open_range_table_relation ExecGetRangeTableRelation
#endif

#if PG_VERSION_NUM >= 180000
#define count_hit_in_io_statistics(ring)                                       \
	pgstat_count_io_op(IOOBJECT_RELATION, IOContextForStrategy(ring),          \
					   IOOP_HIT, 1, 0)
#elif PG_VERSION_NUM >= 160000
#define count_hit_in_io_statistics(ring)                                       \
	pgstat_count_io_op(IOOBJECT_RELATION, IOContextForStrategy(ring), IOOP_HIT)
#else
#define count_hit_in_io_statistics(ring) ((void) 0)
#endif

/* From 18 on, the executor refuses a table that the first pruning removed. */
#if PG_VERSION_NUM >= 180000
#define let_pruned_tables_be_opened(statement)                                 \
	((statement)->unprunableRelids = bms_add_range(                            \
		 (statement)->unprunableRelids, 1, list_length((statement)->rtable)))
#else
#define let_pruned_tables_be_opened(statement) ((void) 0)
#endif

/* A planner hook's last parameters, and the hook that sees each table. */
#if PG_VERSION_NUM >= 190000
#define MORE_PLANNER_PARAMETERS , ExplainState *explain
#define MORE_PLANNER_ARGUMENTS , explain
#define relation_hook build_simple_rel_hook
#define relation_hook_type build_simple_rel_hook_type
#else
#define MORE_PLANNER_PARAMETERS
#define MORE_PLANNER_ARGUMENTS
#define relation_hook get_relation_info_hook
#define relation_hook_type get_relation_info_hook_type
#endif

/* What replace_rte_variables() passes to its callback. */
#if PG_VERSION_NUM >= 190000
#define ReplacedVar const Var
#else
#define ReplacedVar Var
#endif

/* The names and values of a range entry's columns, dropped ones too. */
#if PG_VERSION_NUM >= 180000
#define list_columns(rte, rti, names, values)                                  \
	expandRTE(rte, rti, 0, VAR_RETURNING_DEFAULT, -1, true, names, values)
#else
#define list_columns(rte, rti, names, values)                                  \
	expandRTE(rte, rti, 0, -1, true, names, values)
#endif

/* The rights to check: a list in the query, or before 16 in a table's entry. */
#if PG_VERSION_NUM >= 160000
#include "parser/parse_relation.h"

#define rights_to_check(query, table)                                          \
	getRTEPermissionInfo((query)->rteperminfos, table)
#define take_parsed_rights(query, parser)                                      \
	((query)->rteperminfos = (parser)->p_rteperminfos)

/* For a copy of one query's table that has been put in another. */
static inline void
copy_rights(RangeTblEntry *table, Query *from, Query *to)
{
	to->rteperminfos =
		lappend(to->rteperminfos, copyObject(rights_to_check(from, table)));
	table->perminfoindex = list_length(to->rteperminfos);
}

/* For a table that has been taken out of one query and put in another. */
static inline void
move_rights(RangeTblEntry *table, Query *from, Query *to)
{
	Index moved = table->perminfoindex;
	ListCell *cell;

	copy_rights(table, from, to);
	from->rteperminfos =
		list_delete_nth_cell(list_copy(from->rteperminfos), (int) moved - 1);
	foreach (cell, from->rtable)
		if (lfirst_node(RangeTblEntry, cell)->perminfoindex > moved)
			lfirst_node(RangeTblEntry, cell)->perminfoindex--;
}
#else
#define rights_to_check(query, table) (table)
#define take_parsed_rights(query, parser) ((void) 0)
#define copy_rights(table, from, to) ((void) 0)
#define move_rights(table, from, to) ((void) 0)
#endif

/* The outer joins that can make a column null */
#if PG_VERSION_NUM >= 160000
#define nulling_joins(var) ((var)->varnullingrels)
#define set_nulling_joins(var, joins) ((var)->varnullingrels = (joins))
#else
#define nulling_joins(var) NULL
#define set_nulling_joins(var, joins) ((void) 0)
#endif

/* Before 16, each mention of a view leaves two range entries. */
#if PG_VERSION_NUM >= 160000
#define is_mention_of_view(rte) ((rte)->relkind == RELKIND_VIEW)
#else
#define is_mention_of_view(rte)                                                \
	((rte)->relkind == RELKIND_VIEW &&                                         \
	 ((rte)->inFromCl || strcmp((rte)->eref->aliasname, "new") != 0))
#endif

/* What RETURNING can ask about a row, other than by a column */
#if PG_VERSION_NUM >= 180000
#define is_about_written_row(node)                                             \
	(IsA(node, MergeSupportFunc) || IsA(node, ReturningExpr))
#elif PG_VERSION_NUM >= 170000
#define is_about_written_row(node) IsA(node, MergeSupportFunc)
#else
#define is_about_written_row(node) false
#endif

#if PG_VERSION_NUM >= 180000
#define is_ascending(pathkey) ((pathkey)->pk_cmptype == COMPARE_LT)
#else
#define is_ascending(pathkey) ((pathkey)->pk_strategy == BTLessStrategyNumber)
#endif

/* Eager aggregation */
#if PG_VERSION_NUM >= 190000
#define may_aggregate_before_joins(root) ((root)->agg_clause_list != NIL)
#define aggregate_after_joins(root) ((root)->agg_clause_list = NIL)
#else
#define may_aggregate_before_joins(root) false
#define aggregate_after_joins(root) ((void) 0)
#endif

#if PG_VERSION_NUM >= 190000
#define create_plain_append_path(root, rel, paths)                             \
	create_append_path(root, rel, (AppendPathInput){.subpaths = (paths)}, NIL, \
					   NULL, 0, false, -1)
#define materialize_path(rel, path) create_material_path(rel, path, true)
#else
#define create_plain_append_path(root, rel, paths)                             \
	create_append_path(root, rel, paths, NIL, NIL, NULL, 0, false, -1)
#define materialize_path create_material_path
#define HAVE_UPPER_UNIQUE_PATH
#endif

#if PG_VERSION_NUM >= 170000
#define create_with_query_path(root, rel)                                      \
	create_ctescan_path(root, rel, NIL, NULL)
#else
#define create_with_query_path(root, rel) create_ctescan_path(root, rel, NULL)
#endif

#if PG_VERSION_NUM >= 160000
#define group_clause(root) ((root)->processed_groupClause)
#define forget_presorting(aggregate) ((aggregate)->aggpresorted = false)
#else
#define group_clause(root) ((root)->parse->groupClause)
#define forget_presorting(aggregate) ((void) (aggregate))
#endif

#if PG_VERSION_NUM >= 170000
#define window_run_condition(path) ((path)->runCondition)
#else
#define window_run_condition(path) ((path)->winclause->runCondition)
#endif

/* Settings */

#if PG_VERSION_NUM >= 190000
#define real_setting(setting) (&(setting)->_real)
#else
#define real_setting(setting) ((struct config_real *) (setting))
#endif

static inline struct config_generic *
find_setting(const char *name)
{
#if PG_VERSION_NUM >= 160000
	return find_option(name, false, false, ERROR);
#else
	struct config_generic **setting = get_guc_variables();

	while (strcmp((*setting)->name, name) != 0)
		setting++;
	return *setting;
#endif
}

/* Indexes */

#if PG_VERSION_NUM >= 190000
#define begin_index_scan(table, index, snapshot, nkeys)                        \
	index_beginscan(table, index, snapshot, NULL, nkeys, 0, 0)
#elif PG_VERSION_NUM >= 180000
#define begin_index_scan(table, index, snapshot, nkeys)                        \
	index_beginscan(table, index, snapshot, NULL, nkeys, 0)
#else
#define begin_index_scan(table, index, snapshot, nkeys)                        \
	index_beginscan(table, index, snapshot, nkeys, 0)
#endif

#if PG_VERSION_NUM >= 190000
#define begin_row_fetches(table) table_index_fetch_begin(table, 0)
#else
#define begin_row_fetches table_index_fetch_begin
#endif

/* Locked; or InvalidBuffer if the B-tree is empty. */
#if PG_VERSION_NUM >= 170000
#define first_leaf(index, snapshot) _bt_get_endpoint(index, 0, false)
#else
#define first_leaf(index, snapshot) _bt_get_endpoint(index, 0, false, snapshot)
#endif

/* The next page of a bitmap has count offsets, or is lossy if that is -1. */
#if PG_VERSION_NUM >= 180000
#define BitmapIterator TBMPrivateIterator
#define begin_bitmap_iteration tbm_begin_private_iterate
#define end_bitmap_iteration tbm_end_private_iterate

static inline bool
next_bitmap_page(BitmapIterator *iterator, BlockNumber *block,
				 OffsetNumber *offsets, int *count)
{
	TBMIterateResult page;

	if (!tbm_private_iterate(iterator, &page))
		return false;
	*block = page.blockno;
	*count = page.lossy ? -1
						: tbm_extract_page_tuple(&page, offsets,
												 TBM_MAX_TUPLES_PER_PAGE);
	return true;
}
#else
#define BitmapIterator TBMIterator
#define begin_bitmap_iteration tbm_begin_iterate
#define end_bitmap_iteration tbm_end_iterate

static inline bool
next_bitmap_page(BitmapIterator *iterator, BlockNumber *block,
				 OffsetNumber *offsets, int *count)
{
	TBMIterateResult *page = tbm_iterate(iterator);

	if (!page)
		return false;
	*block = page->blockno;
	*count = page->ntuples;
	memcpy(offsets, page->offsets, Max(*count, 0) * sizeof(OffsetNumber));
	return true;
}
#endif

/* Custom scans */

/*
 * A custom scan says what kind of slot it scans into when its state is made.
 * On 15 it can only replace a virtual slot afterwards, and must then compile
 * its expressions again, which were specialized for that slot.
 */
#if PG_VERSION_NUM >= 160000
#define request_scan_slot(css, ops) ((css)->slotOps = (ops))
#define adopt_scan_slot(css, ops) ((void) 0)
#else
#define request_scan_slot(css, ops) ((void) 0)
#define adopt_scan_slot(css, ops)                                              \
	do                                                                         \
	{                                                                          \
		ScanState *scan_ = &(css)->ss;                                         \
                                                                               \
		ExecInitScanTupleSlot(scan_->ps.state, scan_,                          \
							  RelationGetDescr(scan_->ss_currentRelation),     \
							  ops);                                            \
		scan_->ps.subPlan = NIL;                                               \
		ExecAssignScanProjectionInfo(scan_);                                   \
		scan_->ps.qual = ExecInitQual(scan_->ps.plan->qual, &scan_->ps);       \
	} while (0)
#endif

#endif
