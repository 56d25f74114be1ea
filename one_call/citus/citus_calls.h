/*
 * citus_calls.h
 *	  Keeps Citus from drawing one call on several shards or replicas.
 */
#ifndef ONE_CALL_CITUS_CITUS_CALLS_H
#define ONE_CALL_CITUS_CITUS_CALLS_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"

/* Before Citus plans a statement; one without its tables is left as it is. */
extern void prepare_calls_for_citus(Query *statement, ParamListInfo parameters);

#endif
