/*
 * seeding.h
 *	  Whether this connection has seeded random().
 */
#ifndef RANDOM_ORDER_SEEDING_H
#define RANDOM_ORDER_SEEDING_H

#include "executor/execdesc.h"

extern void note_seeding(void);
extern void note_call_of_setseed(void);
extern void forget_seeding(void);

/* Names the query, if any, that EXPLAIN sets up.  Returns the one before. */
extern QueryDesc *set_explained_query(QueryDesc *query);

extern bool is_seeded(void);

/* Must the rows come in the very order that PostgreSQL gives for the seed? */
extern bool must_follow_seed(void);

#endif
