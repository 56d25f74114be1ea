/*
 * stable_random.c
 *	  stable_random(key, seed) for each type of key.
 *
 * A key has the value of its text.  Otherwise a parameter of unknown type,
 * which PostgreSQL takes for text, would get another value in silence.
 */
#include "postgres.h"

#include "fmgr.h"
#include "mb/pg_wchar.h"
#include "utils/fmgrprotos.h"

#include "sampler/stable_values.h"
#include "support/compat.h"

PG_FUNCTION_INFO_V1(stable_random_integer);
PG_FUNCTION_INFO_V1(stable_random_text);
PG_FUNCTION_INFO_V1(stable_random_uuid);

/* A scan tends to meet keys in order, and then each takes about one step. */
Datum
stable_random_integer(PG_FUNCTION_ARGS)
{
	StableWalk *walk = fcinfo->flinfo->fn_extra;
	int64 seed = PG_GETARG_INT64(1);
	double value = 0;

	if (walk == NULL)
	{
		walk = MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, sizeof(StableWalk));
		fcinfo->flinfo->fn_extra = walk;
		stable_walk_init(walk, seed);
	}
	else if (walk->seed != seed)
		stable_walk_init(walk, seed);
	stable_walk_to(walk, PG_GETARG_INT64(0), &value);
	PG_RETURN_FLOAT8(value);
}

/* In UTF-8, so that the values survive a move to another encoding. */
Datum
stable_random_text(PG_FUNCTION_ARGS)
{
	text *key = PG_GETARG_TEXT_PP(0);
	char *bytes = VARDATA_ANY(key);
	int length = (int) VARSIZE_ANY_EXHDR(key);
	char *utf8 = GetDatabaseEncoding() == PG_SQL_ASCII
					 ? bytes
					 : pg_server_to_any(bytes, length, PG_UTF8);
	double value = stable_value_of_text(
		utf8, utf8 == bytes ? length : strlen(utf8), PG_GETARG_INT64(1));

	if (utf8 != bytes)
		pfree(utf8);
	PG_FREE_IF_COPY(key, 0);
	PG_RETURN_FLOAT8(value);
}

Datum
stable_random_uuid(PG_FUNCTION_ARGS)
{
	char *key =
		DatumGetCString(DirectFunctionCall1(uuid_out, PG_GETARG_DATUM(0)));
	double value = stable_value_of_text(key, strlen(key), PG_GETARG_INT64(1));

	pfree(key);
	PG_RETURN_FLOAT8(value);
}
