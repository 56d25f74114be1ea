/*
 * sample_calls.h
 *	  Recognizing calls of the functions that draw, in a query or a plan.
 */
#ifndef FUNCTIONS_SAMPLE_CALLS_H
#define FUNCTIONS_SAMPLE_CALLS_H

#include "nodes/parsenodes.h"

typedef enum CallKind
{
	NOT_A_CALL = 0,
	CALL_UNSEEDED = 1 << 0, /* no seed, or the constant NULL */
	CALL_SEEDED = 1 << 1,	/* any other constant */
	CALL_SEED_UNKNOWN = 1 << 2,
	CALL_MAYBE_UNSEEDED = CALL_UNSEEDED | CALL_SEED_UNKNOWN,
	ANY_CALL = CALL_MAYBE_UNSEEDED | CALL_SEEDED
} CallKind;

extern CallKind call_kind(Node *node);

/* Is there a call of one of these kinds, in subqueries too? */
extern bool contains_call(Node *node, int kinds);

/* Those in the select list and HAVING of this query level itself */
extern List *own_calls(const Query *query, int kinds);

/* Where a form of reservoir_rows has its query, which n and the seed follow */
extern int query_argument_of(Oid function);

#endif
