/*
 * streams.c
 *	  Which of a seed's many sequences a reservoir draws from.
 *
 * Groups must draw independently under one seed, and repeatably.  Numbering
 * them as they start does neither reliably: a rescan would have to reset the
 * count and cannot be told from the end of a group, hash aggregation starts
 * groups in an order that depends on when it spills, and each partition of a
 * partitionwise aggregate would count from zero.  So a group's stream is a
 * fingerprint of its key, read from the executor node that calls us.
 *
 * The types' own hash functions will not do.  Some depend on byte order or on
 * OIDs, and some collide by design (numeric's ignores the sign).
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "executor/nodeAgg.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#include "functions/streams.h"
#include "sampler/variates/rng.h"
#include "support/compat.h"

static uint64 absorb_value(uint64 stream, Oid type, Datum value, bool isnull);

static uint64
absorb_word(uint64 stream, uint64 word)
{
	Rng mixer;

	rng_seed(&mixer, stream, word);
	return rng_next(&mixer);
}

static uint64
absorb_bytes(uint64 stream, const char *bytes, Size length)
{
	stream = absorb_word(stream, length);
	for (Size start = 0; start < length; start += sizeof(uint64))
	{
		uint64 word = 0;

		for (Size i = start; i < Min(length, start + sizeof(uint64)); i++)
			word = (word << BITS_PER_BYTE) | (unsigned char) bytes[i];
		stream = absorb_word(stream, word);
	}
	return stream;
}

/* Send functions convert text to the client's encoding; that must not count. */
static bytea *
send_in_server_encoding(Oid function, Datum value)
{
	int client_encoding = pg_get_client_encoding();
	bytea *volatile sent = NULL;

	SetClientEncoding(GetDatabaseEncoding());
	PG_TRY();
	{
		sent = OidSendFunctionCall(function, value);
	}
	PG_FINALLY();
	{
		SetClientEncoding(client_encoding);
	}
	PG_END_TRY();
	return sent;
}

/* The binary form, unlike the text, is the same under any settings. */
static uint64
absorb_scalar(uint64 stream, Oid type, Datum value)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	Oid send;
	Oid output;
	const char *printed;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);
	send = ((Form_pg_type) GETSTRUCT(tuple))->typsend;
	output = ((Form_pg_type) GETSTRUCT(tuple))->typoutput;
	ReleaseSysCache(tuple);

	if (OidIsValid(send))
	{
		bytea *sent = send_in_server_encoding(send, value);

		return absorb_bytes(stream, VARDATA(sent), VARSIZE(sent) - VARHDRSZ);
	}
	printed = OidOutputFunctionCall(output, value);
	return absorb_bytes(stream, printed, strlen(printed));
}

/* Arrays and rows are taken apart, since their binary forms contain OIDs. */
static uint64
absorb_array(uint64 stream, ArrayType *array)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	Datum element;
	bool isnull;

	stream = absorb_word(stream, ARR_NDIM(array));
	for (int i = 0; i < ARR_NDIM(array); i++)
	{
		stream = absorb_word(stream, ARR_DIMS(array)[i]);
		stream = absorb_word(stream, ARR_LBOUND(array)[i]);
	}
	while (array_iterate(iterator, &element, &isnull))
		stream = absorb_value(stream, ARR_ELEMTYPE(array), element, isnull);
	array_free_iterator(iterator);
	return stream;
}

static uint64
absorb_row(uint64 stream, HeapTupleHeader row)
{
	TupleDesc columns = lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(row),
											   HeapTupleHeaderGetTypMod(row));

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);
		Datum field;
		bool isnull;

		if (column->attisdropped)
			continue;
		field = GetAttributeByNum(row, i + 1, &isnull);
		stream = absorb_value(stream, column->atttypid, field, isnull);
	}
	ReleaseTupleDesc(columns);
	return stream;
}

static uint64
absorb_value(uint64 stream, Oid type, Datum value, bool isnull)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();

	stream = absorb_word(stream, isnull);
	if (isnull)
		return stream;
	type = getBaseType(type);
	if (type_is_array(type))
		return absorb_array(stream, DatumGetArrayTypeP(value));
	if (type_is_rowtype(type))
		return absorb_row(stream, DatumGetHeapTupleHeader(value));
	return absorb_scalar(stream, type, value);
}

static uint64
absorb_key(uint64 stream, TupleTableSlot *row, const AttrNumber *columns,
		   int count)
{
	for (int i = 0; i < count; i++)
	{
		Oid type =
			TupleDescAttr(row->tts_tupleDescriptor, columns[i] - 1)->atttypid;
		bool isnull;
		Datum value = slot_getattr(row, columns[i], &isnull);

		stream = absorb_value(stream, type, value, isnull);
	}
	return stream;
}

static uint64
absorb_group(uint64 stream, AggState *node)
{
	const Agg *grouping;
	TupleTableSlot *row;
	int count;

	if (node->curaggcontext == node->hashcontext)
	{
		grouping = node->perhash[node->current_set].aggnode;
		count = grouping->numCols;
		row = node->tmpcontext->ecxt_outertuple;
	}
	else
	{
		/* Sorted grouping sets are prefixes of one list of columns. */
		grouping = node->phase->aggnode;
		count = node->phase->numsets > 0
					? node->phase->gset_lengths[node->current_set]
					: grouping->numCols;

		/* The input row is gone by the time DISTINCT or ORDER BY calls us. */
		row = node->ss.ss_ScanTupleSlot;
	}

	/* Among grouping sets, a = 1 and b = 1 are different groups. */
	if (((Agg *) node->ss.ps.plan)->groupingSets != NIL)
		for (int i = 0; i < count; i++)
			stream = absorb_word(stream, grouping->grpColIdx[i]);
	return absorb_key(stream, row, grouping->grpColIdx, count);
}

/* A window aggregate starts afresh at most once for each row. */
static uint64
absorb_frame(uint64 stream, WindowAggState *node)
{
	const WindowAgg *window = (WindowAgg *) node->ss.ps.plan;

	stream = absorb_key(stream, node->ss.ss_ScanTupleSlot, window->partColIdx,
						window->partNumCols);
	return absorb_word(stream, node->currentpos);
}

uint64
stream_for_kind(ReservoirKind kind)
{
	return absorb_word(0, kind);
}

uint64
stream_for_group(ReservoirKind kind, FunctionCallInfo fcinfo)
{
	uint64 stream = stream_for_kind(kind);

	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		return absorb_frame(stream, castNode(WindowAggState, fcinfo->context));
	return absorb_group(stream, castNode(AggState, fcinfo->context));
}
