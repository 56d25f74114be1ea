/*
 * compat.h
 *	  Every difference between the supported PostgreSQL majors.
 */
#ifndef SUPPORT_COMPAT_H
#define SUPPORT_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "vitter_tsm needs PostgreSQL 15 or later"
#endif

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

#define open_range_table_relation(estate, rti)                                 \
	ExecGetRangeTableRelation(estate, rti, false)
#define cost_sort_of_rows(path, root, rows, width, limit)                      \
	cost_sort(path, root, NIL, 0, 0, rows, width, 0, work_mem, limit)
#else
#define cost_sort_of_rows(path, root, rows, width, limit)                      \
	cost_sort(path, root, NIL, 0, rows, width, 0, work_mem, limit)
#define open_range_table_relation ExecGetRangeTableRelation
#endif

/*
 * A custom scan says what kind of slot it scans into when its state is made.
 * On 15 it can only replace a virtual slot afterwards, and must then compile
 * its expressions again, which were specialized for that slot.
 */
#if PG_VERSION_NUM >= 160000
#define request_heap_scan_slot(css) ((css)->slotOps = &TTSOpsBufferHeapTuple)
#define adopt_heap_scan_slot(css) ((void) 0)
#else
#define request_heap_scan_slot(css) ((void) 0)
#define adopt_heap_scan_slot(css)                                              \
	do                                                                         \
	{                                                                          \
		ScanState *scan_ = &(css)->ss;                                         \
                                                                               \
		ExecInitScanTupleSlot(scan_->ps.state, scan_,                          \
							  RelationGetDescr(scan_->ss_currentRelation),     \
							  &TTSOpsBufferHeapTuple);                         \
		scan_->ps.subPlan = NIL;                                               \
		ExecAssignScanProjectionInfo(scan_);                                   \
		scan_->ps.qual = ExecInitQual(scan_->ps.plan->qual, &scan_->ps);       \
	} while (0)
#endif

#endif
