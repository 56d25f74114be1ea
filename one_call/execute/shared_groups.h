/*
 * shared_groups.h
 *	  One sample for each group, however often the plan aggregates it.
 */
#ifndef ONE_CALL_EXECUTE_SHARED_GROUPS_H
#define ONE_CALL_EXECUTE_SHARED_GROUPS_H

#include "nodes/execnodes.h"
#include "utils/array.h"

#include "one_call/execute/draw_store.h"

/* What the groups of one query level have in common */
typedef struct GroupScope
{
	DrawStore *store;
	List *group_labels;
	List *window_labels;
	bool has_copies;	/* of its calls, in other places of the plan */
	bool is_incomplete; /* set if it also draws in ways that have no groups */
} GroupScope;

typedef struct SharedCall SharedCall;

/* Are the frames and their positions the same, however ties are sorted? */
static inline bool
frames_ignore_ties(int options)
{
	return !(options &
			 (FRAMEOPTION_EXCLUDE_CURRENT_ROW | FRAMEOPTION_EXCLUDE_TIES)) &&
		   (!(options & FRAMEOPTION_ROWS) ||
			((options & FRAMEOPTION_START_UNBOUNDED_PRECEDING) &&
			 (options & FRAMEOPTION_END_UNBOUNDED_FOLLOWING)));
}

/* For the nodes of that level's plan */
extern void share_groups(PlanState *plan, GroupScope *scope);

/* For every call of a final function.  NULL if it shares nothing. */
extern const SharedCall *shared_call_of(FunctionCallInfo fcinfo);

/* Returns the sample that the group had before, if any, instead of this one. */
extern ArrayType *first_sample_of_group(const SharedCall *call,
										ArrayType *sample);

#endif
