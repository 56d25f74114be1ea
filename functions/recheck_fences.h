/*
 * recheck_fences.h
 *	  Keeps a subplan's sample for the recheck of a row that was updated.
 */
#ifndef FUNCTIONS_RECHECK_FENCES_H
#define FUNCTIONS_RECHECK_FENCES_H

#include "nodes/execnodes.h"

/* Changes, in place, a query that is about to be planned. */
extern void fence_rechecks(Query *query);

/* For an aggregate's node, when it starts a group without a seed */
extern void refuse_redraw_in_recheck(const PlanState *node);

#endif
