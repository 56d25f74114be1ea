/*
 * correlation.h
 *	  Whether a subquery's rows depend on an outer row.
 */
#ifndef ONE_CALL_CORRELATION_H
#define ONE_CALL_CORRELATION_H

#include "nodes/pathnodes.h"

/* For a subquery as it was written.  Its parent may be NULL, if unknown. */
extern bool refers_to_outer_row(Query *subquery, PlannerInfo *parent);

#endif
