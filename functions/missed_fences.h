/*
 * missed_fences.h
 *	  Refusing a plan that would draw one call twice, for want of a fence.
 */
#ifndef FUNCTIONS_MISSED_FENCES_H
#define FUNCTIONS_MISSED_FENCES_H

#include "nodes/pathnodes.h"

/* For a query level that has a call, while it is being planned */
extern void refuse_copies(const PlannerInfo *root);

/* For a subquery in FROM, as it was written and as it has been planned */
extern void refuse_pushed_conditions(Query *written, PlannerInfo *planned);

#endif
