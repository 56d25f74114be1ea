/*
 * visible_keys.h
 *	  The values that random() would have had in the rows returned.
 */
#ifndef RANDOM_ORDER_EXECUTE_VISIBLE_KEYS_H
#define RANDOM_ORDER_EXECUTE_VISIBLE_KEYS_H

#include "sampler/variates/rng.h"

typedef struct VisibleKeys
{
	Rng rng;
	bool descending;
	uint64 slots_left;
	double log_tail; /* of the fraction of (0, 1) above the latest slot's key */

	/* The matches' keys, ascending whatever the direction. */
	double *kept;
	int64 nkept;
	int64 capacity;

	/* After a discard */
	int64 nreplaced;
	double pivot; /* the ordinary key of the last row that had one kept */
	double latest;
} VisibleKeys;

extern void keys_init(VisibleKeys *keys, Rng *parent, bool descending);

/* Gives each slot of a new frame a key above all that have been passed. */
extern void keys_start_frame(VisibleKeys *keys, uint64 nslots);
extern void keys_pass_slots(VisibleKeys *keys, uint64 count);

/* The key of the slot last passed, which has proved to hold a match. */
extern double keys_keep(VisibleKeys *keys);

/* After a discard: what to show for each key of the ordinary plan, in turn. */
extern double keys_replace(VisibleKeys *keys, double ordinary_key);

#endif
