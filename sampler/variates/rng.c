/*
 * rng.c
 *	  Seeding the generator.
 */
#include "sampler/variates/rng.h"

#ifdef SAMPLER_COUNT_VARIATES
int64_t rng_variates_drawn;
#endif

static uint64_t
splitmix64(uint64_t *counter)
{
	return mix_word(*counter += UINT64_C(0x9E3779B97F4A7C15));
}

/*
 * Every word depends on both arguments, or the first outputs of two streams
 * would be related; and the state determines both, so no two pairs collide.
 */
void
rng_seed(Rng *rng, uint64_t seed, uint64_t stream)
{
	uint64_t first = stream ^ splitmix64(&seed);
	uint64_t second;

	rng->state[0] = splitmix64(&first);
	second = seed ^ rng->state[0];
	for (int i = 1; i < 4; i++)
		rng->state[i] = splitmix64(&second);
}

void
rng_split(Rng *parent, Rng *child)
{
	uint64_t seed = rng_next(parent);

	rng_seed(child, seed, rng_next(parent));
}
