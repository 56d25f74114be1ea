/*
 * read_only_query.c
 *	  Running a query given as text, without letting it change anything.
 *
 * The steps are those of COPY (query) TO.  SPI's read-only mode would add
 * nothing: it takes several statements, blames the caller's volatility for
 * those it refuses, and lets a volatile function in the query write.
 */
#include "postgres.h"

#include "access/xact.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "tcop/tcopprot.h"
#include "tcop/utility.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "functions/read_only_query.h"
#include "support/compat.h"

/* A position in the query's text must not be taken for one in the caller's. */
static void
query_error_context(void *query)
{
	int position = geterrposition();

	/* A restore, and from 17 on any refresh, takes the search path away. */
	if (geterrcode() == ERRCODE_UNDEFINED_TABLE &&
		InSecurityRestrictedOperation())
		errhint(
			"In a materialized view, qualify every name in the query with its schema.");

	if (position > 0)
	{
		errposition(0);
		internalerrposition(position);
		internalerrquery(query);
	}
	else
		errcontext("SQL statement \"%s\"", (const char *) query);
}

static void
refuse_query(const char *reason)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("query must be a single read-only SELECT"),
			errdetail_internal("%s", reason));
}

static PlannedStmt *
plan_query(const char *query, ParamListInfo parameters, bool allow_parallel)
{
	List *statements = pg_parse_query(query);
	RawStmt *statement;
	Query *analyzed;
	PlannedStmt *plan;

	if (list_length(statements) != 1)
		refuse_query(
			psprintf("The text has %d statements.", list_length(statements)));
	statement = linitial_node(RawStmt, statements);
	if (!IsA(statement->stmt, SelectStmt))
		refuse_query(psprintf("The statement is %s.",
							  CreateCommandName(statement->stmt)));

	statements =
		pg_analyze_and_rewrite_withcb(statement, query, parameters->parserSetup,
									  parameters->parserSetupArg, NULL);
	analyzed = linitial_node(Query, statements);
	if (analyzed->commandType != CMD_SELECT)
		refuse_query("The statement is SELECT INTO.");
	if (analyzed->hasModifyingCTE)
		refuse_query("Its WITH clause modifies data.");

	/* Only the plan shows the locking clauses of subqueries and views. */
	plan =
		plan_statement(analyzed, query,
					   allow_parallel ? CURSOR_OPT_PARALLEL_OK : 0, parameters);
	if (!CommandIsReadOnly(plan))
		refuse_query("It locks rows.");
	return plan;
}

static void
execute_query(const char *query, ParamListInfo parameters, bool allow_parallel,
			  DestReceiver *dest)
{
	ErrorContextCallback callback = {.previous = error_context_stack,
									 .callback = query_error_context,
									 .arg = unconstify(char *, query)};
	int settings = NewGUCNestLevel();
	PlannedStmt *plan;
	QueryDesc *execution;

	error_context_stack = &callback;

	/* The end of the subtransaction restores this. */
	XactReadOnly = true;

	CommandCounterIncrement();
	plan = plan_query(query, parameters, allow_parallel);

	/*
	 * Only now are the tables locked.  An earlier snapshot would see no rows
	 * in one that was reloaded or rewritten while we waited.
	 */
	PushActiveSnapshot(GetTransactionSnapshot());

	/* The server never passes an empty list, and Citus crashes on one. */
	if (parameters->numParams == 0)
		parameters = NULL;
	execution = CreateQueryDesc(plan, query, GetActiveSnapshot(),
								InvalidSnapshot, dest, parameters, NULL, 0);
	ExecutorStart(execution, 0);
	run_executor_to_end(execution);
	ExecutorFinish(execution);
	ExecutorEnd(execution);
	FreeQueryDesc(execution);
	PopActiveSnapshot();

	/*
	 * A read-only transaction may still write to temporary tables, but no
	 * write goes without a transaction id.
	 */
	if (TransactionIdIsValid(GetCurrentTransactionIdIfAny()))
		refuse_query("A function that it calls modifies data.");

	/* Undo set_config(). */
	AtEOXact_GUC(false, settings);
	error_context_stack = callback.previous;
}

void
run_read_only_query(const char *query, ParamListInfo parameters,
					bool allow_parallel, DestReceiver *dest)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		execute_query(query, parameters, allow_parallel, dest);

		/* Commit, to keep the locks: the rows still point into TOAST tables. */
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(context);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
		MemoryContextSwitchTo(context);
		CurrentResourceOwner = owner;
		ReThrowError(error);
	}
	PG_END_TRY();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
}
