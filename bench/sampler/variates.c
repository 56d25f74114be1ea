/*
 * variates.c
 *	  The entry to the copy of the sampler that counts its variates.
 */
#include <string.h>

#include "bench/sampler/contenders.h"
#include "sampler/variates/rng.h"

double
count_variates(Job job)
{
	if (strncmp(job.method, SORTED_PREFIX, strlen(SORTED_PREFIX)) == 0)
		job.method += strlen(SORTED_PREFIX);
	rng_variates_drawn = 0;
	run_method(&job, 0);
	return (double) rng_variates_drawn / (double) job.repeats;
}
