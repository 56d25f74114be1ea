/*
 * population.h
 *	  What the scans of one TABLESAMPLE clause share while a query runs.
 */
#ifndef TABLESAMPLE_POPULATION_H
#define TABLESAMPLE_POPULATION_H

#include "nodes/execnodes.h"

#include "tablesample/draw.h"
#include "tablesample/tree_arguments.h"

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
	Draw *draw;		   /* the latest one */

	TreeArguments *arguments; /* NULL unless a parent was named */
} Population;

/* Finds the population of a scan, and which of its heaps the scan reads. */
extern Population *population_join(SampleScanState *node, int *heap);
extern void population_leave(Population *population);

/* The sample for these arguments, valid until a call with other ones. */
extern const Draw *population_draw(Population *population, uint64 n,
								   uint64 seed);

#endif
