/*
 * statistics.h
 *	  Pearson's test, at the one level that every statistical test fails at.
 */
#ifndef SAMPLER_TEST_STATISTICS_H
#define SAMPLER_TEST_STATISTICS_H

#include "sampler/test/cmocka_all.h"

#define SIGNIFICANCE 1e-6

/* The format and its arguments name the case. */
#define assert_fits(p_value, format, ...)                                      \
	do                                                                         \
	{                                                                          \
		double checked_p = (p_value);                                          \
		if (!(checked_p >= SIGNIFICANCE))                                      \
			fail_msg("p = %g for " format, checked_p, __VA_ARGS__);            \
	} while (0)

#define assert_caught(p_value) assert_true((p_value) < SIGNIFICANCE)

typedef struct Histogram
{
	size_t cells;
	uint64_t *observed;
	double *weights; /* in proportion to the probabilities; they start as 1 */
} Histogram;

extern Histogram histogram_create(size_t cells);
extern void histogram_count(Histogram *histogram, uint64_t cell);

/* Pools neighbours that expect too little, and frees the histogram. */
extern double histogram_finish(Histogram *histogram);

#endif
