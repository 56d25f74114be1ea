/*
 * method.h
 *	  One iterator over every way of picking n of the positions 0 to N - 1.
 */
#ifndef SAMPLER_METHOD_H
#define SAMPLER_METHOD_H

#include "sampler/base/host.h"
#include "sampler/variates/rng.h"

typedef enum SampleOrder
{
	SAMPLE_ASCENDING,
	SAMPLE_SHUFFLED,
	SAMPLE_UNORDERED,
} SampleOrder;

/* What a method allocates beside its state. */
typedef enum SampleMemory
{
	SAMPLE_MEMORY_NONE,
	SAMPLE_MEMORY_ARRAY,
	SAMPLE_MEMORY_HASH_TABLE,
} SampleMemory;

typedef struct Sampler Sampler;

typedef struct SampleMethod
{
	const char *name;
	SampleOrder order;
	SampleMemory memory;
	int population_bits; /* exact for N <= 2^population_bits */
	size_t state_size;
	void (*start)(Sampler *sampler); /* optional; n >= 1 */
	uint64_t (*next)(Sampler *sampler);
	void (*finish)(Sampler *sampler); /* optional */
} SampleMethod;

/* The caller fills in the first group, and zeroes the rest. */
struct Sampler
{
	const SampleMethod *method;
	SamplerHost host;
	Rng rng;
	uint64_t n;		   /* picks still to return */
	uint64_t N;		   /* records not yet passed; 0 stands for 2^64 */
	struct Deck *deck; /* optional; see fisher_yates.h */

	uint64_t passed; /* for sampler_pick_after */
	void *state;	 /* the method's own; starts as zeroes */

	/* A method that works in batches leaves the rest of one here. */
	const uint64_t *ready;
	const uint64_t *ready_end;
	uint64_t ready_base; /* added to each */
};

extern const SampleMethod auto_method;
extern const SampleMethod s_method;
extern const SampleMethod a_method;
extern const SampleMethod b_method;
extern const SampleMethod c_method;
extern const SampleMethod d_method;
extern const SampleMethod d_geometric_method;
extern const SampleMethod sg_method;
extern const SampleMethod sg_star_method;
extern const SampleMethod hidden_shuffle_method;
extern const SampleMethod beta_binomial_method;
extern const SampleMethod hypergeometric_method;
extern const SampleMethod r_method;
extern const SampleMethod x_method;
extern const SampleMethod y_method;
extern const SampleMethod z_method;
extern const SampleMethod l_method;
extern const SampleMethod fisher_yates_method;
extern const SampleMethod sparse_fisher_yates_method;
extern const SampleMethod membership_method;
extern const SampleMethod floyd_method;

/* Those, which sample without replacement, and then NULL. */
extern const SampleMethod *const sample_methods[];

/* Not in that table, since it takes any n and repeats positions. */
extern const SampleMethod with_replacement_method;

/* Ignores ASCII case; NULL if there is no such method. */
extern const SampleMethod *sample_method_named(const char *name);

static inline int
sample_method_serves(const SampleMethod *method, uint64_t N)
{
	return N - 1 <= UINT64_MAX >> (64 - method->population_bits);
}

/* The method must serve N, and n <= N unless it is with replacement. */
extern void sampler_start(Sampler *sampler);

/* The next position.  Call it only while sampler->n > 0. */
static inline uint64_t
sampler_next(Sampler *sampler)
{
	uint64_t position = sampler->ready != sampler->ready_end
							? sampler->ready_base + *sampler->ready++
							: sampler->method->next(sampler);

	sampler->n--;
	return position;
}

/* Releases the memory, whether or not the sample was read to its end. */
extern void sampler_finish(Sampler *sampler);

/* For methods that work by skips: passes skip records and picks the next. */
static inline uint64_t
sampler_pick_after(Sampler *sampler, uint64_t skip)
{
	sampler->N -= skip + 1;
	sampler->passed += skip + 1;
	return sampler->passed - 1;
}

#endif
