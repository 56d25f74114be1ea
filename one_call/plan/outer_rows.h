/*
 * outer_rows.h
 *	  Which outer rows a subquery draws for.
 */
#ifndef ONE_CALL_PLAN_OUTER_ROWS_H
#define ONE_CALL_PLAN_OUTER_ROWS_H

#include "one_call/recognize/sublink_copies.h"

/*
 * If the plan may ask a sublink twice for one outer row, has it passed what
 * tells those rows apart, and adds that to the parameters.  Returns flags for
 * its Shared Sample node.
 */
extern int tell_outer_rows_apart(PlannerInfo *root, PlannedSublink *sublink,
								 List **parameters);

#endif
