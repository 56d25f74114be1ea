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
#include "utils/multirangetypes.h"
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

static Oid
send_function_of(Oid type)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	Oid send;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);
	send = ((Form_pg_type) GETSTRUCT(tuple))->typsend;
	ReleaseSysCache(tuple);
	return send;
}

/* A container always has a send function, which fails if a part's has none. */
static bool
can_send(Oid type)
{
	check_stack_depth();
	type = getBaseType(type);
	if (type_is_array(type))
		return can_send(get_element_type(type));
	if (type_is_multirange(type))
		return can_send(get_multirange_range(type));
	if (type_is_range(type))
		return can_send(get_range_subtype(type));
	if (type_is_rowtype(type))
	{
		TupleDesc columns = lookup_rowtype_tupdesc(type, -1);
		bool can = true;

		for (int i = 0; can && i < columns->natts; i++)
			can = TupleDescAttr(columns, i)->attisdropped ||
				  can_send(TupleDescAttr(columns, i)->atttypid);
		ReleaseTupleDesc(columns);
		return can;
	}
	return OidIsValid(send_function_of(type));
}

/* The binary form, unlike the text, is the same under any settings. */
static uint64
absorb_scalar(uint64 stream, Oid type, Datum value)
{
	Oid send = send_function_of(type);
	Oid output;
	bool is_varlena;
	const char *printed;

	if (OidIsValid(send))
	{
		bytea *sent = send_in_server_encoding(send, value);

		return absorb_bytes(stream, VARDATA(sent), VARSIZE(sent) - VARHDRSZ);
	}
	getTypeOutputInfo(type, &output, &is_varlena);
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
absorb_range(uint64 stream, RangeType *range)
{
	TypeCacheEntry *type =
		lookup_type_cache(RangeTypeGetOid(range), TYPECACHE_RANGE_INFO);
	RangeBound bounds[2];
	bool is_empty;

	range_deserialize(type, range, &bounds[0], &bounds[1], &is_empty);
	stream = absorb_word(stream, (uint8) range_get_flags(range));
	for (int i = 0; i < 2; i++)
		stream = absorb_value(stream, type->rngelemtype->type_id, bounds[i].val,
							  is_empty || bounds[i].infinite);
	return stream;
}

static uint64
absorb_multirange(uint64 stream, MultirangeType *ranges)
{
	TypeCacheEntry *type = lookup_type_cache(MultirangeTypeGetOid(ranges),
											 TYPECACHE_MULTIRANGE_INFO);

	stream = absorb_word(stream, ranges->rangeCount);
	for (int i = 0; i < (int) ranges->rangeCount; i++)
		stream = absorb_range(stream,
							  multirange_get_range(type->rngtype, ranges, i));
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
	if (type_is_range(type) && !can_send(type))
		return absorb_range(stream, DatumGetRangeTypeP(value));
	if (type_is_multirange(type) && !can_send(type))
		return absorb_multirange(stream, DatumGetMultirangeTypeP(value));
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
