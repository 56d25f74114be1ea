/*
 * hot_chains.h
 *	  From index entries to the rows that a snapshot sees.
 */
#ifndef FRAMES_HOT_CHAINS_H
#define FRAMES_HOT_CHAINS_H

#include "frames/frame.h"

/* Entries that wait to be followed, so that their pages are read in order. */
typedef struct HotChains
{
	const Frame *frame;
	uint64 *rows;
	HeapTuple *copies; /* or NULL */
	uint64 tagged[BATCH_SIZE];
	int count;
} HotChains;

/* Sets count rows to NO_ROW. */
extern void hot_chains_begin(HotChains *chains, const Frame *frame,
							 uint64 *rows, int count, HeapTuple *copies);

/* Has rows[place] set to the chain's visible row, by the time of the finish. */
extern void hot_chains_add(HotChains *chains, uint64 root, int place);
extern void hot_chains_finish(HotChains *chains);

#endif
