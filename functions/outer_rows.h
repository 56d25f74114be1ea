/*
 * outer_rows.h
 *	  Which outer rows a subquery draws for.
 */
#ifndef FUNCTIONS_OUTER_ROWS_H
#define FUNCTIONS_OUTER_ROWS_H

#include "functions/sublink_copies.h"

/* For a subquery as it was written.  Its parent may be NULL, if unknown. */
extern bool refers_to_outer_row(Query *subquery, PlannerInfo *parent);

/*
 * If the plan may ask a sublink twice for one outer row, has it passed what
 * tells those rows apart, and adds that to the parameters.  Returns flags for
 * its Shared Sample node.
 */
extern int tell_outer_rows_apart(PlannerInfo *root, PlannedSublink *sublink,
								 List **parameters);

#endif
