/*
 * vitter_tsm.c
 *	  Module entry, and the TABLESAMPLE methods VITTER and VITTER_PERCENT.
 *
 * Wanted: exactly min(n, N) of the N rows that the snapshot sees, every subset
 * equally likely, without reading the table.  N is unknown and rows are spread
 * unevenly, so the sample is drawn from the slots that rows could occupy (see
 * frames/slot_space.h): by probing random slots when n is small beside the
 * table, and otherwise by counting the rows first.  Either way the addresses
 * are settled before the first row is returned, and the callbacks here only
 * hand them to the executor in physical order.
 *
 * For a table with children the sample is one of the whole tree, and each scan
 * returns its own table's quota.  A percentage always counts, to learn its n.
 * Rows that are not in local heaps never come here: see one_pass.c.
 *
 * What cannot be promised is n rows after WHERE or a row security policy: SQL
 * applies those to the sample.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/tsmapi.h"
#include "catalog/pg_type_d.h"
#include "executor/executor.h"
#include "fmgr.h"
#include "utils/rel.h"

#include "costs/constants.h"
#include "frames/frame.h"
#include "hooks.h"
#include "support/compat.h"
#include "support/settings.h"
#include "tablesample/execute/population.h"
#include "tablesample/plan/sample_paths.h"
#include "workarounds/explain_child.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

PG_FUNCTION_INFO_V1(vitter_handler);
PG_FUNCTION_INFO_V1(vitter_percent_handler);

typedef struct VitterScan
{
	Population *population;
	int heap;			   /* which of the population's heaps this scan reads */
	PlanState *shown_draw; /* NULL without EXPLAIN ANALYZE */

	SampleSize size;
	uint64 seed;
	uint64 draws; /* the population's, when its latest was for these */
	uint64 quota; /* rows that this scan is to return */
	QuotaCursor cursor;

	/* The next row; block is invalid after the last. */
	BlockNumber block;
	OffsetNumber offset;
	bool by_rank; /* is that its number among the page's visible rows? */
} VitterScan;

/* Another scan of the tree may have drawn with other arguments meanwhile. */
static const Draw *
current_draw(VitterScan *scan)
{
	Population *population = scan->population;

	if (unlikely(scan->draws != population->draws))
	{
		population_draw(population, scan->size, scan->seed);
		scan->draws = population->draws;
	}
	return population->draw;
}

static void
advance(VitterScan *scan)
{
	uint64 slot;

	if (scan->cursor.remaining == 0)
	{
		scan->block = InvalidBlockNumber;
		return;
	}
	slot = quota_cursor_next(&scan->cursor, current_draw(scan));
	scan->block = slot_block(&scan->population->space->heaps[scan->heap], slot);
	scan->offset = slot_offset(slot);
}

static void
explain_draw(void *arg, ExplainState *es)
{
	const VitterScan *scan = arg;
	const SlotSpace *space = scan->population->space;
	HeapWork work = space ? space->heaps[scan->heap].work : (HeapWork){0};
	bool all_fields = es->format != EXPLAIN_FORMAT_TEXT;

	if (work.frames != 0 || all_fields)
		ExplainPropertyList("Frame", frame_names(work.frames), es);
	if (work.slots_probed > 0 || all_fields)
		ExplainPropertyUInteger("Slots Probed", NULL, work.slots_probed, es);
	if (work.rows_counted > 0 || all_fields)
		ExplainPropertyUInteger("Rows Counted", NULL, work.rows_counted, es);
	if (work.pages_spared > 0 || all_fields)
		ExplainPropertyUInteger("Pages Counted by Index", NULL,
								work.pages_spared, es);
}

static void
vitter_init(SampleScanState *node, int eflags)
{
	VitterScan *scan;

	if (eflags & EXEC_FLAG_EXPLAIN_ONLY)
		return;

	scan = palloc0(sizeof(VitterScan));
	scan->population = population_join(node, &scan->heap);
	node->tsm_state = scan;
	if (node->ss.ps.state->es_instrument)
		scan->shown_draw =
			add_explain_child(&node->ss, "Draw", explain_draw, scan);
}

/* The first scan of a tree draws for all, and is charged for that. */
static const Draw *
draw_for_scan(VitterScan *scan)
{
	const Draw *draw;

	if (scan->shown_draw)
	{
		InstrEndLoop(scan->shown_draw->instrument);
		InstrStartNode(scan->shown_draw->instrument);
	}
	draw = population_draw(scan->population, scan->size, scan->seed);
	if (scan->shown_draw)
		InstrStopNode(scan->shown_draw->instrument,
					  (double) draw->quotas[scan->heap].n);
	return draw;
}

/* Called again for each rescan, perhaps with other arguments. */
static void
begin_scan(SampleScanState *node, Datum argument,
		   SampleSize (*read_size)(Datum), uint32 seed)
{
	VitterScan *scan = node->tsm_state;
	Population *population = scan->population;
	MemoryContext caller = MemoryContextSwitchTo(
		node->ss.ps.ps_ExprContext->ecxt_per_tuple_memory);
	SampleSize size = read_size(argument);
	const Draw *draw;
	const Quota *quota;

	scan->seed = population->repeatable ? seed : population->own_seed;
	if (population->arguments)
		tree_arguments_agree(population->arguments, node, &size, &scan->seed);
	keep_size(&scan->size, size, node->ss.ps.state->es_query_cxt);
	draw = draw_for_scan(scan);
	scan->draws = population->draws;
	MemoryContextSwitchTo(caller);

	quota = &draw->quotas[scan->heap];
	scan->quota = quota->n;
	scan->by_rank = quota->by_rank;
	quota_cursor_init(&scan->cursor, quota);
	advance(scan);

	node->use_bulkread = slot_space_reads_in_bulk(population->space);
	node->use_pagemode =
		quota->by_rank ||
		(draw->counted && quota->n * PAGE_MODE_DENSITY >= quota->candidates);
}

static void
vitter_begin(SampleScanState *node, Datum *params, int nparams, uint32 seed)
{
	begin_scan(node, params[0], size_in_rows, seed);
}

static void
vitter_percent_begin(SampleScanState *node, Datum *params, int nparams,
					 uint32 seed)
{
	begin_scan(node, params[0], size_in_percent, seed);
}

/* An executor that asked ahead would get a block again, to no effect. */
static BlockNumber
vitter_next_block(SampleScanState *node, BlockNumber nblocks)
{
	VitterScan *scan = node->tsm_state;

	/* The executor would pass over a row that it cannot see, in silence. */
	if (scan->block == InvalidBlockNumber &&
		(uint64) node->donetuples != scan->quota)
		elog(ERROR, "a sampled row of \"%s\" is no longer visible",
			 RelationGetRelationName(node->ss.ss_currentRelation));
	return scan->block;
}

/* In page mode, the executor has just listed the page's visible rows. */
static OffsetNumber
offset_of_rank(SampleScanState *node, const VitterScan *scan)
{
	HeapScanDesc heap_scan = (HeapScanDesc) node->ss.ss_currentScanDesc;
	OffsetNumber counted = slot_offset(scan->cursor.end_slot - 1);

	if (heap_scan->rs_ntuples != counted)
		ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("block %u of table \"%s\" does not match its index or "
					   "visibility map",
					   scan->block,
					   RelationGetRelationName(node->ss.ss_currentRelation)),
				errhint("REINDEX the table, and VACUUM it with "
						"DISABLE_PAGE_SKIPPING."));
	return heap_scan->rs_vistuples[scan->offset - FirstOffsetNumber];
}

static OffsetNumber
vitter_next_tuple(SampleScanState *node, BlockNumber block,
				  OffsetNumber last_offset)
{
	VitterScan *scan = node->tsm_state;
	OffsetNumber offset = scan->offset;

	if (scan->block != block)
		return InvalidOffsetNumber;
	if (scan->by_rank)
		offset = offset_of_rank(node, scan);
	advance(scan);
	return offset <= last_offset ? offset : InvalidOffsetNumber;
}

static void
vitter_end(SampleScanState *node)
{
	VitterScan *scan = node->tsm_state;

	if (scan)
		population_leave(scan->population);
}

static TsmRoutine *
make_routine(Oid argument_type, SampleScanGetSampleSize_function estimate,
			 BeginSampleScan_function begin)
{
	TsmRoutine *routine = makeNode(TsmRoutine);

	routine->parameterTypes = list_make1_oid(argument_type);
	routine->repeatable_across_queries = true;
	routine->repeatable_across_scans = true;
	routine->SampleScanGetSampleSize = estimate;
	routine->InitSampleScan = vitter_init;
	routine->BeginSampleScan = begin;
	routine->NextSampleBlock = vitter_next_block;
	routine->NextSampleTuple = vitter_next_tuple;
	routine->EndSampleScan = vitter_end;
	return routine;
}

Datum
vitter_handler(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(make_routine(INT8OID, estimate_by_rows, vitter_begin));
}

Datum
vitter_percent_handler(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(
		make_routine(NUMERICOID, estimate_by_percent, vitter_percent_begin));
}

void
_PG_init(void)
{
	define_settings();
	install_hooks();
}
