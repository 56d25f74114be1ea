/*
 * stable_values.h
 *	  A uniform value for each key and seed, whose least can be found without
 *	  computing the others.
 *
 * The values are frozen: people index and store them.
 */
#ifndef SAMPLER_STABLE_VALUES_H
#define SAMPLER_STABLE_VALUES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The keys that differ from least_key only in the bits of a mask. */
typedef struct KeyBlock
{
	uint64_t mask;
	uint64_t least_key;
	double least; /* its exponential; the other keys' are no smaller */
} KeyBlock;

/* The blocks that were opened for the last key.  A near key shares most. */
typedef struct StableWalk
{
	int64_t seed;
	uint64_t salts[4];
	double limit; /* as an exponential */
	int depth;
	KeyBlock blocks[64];
} StableWalk;

/* It starts without a limit. */
extern void stable_walk_init(StableWalk *walk, int64_t seed);

/* From here on, values above this one are not wanted. */
extern void stable_walk_limit(StableWalk *walk, double limit);

/*
 * Returns false if the key's value is surely above the limit.  So then are
 * those of the next keys, up to stable_walk_last_above().
 */
extern bool stable_walk_to(StableWalk *walk, int64_t key, double *value);
extern int64_t stable_walk_last_above(const StableWalk *walk);

/* Text that spells an integer, as printf() would, has that integer's value. */
extern double stable_value_of_text(const char *text, size_t length,
								   int64_t seed);

#endif
