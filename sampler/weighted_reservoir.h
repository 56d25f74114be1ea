/*
 * weighted_reservoir.h
 *	  Weighted sampling without replacement from a stream of unknown length.
 *
 * For each record of positive, finite weight: unless _skips(), _insert() the
 * key from _draw_key(), store the record in the slot returned, and call
 * _draw_jump().
 */
#ifndef SAMPLER_WEIGHTED_RESERVOIR_H
#define SAMPLER_WEIGHTED_RESERVOIR_H

#include <stdbool.h>
#include <stdint.h>

#include "sampler/variates/rng.h"

typedef struct WeightedKey
{
	double log_key;
	uint64_t slot; /* where the caller keeps the record */
} WeightedKey;

typedef struct WeightedReservoir
{
	uint64_t n;
	uint64_t count;
	double root_threshold; /* square root of the largest key, once full */
	double jump;		   /* hazard to pass before the next record enters */

	/* The caller provides these, with room for one more while count < n. */
	WeightedKey *heap; /* largest key first */
	uint64_t capacity;
} WeightedReservoir;

extern void weighted_reservoir_init(WeightedReservoir *reservoir, uint64_t n);

extern double weighted_reservoir_draw_key(const WeightedReservoir *reservoir,
										  Rng *rng, double weight);

/* Whether a key from another reservoir is among the n smallest so far */
extern bool weighted_reservoir_admits(const WeightedReservoir *reservoir,
									  double log_key);

/* Returns the slot for the key's record: the evicted one's, or the next. */
extern uint64_t weighted_reservoir_insert(WeightedReservoir *reservoir,
										  double log_key);

extern void weighted_reservoir_draw_jump(WeightedReservoir *reservoir,
										 Rng *rng);

/*
 * Weight times threshold.  The threshold can lie outside the range of double
 * but its root cannot, and in this order a step overflows or underflows only
 * if the product does.
 */
static inline double
weighted_reservoir_hazard(const WeightedReservoir *reservoir, double weight)
{
	return weight * reservoir->root_threshold * reservoir->root_threshold;
}

static inline bool
weighted_reservoir_skips(WeightedReservoir *reservoir, double weight)
{
	double hazard = weighted_reservoir_hazard(reservoir, weight);

	if (hazard >= reservoir->jump)
		return false;
	reservoir->jump -= hazard;
	return true;
}

#endif
