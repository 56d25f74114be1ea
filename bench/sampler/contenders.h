/*
 * contenders.h
 *	  What the benchmark times.
 */
#ifndef BENCH_SAMPLER_CONTENDERS_H
#define BENCH_SAMPLER_CONTENDERS_H

#include <stddef.h>
#include <stdint.h>

/* repeats samples of n from N, by the named method. */
typedef struct Job
{
	const char *method;
	uint64_t N;
	uint64_t n;
	uint64_t repeats;
	size_t peak_bytes; /* set by the run */
	uint64_t checksum; /* likewise, so that no work is optimized away */
} Job;

/* For a method of the table, or "with_replacement". */
extern void run_method(Job *job, uint64_t seed);

/* For "sorted_" and such a name: collects each sample, and sorts it. */
extern void run_sorted_method(Job *job, uint64_t seed);

/* The mean number in a sample, for either of those. */
extern double count_variates(Job job);

extern void run_textbook_d(Job *job, uint64_t seed);
extern void run_gsl_ran_choose(Job *job, uint64_t seed);

#define SORTED_PREFIX "sorted_"

/* malloc that exits on failure. */
extern void *allocate_or_exit(size_t bytes);

#endif
