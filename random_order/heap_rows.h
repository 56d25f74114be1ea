/*
 * heap_rows.h
 *	  The plan node that reads one table for the Random Order node above it.
 */
#ifndef RANDOM_ORDER_HEAP_ROWS_H
#define RANDOM_ORDER_HEAP_ROWS_H

#include "nodes/extensible.h"

typedef struct HeapRows HeapRows;

extern const CustomScanMethods heap_rows_plan_methods;

/* Runs plan, and lists those of its HeapRows that pruning lets it reach. */
extern List *heap_rows_muster(PlanState *plan);

extern Relation heap_rows_relation(const HeapRows *node);

/*
 * These return a row, filtered and projected, or NULL.  It is valid until the
 * next call or heap_rows_release(), which drops all pins.
 */
extern TupleTableSlot *heap_rows_fetch(HeapRows *node, ItemPointerData address);
extern TupleTableSlot *heap_rows_next(HeapRows *node, ItemPointer address);
extern void heap_rows_release(HeapRows *node);

#endif
