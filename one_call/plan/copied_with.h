/*
 * copied_with.h
 *	  WITH queries that are planned anew for each reference.
 */
#ifndef ONE_CALL_PLAN_COPIED_WITH_H
#define ONE_CALL_PLAN_COPIED_WITH_H

#include "nodes/pathnodes.h"

/* For a statement that is about to be planned */
extern void materialize_unshareable_with(Query *statement);

/* For a query level, once its WITH queries have been dealt with */
extern List *calls_in_copied_with(const PlannerInfo *root);
extern void warn_of_unshareable_with(PlannerInfo *root);

#endif
