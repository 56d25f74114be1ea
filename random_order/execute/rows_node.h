/*
 * rows_node.h
 *	  The plan node that filters the rows of one table of the driver.
 */
#ifndef RANDOM_ORDER_EXECUTE_ROWS_NODE_H
#define RANDOM_ORDER_EXECUTE_ROWS_NODE_H

#include "nodes/extensible.h"

#include "frames/frame.h"
#include "random_order/plan_notes.h"

typedef struct HeapRows HeapRows;

extern const CustomScanMethods rows_plan_methods;

/* Runs plan, and lists the nodes of this kind that it did not prune. */
extern List *heap_rows_muster(PlanState *plan);

extern Relation heap_rows_relation(const HeapRows *node);
extern const TableNotes *heap_rows_notes(const HeapRows *node);

/* Returns the row's columns if it passes the filter, and otherwise NULL. */
extern TupleTableSlot *heap_rows_filter(HeapRows *node, HeapTuple row);

/* Is there an index for the filter, and can a pass over it be cut short? */
extern bool heap_rows_has_index(const HeapRows *node);
extern bool heap_rows_can_stop_pass(const HeapRows *node);

/* Fills a frame of index entries; false if there were more than max_slots. */
extern bool heap_rows_list_entries(HeapRows *node, Frame *frame,
								   double max_slots);

#endif
