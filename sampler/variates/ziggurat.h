/*
 * ziggurat.h
 *	  Exponential variates.
 */
#ifndef SAMPLER_ZIGGURAT_H
#define SAMPLER_ZIGGURAT_H

#include "sampler/variates/rng.h"

#define ZIGGURAT_LAYERS 256

/* These two serve rng_exponential; see ziggurat.c. */
extern const double ziggurat_width[ZIGGURAT_LAYERS + 1];
extern double ziggurat_overhang(Rng *rng, unsigned layer, double x);

/* Exponential with mean 1, and never 0. */
static inline double
rng_exponential(Rng *rng)
{
	uint64_t word = rng_next(rng);
	unsigned layer = word % ZIGGURAT_LAYERS;
	double x = open_unit_from_word(word) * ziggurat_width[layer];

	return x < ziggurat_width[layer + 1] ? x : ziggurat_overhang(rng, layer, x);
}

#endif
