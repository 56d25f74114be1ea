/*
 * calls.c
 *	  What a query asks of stable_random(): an order, or bounds on its value.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_operator_d.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "stable_scan/calls.h"
#include "support/compat.h"
#include "support/symbols.h"

static bool
is_call(const void *node)
{
	const FuncExpr *call = node;
	const char *symbol;

	if (!IsA(node, FuncExpr) || call->funcid < FirstNormalObjectId ||
		call->funcresulttype != FLOAT8OID)
		return false;
	symbol = symbol_of(call->funcid);
	return strcmp(symbol, "stable_random_integer") == 0 ||
		   strcmp(symbol, "stable_random_text") == 0 ||
		   strcmp(symbol, "stable_random_uuid") == 0;
}

bool
is_fixed_for_scan(Node *expression)
{
	return !contain_var_clause(expression) && !contain_subplans(expression) &&
		   !contain_volatile_functions(expression);
}

/* For the built-in operators with a float8 on the left. */
static bool
read_comparison(Oid opno, Expr *left, Expr *right, Bound *bound)
{
	RegProcedure function = get_opcode(opno);
	bool is_lower = function == F_FLOAT8GT || function == F_FLOAT8GE ||
					function == F_FLOAT84GT || function == F_FLOAT84GE;
	bool is_upper = function == F_FLOAT8LT || function == F_FLOAT8LE ||
					function == F_FLOAT84LT || function == F_FLOAT84LE;

	if (!(is_lower || is_upper) || !is_fixed_for_scan((Node *) right))
		return false;
	if (getBaseType(exprType((Node *) right)) == FLOAT4OID)
		right =
			(Expr *) makeFuncExpr(F_FLOAT8_FLOAT4, FLOAT8OID, list_make1(right),
								  InvalidOid, InvalidOid, COERCE_IMPLICIT_CAST);
	*bound = (Bound){(FuncExpr *) left, right, is_lower};
	return true;
}

static bool
read_either_way(Oid opno, Expr *left, Expr *right, Bound *bound)
{
	return (is_call(left) && read_comparison(opno, left, right, bound)) ||
		   (is_call(right) &&
			read_comparison(get_commutator(opno), right, left, bound));
}

/*
 *	... WHERE stable_random(id, 42) < 0.01
 *	... WHERE (stable_random(id, 42), id) > ($1, $2)
 */
bool
read_bound(RestrictInfo *condition, Bound *bound)
{
	OpExpr *pair = (OpExpr *) condition->clause;
	RowCompareExpr *rows = (RowCompareExpr *) condition->clause;

	if (IsA(rows, RowCompareExpr))
		return read_either_way(linitial_oid(rows->opnos), linitial(rows->largs),
							   linitial(rows->rargs), bound);
	return IsA(pair, OpExpr) && list_length(pair->args) == 2 &&
		   read_either_way(pair->opno, linitial(pair->args),
						   lsecond(pair->args), bound);
}

/*
 *	... ORDER BY stable_random(id, 42), id
 */
static FuncExpr *
ordering_call(PlannerInfo *root, RelOptInfo *rel)
{
	PathKey *key;
	EquivalenceMember *member;

	if (root->query_pathkeys == NIL)
		return NULL;
	key = linitial(root->query_pathkeys);
	member = linitial(key->pk_eclass->ec_members);
	if (!is_call(member->em_expr) || key->pk_eclass->ec_has_volatile ||
		key->pk_nulls_first || !is_ascending(key) ||
		get_opfamily_member(key->pk_opfamily, FLOAT8OID, FLOAT8OID,
							BTLessStrategyNumber) != Float8LessOperator)
		return NULL;

	/* For a partition, this finds the call in its own columns. */
	member = find_computable_ec_member(
		root, key->pk_eclass, rel->reltarget->exprs, rel->relids, false);
	return member && is_call(member->em_expr) ? (FuncExpr *) member->em_expr
											  : NULL;
}

/* The argument of a cast that keeps every integer as it is, or NULL. */
static Node *
under_widening_cast(Node *node)
{
	FuncExpr *cast = (FuncExpr *) node;

	if (IsA(node, RelabelType))
		return (Node *) ((RelabelType *) node)->arg;
	if (IsA(node, FuncExpr) &&
		(cast->funcid == F_INT8_INT4 || cast->funcid == F_INT8_INT2 ||
		 cast->funcid == F_INT4_INT2))
		return linitial(cast->args);
	return NULL;
}

static Var *
listable_key(FuncExpr *call)
{
	Node *key = linitial(call->args);

	if (strcmp(symbol_of(call->funcid), "stable_random_integer") != 0 ||
		!is_fixed_for_scan(lsecond(call->args)))
		return NULL;
	while (under_widening_cast(key))
		key = under_widening_cast(key);
	return IsA(key, Var) ? (Var *) key : NULL;
}

static Expr *
float8_const(double value)
{
	return (Expr *) makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
							  Float8GetDatum(value), false, FLOAT8PASSBYVAL);
}

/* By a function that is strict, as the conditions are and LEAST is not. */
static void
tighten(Expr **bound, Oid choice, Expr *other)
{
	*bound =
		(Expr *) makeFuncExpr(choice, FLOAT8OID, list_make2(*bound, other),
							  InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
}

/*
 *	... WHERE stable_random(id, $1) > $2 ORDER BY stable_random(id, $3)
 *
 * Many drivers send a parameter for each mention of the seed.  The bound holds
 * for this call too if the two turn out equal.
 */
static void
tighten_if_seeds_agree(Request *request, const Bound *bound)
{
	Expr *seed = lsecond(request->call->args);
	Expr *other_seed = lsecond(bound->call->args);
	CaseWhen *agree = makeNode(CaseWhen);
	CaseExpr *lower = makeNode(CaseExpr);

	agree->expr =
		(Expr *) makeFuncExpr(F_INT8EQ, BOOLOID, list_make2(seed, other_seed),
							  InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	agree->result = bound->value;
	lower->casetype = FLOAT8OID;
	lower->args = list_make1(agree);
	lower->defresult = float8_const(0);
	agree->location = lower->location = -1;
	tighten(&request->lower, F_FLOAT8LARGER, (Expr *) lower);
}

static Request *
read_request(RelOptInfo *rel, FuncExpr *call, List *pathkeys)
{
	Request *request = palloc(sizeof(Request));
	ListCell *cell;

	*request = (Request){call, listable_key(call), pathkeys, float8_const(0),
						 float8_const(1)};
	foreach (cell, rel->baserestrictinfo)
	{
		Bound bound;
		bool is_bound = read_bound(lfirst(cell), &bound);

		if (!is_bound || !equal(bound.call, call))
		{
			request->filters = lappend(request->filters, lfirst(cell));
			if (is_bound && bound.is_lower &&
				equal(listable_key(bound.call), request->key))
				tighten_if_seeds_agree(request, &bound);
		}
		else if (bound.is_lower)
			tighten(&request->lower, F_FLOAT8LARGER, bound.value);
		else
			tighten(&request->upper, F_FLOAT8SMALLER, bound.value);
	}
	return request;
}

List *
list_requests(PlannerInfo *root, RelOptInfo *rel)
{
	FuncExpr *ordering = ordering_call(root, rel);
	List *calls = ordering ? list_make1(ordering) : NIL;
	List *requests = NIL;
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		Bound bound;

		if (read_bound(lfirst(cell), &bound))
			calls = list_append_unique(calls, bound.call);
	}
	foreach (cell, calls)
	{
		List *pathkeys = lfirst(cell) == ordering
							 ? list_make1(linitial(root->query_pathkeys))
							 : NIL;

		if (listable_key(lfirst(cell)))
			requests =
				lappend(requests, read_request(rel, lfirst(cell), pathkeys));
	}
	return requests;
}
