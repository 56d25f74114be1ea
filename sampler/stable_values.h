/*
 * stable_values.h
 *	  A uniform value for each key and seed, whose least can be found without
 *	  computing the others.
 *
 * The values are frozen: people index and store them.
 */
#ifndef SAMPLER_STABLE_VALUES_H
#define SAMPLER_STABLE_VALUES_H

#include <stddef.h>
#include <stdint.h>

/* The keys that differ from least_key only in the bits of a mask. */
typedef struct KeyBlock
{
	uint64_t mask;
	uint64_t least_key;
	double least; /* its value; the other keys' are no smaller */
} KeyBlock;

/* The blocks that were opened for the last key.  A near key shares most. */
typedef struct StableWalk
{
	int64_t seed;
	int depth;
	KeyBlock blocks[64];
} StableWalk;

extern void stable_walk_init(StableWalk *walk, int64_t seed);

/*
 * Returns the key's value, in (0, 1), if that is at most limit, and otherwise
 * some number above limit.
 */
extern double stable_walk_to(StableWalk *walk, int64_t key, double limit);

/*
 * After a result above the limit: the last of the keys from there on that are
 * known to lie above it too.
 */
extern int64_t stable_walk_last_above(const StableWalk *walk);

/* Text that spells an integer, as printf() would, has that integer's value. */
extern double stable_value_of_text(const char *text, size_t length,
								   int64_t seed);

#endif
