/*
 * rng.h
 *	  The generator behind every sample: xoshiro256++ (Blackman and Vigna
 *	  2019), seeded through SplitMix64.  It is not for cryptography.
 */
#ifndef SAMPLER_RNG_H
#define SAMPLER_RNG_H

#include <stdint.h>

/* A plain value: a copy replays the same numbers. */
typedef struct Rng
{
	uint64_t state[4];
} Rng;

/* Each (seed, stream) pair starts a sequence unrelated to any other pair's. */
extern void rng_seed(Rng *rng, uint64_t seed, uint64_t stream);

/* Starts child on a sequence of its own, and advances parent. */
extern void rng_split(Rng *parent, Rng *child);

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

	s[2] ^= s[0];
	s[3] ^= s[1];
	s[1] ^= s[2];
	s[0] ^= s[3];
	s[2] ^= shifted;
	s[3] = rotate_left(s[3], 45);
	return result;
}

#endif
