/*
 * paths.h
 *	  Reading the planner's paths, and making one to stand over another.
 */
#ifndef SUPPORT_PATHS_H
#define SUPPORT_PATHS_H

#include "nodes/extensible.h"
#include "nodes/pathnodes.h"

/* The paths directly beneath a path, also in a subquery. */
extern List *path_inputs(const Path *path);

/* With the rows, order and costs of its child, but never in a worker. */
extern CustomPath *create_path_over(Path *child,
									const CustomPathMethods *methods);

#endif
