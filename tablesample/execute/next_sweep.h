/*
 * next_sweep.h
 *	  The frames and the size of the next sweep.
 */
#ifndef TABLESAMPLE_EXECUTE_NEXT_SWEEP_H
#define TABLESAMPLE_EXECUTE_NEXT_SWEEP_H

#include "frames/frame_set.h"

/* All that a plan may depend on; see probing.c. */
typedef struct SweepProgress
{
	uint64 n;
	uint64 hits;
	uint64 heap_probes; /* that would have covered as much as the sweeps did */
	bool used_index;

	/* Kept by plan_sweep(). */
	double pages;	  /* spent, by the frames' prices and not by a count */
	double most_rows; /* the fewest slots of any frames so far */
} SweepProgress;

/* Sets the frames and *size, or returns false if counting is cheaper. */
extern bool plan_sweep(FrameSet *frames, SweepProgress *progress, uint64 *size);

#endif
