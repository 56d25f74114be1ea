/*
 * one_pass_joins.h
 *	  Joining a sample to Citus tables that are not co-located.
 */
#ifndef TABLESAMPLE_PLAN_ONE_PASS_JOINS_H
#define TABLESAMPLE_PLAN_ONE_PASS_JOINS_H

#include "nodes/parsenodes.h"

/* The passes are the statement's WITH queries that stand for its clauses. */
extern void avoid_repartition_joins(Query *statement, List *passes);

#endif
