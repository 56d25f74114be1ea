/*
 * fisher_yates.h
 *	  The array that the fisher_yates method keeps from sample to sample.
 */
#ifndef SAMPLER_FISHER_YATES_H
#define SAMPLER_FISHER_YATES_H

#include "sampler/base/host.h"

/* The caller sets host and zeroes the rest, and releases cards in the end. */
typedef struct Deck
{
	SamplerHost host;
	uint32_t *cards;
	uint64_t capacity;
	uint64_t in_order; /* cards[i] == i for every i below this */
} Deck;

#endif
