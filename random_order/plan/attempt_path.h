/*
 * attempt_path.h
 *	  The path that finds the result for one row of a driver.
 */
#ifndef RANDOM_ORDER_PLAN_ATTEMPT_PATH_H
#define RANDOM_ORDER_PLAN_ATTEMPT_PATH_H

#include "nodes/pathnodes.h"

typedef struct Attempt
{
	Path *path;		 /* NULL if the query has no driver, or none worth trying */
	double fraction; /* of the ordinary path's work, if all goes well */
} Attempt;

/* The path has the ordinary one's columns, with a null in place of the key. */
extern Attempt plan_attempt(PlannerInfo *root, Path *ordinary, int key_column,
							double wanted);

#endif
