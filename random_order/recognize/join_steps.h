/*
 * join_steps.h
 *	  The joins that the planner has found legal, for building other plans.
 */
#ifndef RANDOM_ORDER_RECOGNIZE_JOIN_STEPS_H
#define RANDOM_ORDER_RECOGNIZE_JOIN_STEPS_H

#include "nodes/pathnodes.h"

typedef struct JoinStep
{
	RelOptInfo *result;
	RelOptInfo *outer;
	RelOptInfo *inner;
	JoinType type;
	PathTarget *target; /* the result's, before the query's own replaces it */
	SpecialJoinInfo info;
	JoinPathExtraData extra;
} JoinStep;

/* Takes the arguments of set_join_pathlist_hook. */
extern void record_join_step(PlannerInfo *root, RelOptInfo *result,
							 RelOptInfo *outer, RelOptInfo *inner,
							 JoinType type, const JoinPathExtraData *extra);

extern List *join_steps_from(PlannerInfo *root, const RelOptInfo *outer);

/* Does each outer row give one row at most? */
extern bool is_to_one(PlannerInfo *root, const JoinStep *step);

#endif
