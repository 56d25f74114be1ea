/*
 * tree_arguments.c
 *	  One size and one seed for all the scans of a tree.
 *
 * Each scan evaluates the arguments when it starts, and even a stable function
 * may answer differently by then: a cursor outlives SET, for one.  Quotas of
 * different samples would not add up to n.  So the first answer stands until
 * the values that the outer query passes in, as under LATERAL, have changed.
 */
#include "postgres.h"

#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "support/tree_search.h"
#include "tablesample/execute/tree_arguments.h"

/* The value of one executor parameter. */
typedef struct Input
{
	Oid type;
	ParamExecData param;
} Input;

struct TreeArguments
{
	bool settled;
	SampleSize size;
	uint64 seed;
	List *inputs; /* what they were computed from */
	MemoryContext input_context;
};

typedef struct InputSearch
{
	EState *estate;
	Bitmapset *internal; /* parameters that the arguments' subqueries set */
	List *inputs;
} InputSearch;

static void
add_input(InputSearch *search, int id)
{
	Oid type = list_nth_oid(search->estate->es_plannedstmt->paramExecTypes, id);
	Input *input;

	/* A parameter without a type is a signal between plan nodes. */
	if (!OidIsValid(type) || bms_is_member(id, search->internal))
		return;

	input = palloc(sizeof(Input));
	*input = (Input){type, search->estate->es_param_exec_vals[id]};
	search->inputs = lappend(search->inputs, input);
}

static void
add_subquery_inputs(InputSearch *search, const SubPlan *subplan)
{
	Plan *plan = exec_subplan_get_plan(search->estate->es_plannedstmt, subplan);
	ListCell *cell;
	int id = -1;

	foreach (cell, list_concat_copy(subplan->parParam, subplan->paramIds))
		search->internal = bms_add_member(search->internal, lfirst_int(cell));
	while ((id = bms_next_member(plan->extParam, id)) >= 0)
		add_input(search, id);
}

static bool
note_inputs(Node *node, int depth, void *search)
{
	if (IsA(node, Param) && ((Param *) node)->paramkind == PARAM_EXEC)
		add_input(search, ((Param *) node)->paramid);
	else if (IsA(node, SubPlan))
		add_subquery_inputs(search, (SubPlan *) node);
	return false;
}

/* An InitPlan that is yet to run had no part in the arguments. */
static bool
was_unused(const Input *input)
{
	return input->param.execPlan != NULL;
}

static bool
has_changed(const Input *before, const Input *now)
{
	int16 length;
	bool by_value;

	if (was_unused(before) || was_unused(now))
		return false;
	if (before->type != now->type || before->param.isnull != now->param.isnull)
		return true;
	get_typlenbyval(now->type, &length, &by_value);
	return !now->param.isnull &&
		   !datum_image_eq(before->param.value, now->param.value, by_value,
						   length);
}

static bool
any_has_changed(const List *before, const List *now)
{
	const ListCell *left;
	const ListCell *right;

	forboth (left, before, right, now)
		if (has_changed(lfirst(left), lfirst(right)))
			return true;
	return list_length(before) != list_length(now);
}

static void
remember_inputs(TreeArguments *arguments, const List *inputs)
{
	MemoryContext caller = MemoryContextSwitchTo(arguments->input_context);
	const ListCell *cell;

	arguments->inputs = NIL;
	MemoryContextReset(arguments->input_context);
	foreach (cell, inputs)
	{
		Input *copy = palloc(sizeof(Input));
		int16 length;
		bool by_value;

		*copy = *(const Input *) lfirst(cell);
		get_typlenbyval(copy->type, &length, &by_value);
		if (!was_unused(copy) && !copy->param.isnull)
			copy->param.value = datumCopy(copy->param.value, by_value, length);
		arguments->inputs = lappend(arguments->inputs, copy);
	}
	MemoryContextSwitchTo(caller);
}

TreeArguments *
tree_arguments_create(void)
{
	TreeArguments *arguments = palloc0(sizeof(TreeArguments));

	arguments->input_context = AllocSetContextCreate(
		CurrentMemoryContext, "sample argument inputs", ALLOCSET_SMALL_SIZES);
	return arguments;
}

void
tree_arguments_agree(TreeArguments *arguments, SampleScanState *node,
					 SampleSize *size, uint64 *seed)
{
	MemoryContext caller = MemoryContextSwitchTo(
		node->ss.ps.ps_ExprContext->ecxt_per_tuple_memory);
	InputSearch search = {.estate = node->ss.ps.state};

	any_node(((SampleScan *) node->ss.ps.plan)->tablesample, note_inputs,
			 &search);
	if (!arguments->settled ||
		any_has_changed(arguments->inputs, search.inputs))
	{
		remember_inputs(arguments, search.inputs);
		keep_size(&arguments->size, *size, GetMemoryChunkContext(arguments));
		arguments->seed = *seed;
		arguments->settled = true;
	}
	*size = arguments->size;
	*seed = arguments->seed;
	MemoryContextSwitchTo(caller);
}
