/*
 * rows_node.h
 *	  The plan node that filters the rows of one table of the driver.
 */
#ifndef RANDOM_ORDER_EXECUTE_ROWS_NODE_H
#define RANDOM_ORDER_EXECUTE_ROWS_NODE_H

#include "nodes/extensible.h"

#include "frames/frame.h"
#include "random_order/plan_notes.h"

typedef struct RowsNode RowsNode;

extern const CustomScanMethods rows_plan_methods;

/* Runs plan, and lists the nodes of this kind that it did not prune. */
extern List *list_unpruned_tables(PlanState *plan);

extern Relation rows_node_relation(const RowsNode *node);
extern const TableNotes *rows_node_notes(const RowsNode *node);

/* Returns the row's columns if it passes the filter, and otherwise NULL. */
extern TupleTableSlot *rows_node_filter(RowsNode *node, HeapTuple row);

/* Is there an index for the filter, and can a pass over it be cut short? */
extern bool rows_node_has_index(const RowsNode *node);
extern bool rows_node_can_stop_pass(const RowsNode *node);

/* Is it a B-tree, in which the filter's entries lie side by side? */
extern bool rows_node_has_ends(const RowsNode *node);

/* The part of it that has the filter's entries; NULL if it is no frame. */
extern Frame *rows_node_btree_frame(RowsNode *node, SlotSpace *space,
									const HeapExtent *heap);

/* Fills a frame of index entries; false if there were more than max_slots. */
extern bool rows_node_list_entries(RowsNode *node, Frame *frame,
								   double max_slots);

#endif
