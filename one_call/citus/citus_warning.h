/*
 * citus_warning.h
 *	  Warns of a Citus statement that has loaded the library too late.
 */
#ifndef ONE_CALL_CITUS_CITUS_WARNING_H
#define ONE_CALL_CITUS_CITUS_WARNING_H

#include "nodes/pathnodes.h"

/* For each query level, once it is planned */
extern void warn_if_too_late_for_citus(PlannerInfo *root);

/* A statement has come through the planner hook, and so will all later ones. */
extern void note_planned_in_time(void);

#endif
