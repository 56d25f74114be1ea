/*
 * rng.h
 *	  The generator behind every sample: xoshiro256++ (Blackman and Vigna
 *	  2019), seeded through SplitMix64.  It is not for cryptography.
 */
#ifndef SAMPLER_RNG_H
#define SAMPLER_RNG_H

#include <stdint.h>

#include "sampler/base/wide.h"

/* A plain value: a copy replays the same numbers. */
typedef struct Rng
{
	uint64_t state[4];
} Rng;

/* Tests and benchmarks define this to count variates, as the papers do. */
#ifdef SAMPLER_COUNT_VARIATES
extern int64_t rng_variates_drawn;
#define COUNT_VARIATES(count) (rng_variates_drawn += (count))
#else
#define COUNT_VARIATES(count) ((void) 0)
#endif

/* Each (seed, stream) pair starts a sequence unrelated to any other pair's. */
extern void rng_seed(Rng *rng, uint64_t seed, uint64_t stream);

/* Starts child on a sequence of its own, and advances parent. */
extern void rng_split(Rng *parent, Rng *child);

/* SplitMix64's permutation, in which every bit affects every other. */
static inline uint64_t
mix_word(uint64_t word)
{
	word = (word ^ (word >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
	word = (word ^ (word >> 27)) * UINT64_C(0x94D049BB133111EB);
	return word ^ (word >> 31);
}

static inline uint64_t
rotate_left(uint64_t word, int bits)
{
	return (word << bits) | (word >> (64 - bits));
}

static inline uint64_t
rng_next(Rng *rng)
{
	uint64_t *s = rng->state;
	uint64_t result = rotate_left(s[0] + s[3], 23) + s[0];
	uint64_t shifted = s[1] << 17;

	COUNT_VARIATES(1);
	s[2] ^= s[0];
	s[3] ^= s[1];
	s[1] ^= s[2];
	s[0] ^= s[3];
	s[2] ^= shifted;
	s[3] = rotate_left(s[3], 45);
	return result;
}

/* Uniform on [0, bound), for bound >= 1 (Lemire 2019). */
static inline uint64_t
rng_below(Rng *rng, uint64_t bound)
{
	Wide product = wide_multiply(rng_next(rng), bound);

	/* Without the redraw, 2^64 mod bound results would have an extra word. */
	if (product.low < bound)
	{
		uint64_t surplus = -bound % bound;

		while (product.low < surplus)
			product = wide_multiply(rng_next(rng), bound);
	}
	return product.high;
}

/* Uniform on [0, last], which may be all 2^64 values. */
static inline uint64_t
rng_at_most(Rng *rng, uint64_t last)
{
	return last == UINT64_MAX ? rng_next(rng) : rng_below(rng, last + 1);
}

/* The middle of one of 2^52 equal parts of (0, 1), chosen by the top bits. */
static inline double
open_unit_from_word(uint64_t word)
{
	return (double) (int64_t) ((word >> 11) | 1) * 0x1p-53;
}

/* Uniform, and never 0 or 1. */
static inline double
rng_open_unit(Rng *rng)
{
	return open_unit_from_word(rng_next(rng));
}

#endif
