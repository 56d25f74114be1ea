/*
 * sample_runs.h
 *	  The runs of a query level that draws, and which of them a reader gets.
 */
#ifndef ONE_CALL_EXECUTE_SAMPLE_RUNS_H
#define ONE_CALL_EXECUTE_SAMPLE_RUNS_H

#include "nodes/execnodes.h"
#include "utils/tuplestore.h"

#include "one_call/execute/draw_store.h"

typedef struct RunReader RunReader;

typedef struct SampleRuns
{
	RunReader *leader; /* whose plan runs for all the readers */
	PlanState *plan;
	DrawStore *store;
	int readers;

	bool by_name;  /* a run serves every request with the same parameters */
	bool in_doubt; /* but only once for each reader */
	bool needs_one_row; /* so an unfinished run will do */
	bool in_one_go; /* a run that is left unfinished could not be repeated */
	bool has_warned;

	/* The latest run */
	StringInfoData name; /* empty if it has none */
	Tuplestorestate *rows;
	TupleTableSlot *row;
	bool is_finished;
	bool is_stored;
	uint64 rows_done; /* the statement's at the time; none, for a recheck */
	const RunReader *last_reader;
	const RunReader *runner; /* with whose parameters the plan last started */
} SampleRuns;

struct RunReader
{
	SampleRuns *runs;
	PlanState *node;
	int number;
	List *parameters; /* in the same order for all readers; keys come last */
	int references;	  /* how many are not keys */

	bool has_started; /* since its last rescan */
	bool has_changed; /* has a parameter been set since it last started? */
	bool can_go_on;	  /* is the plan still where the latest run left it? */
};

/* The next row of the run that the reader's parameters ask for */
extern TupleTableSlot *read_run(RunReader *reader);

#endif
