/*
 * statistics.c
 *	  Pearson's test.
 */
#include "sampler/test/statistics.h"

#include <stdlib.h>

#include <gsl/gsl_cdf.h>

/* More than the usual 5, since we rely on the far tail of the statistic. */
#define MIN_EXPECTED 10

Histogram
histogram_create(size_t cells)
{
	Histogram histogram = {cells, calloc(cells, sizeof(uint64_t)),
						   calloc(cells, sizeof(double))};

	if (histogram.observed == NULL || histogram.weights == NULL)
		abort();
	for (size_t i = 0; i < cells; i++)
		histogram.weights[i] = 1;
	return histogram;
}

void
histogram_count(Histogram *histogram, uint64_t cell)
{
	if (cell >= histogram->cells)
		fail_msg("value %ju is out of range", (uintmax_t) cell);
	histogram->observed[cell]++;
}

double
histogram_finish(Histogram *histogram)
{
	double trials = 0;
	double total_weight = 0;
	double expected = 0;
	double observed = 0;
	double statistic = 0;
	double still_expected;
	double pools = 0;

	for (size_t i = 0; i < histogram->cells; i++)
	{
		trials += (double) histogram->observed[i];
		total_weight += histogram->weights[i];
	}
	still_expected = trials;
	for (size_t i = 0; i < histogram->cells; i++)
	{
		expected += trials * histogram->weights[i] / total_weight;
		observed += (double) histogram->observed[i];
		if (i + 1 < histogram->cells &&
			(expected < MIN_EXPECTED ||
			 still_expected - expected < MIN_EXPECTED))
			continue;
		statistic += (observed - expected) * (observed - expected) / expected;
		still_expected -= expected;
		expected = observed = 0;
		pools++;
	}
	free(histogram->observed);
	free(histogram->weights);
	assert_true(pools >= 2);
	return gsl_cdf_chisq_Q(statistic, pools - 1);
}
