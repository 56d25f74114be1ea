/*
 * sample_calls.h
 *	  Recognizing calls of the functions that draw, in a query or a plan.
 */
#ifndef ONE_CALL_RECOGNIZE_SAMPLE_CALLS_H
#define ONE_CALL_RECOGNIZE_SAMPLE_CALLS_H

#include "nodes/pathnodes.h"

typedef enum CallKind
{
	NOT_A_CALL = 0,
	CALL_UNSEEDED = 1 << 0, /* no seed, or the constant NULL */
	CALL_SEEDED = 1 << 1,	/* any other constant */
	CALL_SEED_UNKNOWN = 1 << 2,
	CALL_TABLESAMPLE = 1 << 3, /* VITTER or VITTER_PERCENT, without a seed */
	CALL_MAYBE_UNSEEDED = CALL_UNSEEDED | CALL_SEED_UNKNOWN,
	ANY_CALL = CALL_MAYBE_UNSEEDED | CALL_SEEDED,
	ANY_DRAW = CALL_MAYBE_UNSEEDED | CALL_TABLESAMPLE
} CallKind;

extern CallKind call_kind(Node *node);

/* Is the table sampled by VITTER or VITTER_PERCENT?  By the second? */
extern bool is_our_sample(const RangeTblEntry *rte);
extern bool is_percent_sample(const RangeTblEntry *rte);

/* A NodeTest */
extern bool may_hold_draw(Node *node, int depth, void *unused);

/* The calls of these kinds, in subqueries too */
extern List *all_calls(Node *node, int kinds);

#define contains_call(node, kinds) (all_calls(node, kinds) != NIL)

/* Those in the select list and HAVING of this query level itself */
extern List *own_calls(const Query *query, int kinds);

/* Has a planned query level one, or any level within it? */
extern bool level_has_call(PlannerInfo *root, int kinds);

/* Those in a subquery whose copies would not agree by themselves */
extern int kinds_to_share(const Query *subquery);

/* Where a form of reservoir_rows has its query, which n and the seed follow */
extern int query_argument_of(Oid function);

#endif
