/*
 * sample_size.c
 *	  The argument of a TABLESAMPLE clause: a number of rows, or a percentage.
 *
 * Percentages stay decimal throughout.  In binary, 0.35% of 1,000 rows falls
 * just short of three and a half, and would be rounded down.
 */
#include "postgres.h"

#include "utils/fmgrprotos.h"
#include "utils/memutils.h"

#include "support/compat.h"
#include "tablesample/sample_size.h"

static Datum
whole_number(int64 value)
{
	return NumericGetDatum(int64_to_numeric(value));
}

static int
compare_with(Datum numeric, int64 value)
{
	return DatumGetInt32(
		DirectFunctionCall2(numeric_cmp, numeric, whole_number(value)));
}

SampleSize
size_in_rows(Datum bigint)
{
	if (DatumGetInt64(bigint) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_TABLESAMPLE_ARGUMENT),
				errmsg("sample size must not be negative"));
	return (SampleSize){.n = DatumGetInt64(bigint)};
}

SampleSize
size_in_percent(Datum numeric)
{
	/* NaN sorts above every number. */
	if (compare_with(numeric, 0) < 0 || compare_with(numeric, 100) > 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_TABLESAMPLE_ARGUMENT),
				errmsg("sample percentage must be between 0 and 100"));

	/* No rows need be counted for none of them. */
	if (compare_with(numeric, 0) == 0)
		return (SampleSize){.n = 0};
	return (SampleSize){.percent = DatumGetNumeric(numeric)};
}

bool
same_size(SampleSize a, SampleSize b)
{
	if (!a.percent || !b.percent)
		return a.percent == b.percent && a.n == b.n;
	return DatumGetBool(DirectFunctionCall2(
		numeric_eq, NumericGetDatum(a.percent), NumericGetDatum(b.percent)));
}

void
keep_size(SampleSize *kept, SampleSize size, MemoryContext context)
{
	Numeric old = kept->percent;

	*kept = size;
	if (size.percent)
		kept->percent =
			memcpy(MemoryContextAlloc(context, VARSIZE(size.percent)),
				   size.percent, VARSIZE(size.percent));
	if (old)
		pfree(old);
}

uint64
percent_of_rows(uint64 rows, void *percent)
{
	/* The caller's memory lasts as long as the query, over all its rescans. */
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "sample percentage", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Datum hundredths = DirectFunctionCall2(
		numeric_mul, NumericGetDatum(percent), whole_number((int64) rows));
	Datum rounded = DirectFunctionCall2(
		numeric_div_trunc,
		DirectFunctionCall2(numeric_add, hundredths, whole_number(50)),
		whole_number(100));
	int64 n = DatumGetInt64(DirectFunctionCall1(numeric_int8, rounded));

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return n;
}
