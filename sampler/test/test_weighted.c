/*
 * test_weighted.c
 *	  The weighted reservoir against n successive draws in proportion to weight.
 */
#include <math.h>

#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"
#include "sampler/variates/ziggurat.h"
#include "sampler/weighted_reservoir.h"

#define MAX_PICKS 3
#define RECORDS 6
#define TRIALS 60000

typedef double (*DrawKey)(const WeightedReservoir *, Rng *, double weight);

typedef struct Sample
{
	uint64_t records[MAX_PICKS]; /* by ascending key */
	double least_log_key;
} Sample;

/* Planted: forgets that a record which ends a jump has beaten the threshold. */
static double
untruncated_key(const WeightedReservoir *reservoir, Rng *rng, double weight)
{
	(void) reservoir;
	return log(rng_exponential(rng) / weight);
}

static Sample
draw_weighted(DrawKey draw_key, uint64_t n, const double *weights, uint64_t N,
			  Rng *rng)
{
	WeightedKey heap[MAX_PICKS];
	uint64_t in_slot[MAX_PICKS];
	WeightedReservoir reservoir;
	Sample sample = {{0}, INFINITY};

	weighted_reservoir_init(&reservoir, n);
	reservoir.heap = heap;
	reservoir.capacity = MAX_PICKS;
	for (uint64_t record = 0; record < N; record++)
	{
		if (weighted_reservoir_skips(&reservoir, weights[record]))
			continue;
		in_slot[weighted_reservoir_insert(
			&reservoir, draw_key(&reservoir, rng, weights[record]))] = record;
		weighted_reservoir_draw_jump(&reservoir, rng);
	}

	assert_int_equal(reservoir.count, n);
	for (uint64_t i = 0; i < n; i++)
	{
		size_t rank = 0;

		for (uint64_t j = 0; j < n; j++)
			rank += heap[j].log_key < heap[i].log_key;
		sample.records[rank] = in_slot[heap[i].slot];
		sample.least_log_key = fmin(sample.least_log_key, heap[i].log_key);
	}
	return sample;
}

static double
total_of(const double *weights, size_t count)
{
	double total = 0;

	for (size_t i = 0; i < count; i++)
		total += weights[i];
	return total;
}

/* The sequence's records are the digits of a number in base RECORDS. */
static double
probability_of(size_t sequence, uint64_t n, const double *weights)
{
	bool drawn[RECORDS] = {false};
	double left = total_of(weights, RECORDS);
	double probability = 1;

	for (uint64_t i = 0; i < n; i++, sequence /= RECORDS)
	{
		size_t record = sequence % RECORDS;

		if (drawn[record])
			return 0;
		drawn[record] = true;
		probability *= weights[record] / left;
		left -= weights[record];
	}
	return probability;
}

static double
sequences_p(DrawKey draw_key, uint64_t n, const double *weights)
{
	Histogram sequences = histogram_create((size_t) pow(RECORDS, (double) n));
	Rng rng = seeded(1);

	for (size_t i = 0; i < sequences.cells; i++)
		sequences.weights[i] = probability_of(i, n, weights);
	for (int trial = 0; trial < TRIALS; trial++)
	{
		Sample sample = draw_weighted(draw_key, n, weights, RECORDS, &rng);
		size_t sequence = 0;

		for (uint64_t i = n; i-- > 0;)
			sequence = sequence * RECORDS + sample.records[i];
		assert_true(sequences.weights[sequence] > 0);
		histogram_count(&sequences, sequence);
	}
	return histogram_finish(&sequences);
}

static const double streams[][RECORDS] = {
	{1, 1, 1, 1, 1, 1},
	{1, 2, 4, 8, 16, 32},
	{32, 16, 8, 4, 2, 1},
	{3e-300, 1e-300, 9e-300, 2e-300, 5e-300, 4e-300},
	{3e300, 1e300, 9e300, 2e300, 5e300, 4e300},
};

static void
keys_order_the_records_as_successive_draws_would(void **unused)
{
	(void) unused;
	for (uint64_t n = 1; n <= MAX_PICKS; n++)
	{
		for (size_t i = 0; i < lengthof(streams); i++)
			assert_fits(sequences_p(weighted_reservoir_draw_key, n, streams[i]),
						"%ju of stream %zu", (uintmax_t) n, i);
		assert_caught(sequences_p(untruncated_key, n, streams[0]));
	}
}

/* Merges compare keys, so the least must be exponential in the total weight. */
static double
least_key_p(DrawKey draw_key, const double *weights)
{
	Histogram quantiles = histogram_create(32);
	double log_total = log(total_of(weights, RECORDS));
	Rng rng = seeded(2);

	for (int trial = 0; trial < TRIALS; trial++)
	{
		Sample sample = draw_weighted(draw_key, 2, weights, RECORDS, &rng);
		double beyond = exp(-exp(sample.least_log_key + log_total));

		histogram_count(&quantiles, (uint64_t) (32 * beyond));
	}
	return histogram_finish(&quantiles);
}

static void
the_least_key_is_exponential(void **unused)
{
	(void) unused;
	for (size_t i = 0; i < lengthof(streams); i++)
		assert_fits(least_key_p(weighted_reservoir_draw_key, streams[i]),
					"stream %zu", i);
	assert_caught(least_key_p(untruncated_key, streams[0]));
}

/* The first draw from a stream with long jumps: its two ends, or the rest. */
static double
ends_p(DrawKey draw_key)
{
	enum
	{
		N = 200
	};
	double weights[N];
	Histogram places = histogram_create(3);
	Rng rng = seeded(3);

	for (size_t i = 0; i < N; i++)
		weights[i] = (double) (1 + i % 3);
	places.weights[0] = weights[0];
	places.weights[1] = total_of(weights + 1, N - 2);
	places.weights[2] = weights[N - 1];
	for (int trial = 0; trial < 2 * TRIALS; trial++)
	{
		uint64_t first =
			draw_weighted(draw_key, 2, weights, N, &rng).records[0];

		histogram_count(&places, (first > 0) + (first == N - 1));
	}
	return histogram_finish(&places);
}

static void
both_ends_of_a_long_stream_get_their_share(void **unused)
{
	(void) unused;
	assert_fits(ends_p(weighted_reservoir_draw_key), "%s", "200 records");
	assert_caught(ends_p(untruncated_key));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys_order_the_records_as_successive_draws_would),
		cmocka_unit_test(the_least_key_is_exponential),
		cmocka_unit_test(both_ends_of_a_long_stream_get_their_share),
	};

	return cmocka_run_group_tests_name("weighted", tests, NULL, NULL);
}
