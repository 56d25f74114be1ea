/*
 * sublink_copies.h
 *	  Which planned sublinks are copies of one that was written once.
 */
#ifndef ONE_CALL_RECOGNIZE_SUBLINK_COPIES_H
#define ONE_CALL_RECOGNIZE_SUBLINK_COPIES_H

#include "nodes/pathnodes.h"

/* A value that a sublink takes from the row of a query level above it */
typedef struct OuterReference
{
	PlannerInfo *owner;
	const PlannerParamItem *parameter;
} OuterReference;

typedef struct PlannedSublink
{
	int number; /* not 0, and the same for all its copies */
	bool is_copied;
	List *references; /* in the same order for all its copies */

	/* All that is known of where it was written, if it has no number there */
	bool is_of_plain_view; /* in a view that joins nothing */

	List *likeness;	   /* equal for its copies */
	List *reserved_in; /* levels whose LATERAL subqueries can have their keys */
} PlannedSublink;

/* For the query level of a sublink, once that has its paths */
extern PlannedSublink *identify_sublink(PlannerInfo *root);

#endif
