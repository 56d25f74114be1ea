/*
 * population.h
 *	  What the scans of one TABLESAMPLE clause share while a query runs.
 */
#ifndef TABLESAMPLE_EXECUTE_POPULATION_H
#define TABLESAMPLE_EXECUTE_POPULATION_H

#include "nodes/execnodes.h"

#include "tablesample/execute/draw.h"
#include "tablesample/execute/tree_arguments.h"

typedef struct HeapEntry HeapEntry;

typedef struct Population
{
	EState *estate;
	List *heaps;	   /* Relations, in the order of the slot space */
	HeapEntry *by_oid; /* to find a scan's place among them */
	bool repeatable;   /* was a seed given? */
	uint64 own_seed;   /* if not, this one serves every rescan */
	int scans;		   /* how many have joined and not yet left */
	SlotSpace *space;  /* measured once, since the tables may grow */

	/* Whose seed and space it uses: its own, or an earlier copy's. */
	struct Population *original;
	int space_users; /* in an original, the scans of all its copies too */

	Draw *draw; /* the latest one, and what it was asked for with */
	SampleSize size;
	uint64 seed;
	uint64 draws; /* how many there have been */

	TreeArguments *arguments; /* NULL for a table without children */
} Population;

/* Finds the population of a scan, and which of its heaps the scan reads. */
extern Population *population_join(SampleScanState *node, int *heap);
extern void population_leave(Population *population);

/* The sample for these arguments, valid until a call with other ones. */
extern const Draw *population_draw(Population *population, SampleSize size,
								   uint64 seed);

#endif
