/*
 * kept_rows.h
 *	  A reservoir of rows that may be larger than memory.
 */
#ifndef FUNCTIONS_KEPT_ROWS_H
#define FUNCTIONS_KEPT_ROWS_H

#include "executor/tuptable.h"
#include "utils/tuplestore.h"

typedef struct KeptRows KeptRows;

/* The result will belong to result_context and the current resource owner. */
extern KeptRows *kept_rows_create(MemoryContext result_context,
								  bool random_access);

/* Copies row into slot, which is either in use or the first free one. */
extern void kept_rows_put(KeptRows *kept, uint64 slot, TupleTableSlot *row);

/* Returns the rows in the order that they were put.  kept is then spent. */
extern Tuplestorestate *kept_rows_finish(KeptRows *kept, TupleDesc columns);

#endif
