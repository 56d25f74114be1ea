/*
 * sample_series.c
 *	  sample_series(start, stop, n, seed, method, with_replacement)
 *
 * Each call returns the next position of one of the methods in sampler/.  A
 * method that needs more memory than the settings allow gets an error when it
 * asks for it.  We never fall back on another, since a seed's sample must not
 * depend on settings.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "functions/sample_series.h"
#include "sampler/fisher_yates.h"
#include "sampler/method.h"
#include "support/compat.h"
#include "support/entropy.h"
#include "support/server_host.h"

PG_FUNCTION_INFO_V1(sample_series);

/* A memory context that one method may fill up to its limit. */
typedef struct Budget
{
	MemoryContext context;
	const SampleMethod *method;
	size_t used;
} Budget;

typedef struct Series
{
	int64 start;
	Sampler sampler;
	Budget budget;
} Series;

/* The array of fisher_yates, which its calls in one transaction share. */
typedef struct SharedDeck
{
	Deck deck;
	Budget budget;
	MemoryContextCallback forget;
} SharedDeck;

static SharedDeck *shared_deck = NULL;

static void
refuse_memory(const SampleMethod *method, size_t limit)
{
	bool hashes = method->memory == SAMPLE_MEMORY_HASH_TABLE;
	const char *alternative = "Method \"auto\" needs constant memory.";

	if (method->order == SAMPLE_SHUFFLED && !hashes)
		alternative =
			"Method \"sparse_fisher_yates\" gives the same sample in memory that follows its size, and \"auto\" needs constant memory.";

	ereport(
		ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		errmsg("sampling method \"%s\" needs more memory than work_mem allows",
			   method->name),
		hashes
			? errdetail(
				  "Its hash table is limited to %zu kB, which is work_mem times hash_mem_multiplier.",
				  limit / 1024)
			: errdetail("Its array is limited to %zu kB.", limit / 1024),
		errhint("Increase work_mem or choose another method. %s", alternative));
}

static void *
allocate_within_budget(void *context, size_t bytes)
{
	Budget *budget = context;
	size_t limit = budget->method->memory == SAMPLE_MEMORY_HASH_TABLE
					   ? get_hash_memory_limit()
					   : (size_t) work_mem * 1024;
	void *memory;

	if (bytes > limit || budget->used > limit - bytes)
		refuse_memory(budget->method, limit);
	memory = MemoryContextAllocHuge(budget->context, bytes);
	budget->used += GetMemoryChunkSpace(memory);
	return memory;
}

static void
release_to_budget(void *context, void *memory)
{
	Budget *budget = context;

	budget->used -= GetMemoryChunkSpace(memory);
	pfree(memory);
}

static SamplerHost
budgeted_host(Budget *budget, MemoryContext context, const SampleMethod *method)
{
	SamplerHost host = server_host(context);

	*budget = (Budget){.context = context, .method = method};
	host.allocate = allocate_within_budget;
	host.release = release_to_budget;
	host.context = budget;
	return host;
}

static void
forget_shared_deck(void *unused)
{
	shared_deck = NULL;
}

static Deck *
deck_of_transaction(const SampleMethod *method)
{
	if (shared_deck == NULL)
	{
		MemoryContext context = AllocSetContextCreate(
			TopTransactionContext, "sample_series deck", ALLOCSET_SMALL_SIZES);
		SharedDeck *shared =
			MemoryContextAllocZero(context, sizeof(SharedDeck));

		shared->deck.host = budgeted_host(&shared->budget, context, method);
		shared->forget.func = forget_shared_deck;
		MemoryContextRegisterResetCallback(context, &shared->forget);
		shared_deck = shared;
	}
	return &shared_deck->deck;
}

static void
require_argument(FunctionCallInfo fcinfo, int argument, const char *name)
{
	if (PG_ARGISNULL(argument))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s must not be null", name));
}

static char *
list_of_methods(void)
{
	StringInfoData names;

	initStringInfo(&names);
	for (int i = 0; sample_methods[i] != NULL; i++)
		appendStringInfo(&names, "%s%s", i > 0 ? ", " : "",
						 sample_methods[i]->name);
	return names.data;
}

static const SampleMethod *
choose_method(const char *name, bool with_replacement)
{
	const SampleMethod *method = sample_method_named(name);

	if (method == NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unrecognized sampling method \"%s\"", name),
				errhint("Valid methods are: %s.", list_of_methods()));
	if (!with_replacement)
		return method;

	/* Sampling with replacement is the second step of Hidden Shuffle. */
	if (method != &auto_method && method != &hidden_shuffle_method)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sampling method \"%s\" cannot sample with replacement",
					   method->name),
				errhint("Use method \"auto\"."));
	return &with_replacement_method;
}

static void
check_range(const SampleMethod *method, uint64 N)
{
	const SampleMethod *alternative = method->order == SAMPLE_SHUFFLED
										  ? &sparse_fisher_yates_method
										  : &auto_method;

	if (!sample_method_serves(method, N))
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("range is too large for sampling method \"%s\"",
					   method->name),
				errdetail("The method serves at most 2^%d values.",
						  method->population_bits),
				errhint("Method \"%s\" serves any range.", alternative->name));
}

/* Spans, not sizes, since the whole bigint range has 2^64 values. */
uint64
rows_to_return(int64 start, int64 stop, int64 n, bool with_replacement)
{
	uint64 span = (uint64) stop - (uint64) start;

	if (start > stop)
		return 0;
	return with_replacement || (uint64) n <= span ? (uint64) n : span + 1;
}

static Series *
begin_series(FunctionCallInfo fcinfo, MemoryContext context)
{
	Series *series = MemoryContextAllocZero(context, sizeof(Series));
	Sampler *sampler = &series->sampler;

	require_argument(fcinfo, ARG_N, "sample size");
	require_argument(fcinfo, ARG_METHOD, "sampling method");
	require_argument(fcinfo, ARG_WITH_REPLACEMENT, "with_replacement");
	if (PG_GETARG_INT64(ARG_N) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sample size must not be negative"));
	sampler->method =
		choose_method(text_to_cstring(PG_GETARG_TEXT_PP(ARG_METHOD)),
					  PG_GETARG_BOOL(ARG_WITH_REPLACEMENT));

	/* As in generate_series, a null bound gives no rows. */
	if (PG_ARGISNULL(ARG_START) || PG_ARGISNULL(ARG_STOP))
		return series;
	series->start = PG_GETARG_INT64(ARG_START);
	sampler->n = rows_to_return(series->start, PG_GETARG_INT64(ARG_STOP),
								PG_GETARG_INT64(ARG_N),
								PG_GETARG_BOOL(ARG_WITH_REPLACEMENT));
	if (sampler->n == 0)
		return series;
	sampler->N =
		(uint64) PG_GETARG_INT64(ARG_STOP) - (uint64) series->start + 1;
	check_range(sampler->method, sampler->N);

	if (PG_ARGISNULL(ARG_SEED))
		rng_seed_unpredictably(&sampler->rng);
	else
		rng_seed(&sampler->rng, (uint64) PG_GETARG_INT64(ARG_SEED), 0);
	sampler->host = budgeted_host(&series->budget, context, sampler->method);
	if (sampler->method == &fisher_yates_method)
		sampler->deck = deck_of_transaction(sampler->method);
	sampler_start(sampler);
	return series;
}

/* The sampler's memory goes with the call's context, however the scan ends. */
Datum
sample_series(PG_FUNCTION_ARGS)
{
	FuncCallContext *call;
	Series *series;
	uint64 position;

	if (SRF_IS_FIRSTCALL())
	{
		call = SRF_FIRSTCALL_INIT();
		call->user_fctx = begin_series(fcinfo, call->multi_call_memory_ctx);
	}
	call = SRF_PERCALL_SETUP();
	series = call->user_fctx;

	if (series->sampler.n == 0)
		SRF_RETURN_DONE(call);
	position = sampler_next(&series->sampler);
	SRF_RETURN_NEXT(call,
					Int64GetDatum((int64) ((uint64) series->start + position)));
}
