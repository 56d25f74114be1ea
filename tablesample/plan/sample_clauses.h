/*
 * sample_clauses.h
 *	  Finds a query's TABLESAMPLE clauses before it is planned.
 */
#ifndef TABLESAMPLE_PLAN_SAMPLE_CLAUSES_H
#define TABLESAMPLE_PLAN_SAMPLE_CLAUSES_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"

/* Numbers each clause, or replaces it by a sample in one pass. */
extern void prepare_sample_clauses(Query *statement, ParamListInfo parameters);

#endif
