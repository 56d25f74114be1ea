/*
 * paths.c
 *	  Reading the planner's paths, and making one to stand over another.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "support/compat.h"
#include "support/paths.h"

#define INPUT_OF(type, path) list_make1(((const type *) (path))->subpath)

List *
path_inputs(const Path *path)
{
	check_stack_depth();
	switch (nodeTag(path))
	{
		case T_AppendPath:
			return ((const AppendPath *) path)->subpaths;
		case T_MergeAppendPath:
			return ((const MergeAppendPath *) path)->subpaths;
		case T_CustomPath:
			return ((const CustomPath *) path)->custom_paths;
		case T_NestPath:
		case T_MergePath:
		case T_HashPath:
			return list_make2(((const JoinPath *) path)->outerjoinpath,
							  ((const JoinPath *) path)->innerjoinpath);
		case T_SortPath:
		case T_IncrementalSortPath:
			return INPUT_OF(SortPath, path);
		case T_AggPath:
			return INPUT_OF(AggPath, path);
		case T_GatherMergePath:
			return INPUT_OF(GatherMergePath, path);
		case T_GatherPath:
			return INPUT_OF(GatherPath, path);
		case T_GroupPath:
			return INPUT_OF(GroupPath, path);
		case T_GroupingSetsPath:
			return INPUT_OF(GroupingSetsPath, path);
		case T_LimitPath:
			return INPUT_OF(LimitPath, path);
		case T_MaterialPath:
			return INPUT_OF(MaterialPath, path);
		case T_MemoizePath:
			return INPUT_OF(MemoizePath, path);
		case T_ProjectSetPath:
			return INPUT_OF(ProjectSetPath, path);
		case T_ProjectionPath:
			return INPUT_OF(ProjectionPath, path);
		case T_SubqueryScanPath:
			return INPUT_OF(SubqueryScanPath, path);
		case T_UniquePath:
			return INPUT_OF(UniquePath, path);
		case T_WindowAggPath:
			return INPUT_OF(WindowAggPath, path);
#ifdef HAVE_UPPER_UNIQUE_PATH
		case T_UpperUniquePath:
			return INPUT_OF(UpperUniquePath, path);
#endif
		default:
			return NIL;
	}
}

CustomPath *
create_path_over(Path *child, const CustomPathMethods *methods)
{
	CustomPath *custom = makeNode(CustomPath);
	Path *path = &custom->path;

	*path = *child;
	NodeSetTag(path, T_CustomPath);
	path->pathtype = T_CustomScan;
	path->parallel_aware = path->parallel_safe = false;
	path->parallel_workers = 0;
	custom->custom_paths = list_make1(child);
	custom->methods = methods;
	return custom;
}
