/*
 * other_extensions.c
 *	  Whether any other extension has a say in planning.
 */
#include "postgres.h"

#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/planner.h"

#include "support/compat.h"
#include "support/other_extensions.h"

typedef struct Hooks
{
	planner_hook_type planner;
	relation_hook_type relation;
	set_rel_pathlist_hook_type paths;
} Hooks;

static Hooks earlier;
static Hooks own;

void
note_earlier_hooks(void)
{
	earlier = (Hooks){planner_hook, relation_hook, set_rel_pathlist_hook};
}

void
note_own_hooks(void)
{
	own = (Hooks){planner_hook, relation_hook, set_rel_pathlist_hook};
}

bool
others_make_paths(void)
{
	return earlier.relation || relation_hook != own.relation || earlier.paths ||
		   set_rel_pathlist_hook != own.paths;
}

bool
others_plan(void)
{
	return others_make_paths() || earlier.planner ||
		   planner_hook != own.planner;
}
