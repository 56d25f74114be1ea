/*
 * sampler_bench.c
 *	  The papers' experiments, repeated on the methods in sampler/.
 *
 *		make -C bench/sampler BUILD=/some/directory
 *		/some/directory/sampler_bench [--quick] [EXPERIMENT]...
 *
 * It prints CSV, one row for each method, N and n of these experiments:
 *
 *	ascending		auto against the textbook Algorithm D at 1e7 of 1e9
 *	vitter_1983		S, A, B, C and D against n and N (sections 1 and 2.6)
 *	vitter_1985		R, X, Y, Z and L against n and N (Table I)
 *	vitter_1987		D, SG and SG* at the sizes of the tables in section 3
 *	hidden_shuffle	Table 2 of that paper; hash tables only up to n = 1e7,
 *					and their sorted forms up to 1e6
 *	every_method	the whole table of methods, and the peers
 *
 * ns_per_position is the time of a whole sample over n: the median of up to
 * 21 rounds, in each of which the methods take turns.  variates is the mean
 * for one sample, and is empty for the peers.  bytes is the most allocated at
 * once.  Neither figure includes the array that fisher_yates keeps.  --quick
 * runs one short round and leaves out the large sizes, so it shows only that
 * the benchmark works.
 *
 * Beside the table's methods there are with_replacement, sorted_floyd and
 * sorted_membership, and the peers textbook_d and gsl_ran_choose.  The third
 * peer, reservoir_get_next_S, runs in a server: see reservoir_skips.sql.
 */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "bench/sampler/contenders.h"
#include "sampler/method.h"

#define MAX_CONTENDERS 40
#define MAX_SIZES 20
#define MAX_ROUNDS 21

typedef struct Size
{
	double N;
	double n;
} Size;

/* Both lists end with zeroes. */
typedef struct Experiment
{
	const char *name;
	bool whole_table; /* besides the methods named */
	const char *methods[10];
	Size sizes[MAX_SIZES];
} Experiment;

/* clang-format off */
static const Experiment experiments[] = {
	{"ascending", false, {"auto", "textbook_d", "d"}, {{1e9, 1e7}}},
	{"vitter_1983", false, {"s", "a", "b", "c", "d", "d_geometric"},
	 {{1e4, 100}, {1e6, 10}, {1e6, 100}, {1e6, 1e3}, {1e6, 1e4}, {1e8, 100}}},
	{"vitter_1985", false, {"r", "x", "y", "z", "l"},
	 {{1e4, 10}, {1e4, 100}, {1e4, 1e3}, {1e6, 10}, {1e6, 100}, {1e6, 1e3},
	  {1e8, 10}, {1e8, 100}, {1e8, 1e3}}},
	{"vitter_1987", false, {"d", "sg", "sg_star", "textbook_d", "auto"},
	 {{1e6, 1}, {1e6, 2}, {1e6, 5}, {1e6, 10}, {1e6, 100}, {1e6, 1e3},
	  {1e6, 1e4}, {1e6, 1e5},
	  {1e8, 1}, {1e8, 2}, {1e8, 5}, {1e8, 10}, {1e8, 100}, {1e8, 1e3},
	  {1e8, 1e4}, {1e8, 1e5}, {1e8, 1e6}}},
	{"hidden_shuffle", false,
	 {"hidden_shuffle", "d", "textbook_d", "auto", "floyd", "sorted_floyd",
	  "membership", "sorted_membership"},
	 {{1e9, 1e6}, {1e9, 1e7}, {1e9, 1e8}}},
	{"every_method", true, {"with_replacement", "textbook_d", "gsl_ran_choose"},
	 {{1e4, 100}, {1e6, 10}, {1e6, 100}, {1e6, 1e3}, {1e6, 1e4}, {1e6, 1e5},
	  {1e6, 5e5}, {1e7, 100}}},
};
/* clang-format on */

#define EXPERIMENTS (sizeof(experiments) / sizeof(experiments[0]))

typedef struct Contender
{
	Job job;
	void (*run)(Job *job, uint64_t seed);
	int rounds;
	double seconds[MAX_ROUNDS];
} Contender;

static bool quick = false;

static double
now(void)
{
	struct timespec time;

	timespec_get(&time, TIME_UTC);
	return (double) time.tv_sec + 1e-9 * (double) time.tv_nsec;
}

/* Leaves out what would take minutes or gigabytes. */
static bool
is_affordable(const char *method, Size size)
{
	bool hashes =
		strstr(method, "floyd") != NULL || strstr(method, "membership") != NULL;

	if (strcmp(method, "c") == 0)
		return size.n <= (quick ? 1e3 : 1e4);
	if (strncmp(method, SORTED_PREFIX, strlen(SORTED_PREFIX)) == 0)
		return size.n <= 1e6;
	return !hashes || size.n <= 1e7;
}

static Contender
contender_for(const char *method, Size size)
{
	Contender contender = {.job = {.method = method,
								   .N = (uint64_t) size.N,
								   .n = (uint64_t) size.n,
								   .repeats = 1},
						   .run = run_method};

	if (strcmp(method, "textbook_d") == 0)
		contender.run = run_textbook_d;
	else if (strcmp(method, "gsl_ran_choose") == 0)
		contender.run = run_gsl_ran_choose;
	else if (strncmp(method, SORTED_PREFIX, strlen(SORTED_PREFIX)) == 0)
		contender.run = run_sorted_method;
	return contender;
}

static double
time_round(Contender *contender, int round)
{
	double start = now();

	contender->run(&contender->job, (uint64_t) round);
	return now() - start;
}

/* Repeats a short sample until a round is long enough to time. */
static void
calibrate(Contender *contender)
{
	double seconds;

	if (strcmp(contender->job.method, "fisher_yates") == 0)
		time_round(contender, 0); /* prepares its array */
	while ((seconds = time_round(contender, 0)) < (quick ? 0.0002 : 0.004))
		contender->job.repeats *= 2;
	contender->seconds[0] = seconds;
	contender->rounds = quick || seconds > 1 ? 1
						: seconds > 0.6		 ? 3
											 : MAX_ROUNDS;
}

static int
compare_doubles(const void *a, const void *b)
{
	return (*(const double *) a > *(const double *) b) -
		   (*(const double *) a < *(const double *) b);
}

static void
report(const char *experiment, Contender *contender)
{
	Job job = contender->job;

	qsort(contender->seconds, contender->rounds, sizeof(double),
		  compare_doubles);
	printf("%s,%s,%llu,%llu,%.2f,", experiment, job.method,
		   (unsigned long long) job.N, (unsigned long long) job.n,
		   1e9 * contender->seconds[contender->rounds / 2] /
			   (double) (job.repeats * job.n));
	if (contender->run == run_method || contender->run == run_sorted_method)
		printf("%.1f", count_variates(job));
	printf(",%zu\n", job.peak_bytes);
	fflush(stdout);
}

static void
run_size(const Experiment *experiment, Size size)
{
	Contender contenders[MAX_CONTENDERS];
	int count = 0;

	for (int i = 0; experiment->whole_table && sample_methods[i] != NULL; i++)
	{
		if (is_affordable(sample_methods[i]->name, size))
			contenders[count++] = contender_for(sample_methods[i]->name, size);
	}
	for (int i = 0; experiment->methods[i] != NULL; i++)
	{
		if (is_affordable(experiment->methods[i], size))
			contenders[count++] = contender_for(experiment->methods[i], size);
	}

	for (int i = 0; i < count; i++)
		calibrate(&contenders[i]);
	for (int round = 1; round < MAX_ROUNDS; round++)
	{
		for (int i = 0; i < count; i++)
		{
			if (round < contenders[i].rounds)
				contenders[i].seconds[round] =
					time_round(&contenders[i], round);
		}
	}
	for (int i = 0; i < count; i++)
		report(experiment->name, &contenders[i]);
}

/* An experiment's first size always runs, so that none is ever empty. */
static void
run_experiment(const Experiment *experiment)
{
	for (const Size *size = experiment->sizes; size->N > 0; size++)
	{
		if (!quick || size == experiment->sizes ||
			(size->N <= 1e6 && size->n <= 1e4))
			run_size(experiment, *size);
	}
}

static int
usage(void)
{
	fprintf(stderr,
			"usage: sampler_bench [--quick] [EXPERIMENT]...\nexperiments:");
	for (size_t i = 0; i < EXPERIMENTS; i++)
		fprintf(stderr, " %s", experiments[i].name);
	fprintf(stderr, "\n");
	return 2;
}

int
main(int argc, char **argv)
{
	bool chosen[EXPERIMENTS] = {false};
	bool all = true;

	for (int argument = 1; argument < argc; argument++)
	{
		size_t i = 0;

		while (i < EXPERIMENTS &&
			   strcmp(argv[argument], experiments[i].name) != 0)
			i++;
		if (i < EXPERIMENTS)
		{
			chosen[i] = true;
			all = false;
		}
		else if (strcmp(argv[argument], "--quick") == 0)
			quick = true;
		else
			return usage();
	}

	printf("experiment,method,N,n,ns_per_position,variates,bytes\n");
	for (size_t i = 0; i < EXPERIMENTS; i++)
	{
		if (all || chosen[i])
			run_experiment(&experiments[i]);
	}
	return 0;
}
