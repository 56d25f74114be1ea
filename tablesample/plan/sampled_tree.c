/*
 * sampled_tree.c
 *	  The planner's view of all the tables under one TABLESAMPLE clause.
 *
 * SQL samples before it filters, so a sample spans the partitions that WHERE
 * prunes, which the plan would not mention.  Nor can the executor look them
 * up: a partition may be attached after planning, and the rows drawn from it
 * would be missing from the result.  So the members are fixed here, from the
 * same catalog state as the plan, and added to its range table.  The server
 * then locks them, and replans when they change, as for any table of a query.
 *
 * An extension may present a parent as a plain table, and add later just those
 * children that it has not pruned, as TimescaleDB does.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xlog.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "optimizer/pathnode.h"
#include "optimizer/plancat.h"
#include "parser/parsetree.h"
#include "partitioning/partdesc.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "support/attachment.h"
#include "support/other_extensions.h"
#include "support/query_levels.h"
#include "tablesample/plan/sampled_tree.h"

static void
check_member(Relation rel)
{
	/* The planner checks this only for the tables that it scans. */
	if (!RelationIsPermanent(rel) && RecoveryInProgress())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot sample unlogged table \"%s\" during recovery",
					   RelationGetRelationName(rel)));
}

/* Partitions come in the order of their bounds, which a restore preserves. */
static void
add_members(PlannerInfo *root, SampledTree *tree, Oid relid)
{
	Relation rel = try_table_open(relid, AccessShareLock);

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();

	/* A pruned partition may have been dropped while we waited for it. */
	if (rel == NULL)
		return;

	if (rel->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
	{
		PlannerGlobal *glob = root->glob;
		PartitionDesc partitions;

		if (!glob->partition_directory)
			glob->partition_directory =
				CreatePartitionDirectory(root->planner_cxt, true);
		partitions = PartitionDirectoryLookup(glob->partition_directory, rel);

		tree->branches = lappend_oid(tree->branches, relid);
		for (int i = 0; i < partitions->nparts; i++)
			add_members(root, tree, partitions->oids[i]);
	}
	else if (!RELATION_IS_OTHER_TEMP(rel))
	{
		BlockNumber pages;
		double tuples;
		double all_visible;

		check_member(rel);
		estimate_rel_size(rel, NULL, &pages, &tuples, &all_visible);
		tree->members = lappend_oid(tree->members, relid);
		tree->pages += pages;
		tree->tuples += tuples;
	}
	table_close(rel, NoLock);
}

/* A tree keeps its arguments over rescans, which a volatile one forbids. */
static void
check_arguments(PlannerInfo *root, const RangeTblEntry *rte)
{
	char *method = get_func_name(rte->tablesample->tsmhandler);

	if (is_volatile((Node *) rte->tablesample, root))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("TABLESAMPLE %s on parent table \"%s\" cannot take "
					   "volatile arguments",
					   asc_toupper(method, strlen(method)),
					   get_rel_name(rte->relid)),
				errhint("Compute the value once, in an uncorrelated subquery "
						"such as (SELECT random())."));
}

/* Plain inheritance lists every descendant, and the parent itself. */
static List *
inheritors(PlannerInfo *root, const SampledTree *tree)
{
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, root->append_rel_list)
	{
		AppendRelInfo *link = lfirst_node(AppendRelInfo, cell);

		if (link->parent_relid == tree->named)
			tables = lappend_oid(
				tables, planner_rt_fetch(link->child_relid, root)->relid);
	}
	return tree->hidden ? list_concat_unique_oid(tree->hidden, tables) : tables;
}

static void
expand_tree(PlannerInfo *root, SampledTree *tree)
{
	RangeTblEntry *rte = planner_rt_fetch(tree->named, root);
	bool partitioned = get_rel_relkind(rte->relid) == RELKIND_PARTITIONED_TABLE;
	List *tables =
		partitioned ? list_make1_oid(rte->relid) : inheritors(root, tree);
	ListCell *cell;

	*tree = (SampledTree){.named = tree->named, .expanded = true};
	foreach (cell, tables)
		add_members(root, tree, lfirst_oid(cell));
}

static SampledTree *
sampled_tree_create(PlannerInfo *root, Index named)
{
	SampledTree *tree = palloc0(sizeof(SampledTree));
	RangeTblEntry *rte = planner_rt_fetch(named, root);

	tree->named = named;

	/* Citus makes a first plan in which a partitioned table is a plain one. */
	if (rte->inh || get_rel_relkind(rte->relid) == RELKIND_PARTITIONED_TABLE)
		return tree;

	add_members(root, tree, rte->relid);

	/*
	 * Now, before any expansion: a child that was added after it would be
	 * taken for a pruned one, and its quota of the sample would be missing.
	 */
	if (others_make_paths() && has_subclass(rte->relid))
		tree->hidden = find_all_inheritors(rte->relid, NoLock, NULL);
	return tree;
}

SampledTree *
sampled_tree_of(PlannerInfo *root, RelOptInfo *rel)
{
	void **trees = attachment_of(root, root->planner_cxt);
	Index named = rel->relid;
	SampledTree *tree = NULL;
	ListCell *cell;

	while (root->append_rel_array && root->append_rel_array[named] &&
		   is_inheritance_link(root->append_rel_array[named]))
		named = root->append_rel_array[named]->parent_relid;

	foreach (cell, (List *) *trees)
		if (((SampledTree *) lfirst(cell))->named == named)
			tree = lfirst(cell);
	if (!tree)
	{
		tree = sampled_tree_create(root, named);
		*trees = lappend(*trees, tree);
	}

	if (!tree->expanded &&
		(named != rel->relid || planner_rt_fetch(named, root)->inh))
		expand_tree(root, tree);
	return tree;
}

/* The entry asks for no rights: as in any query, the parent's suffice. */
static Index
add_range_entry(PlannerInfo *root, Oid relid)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	Index index;

	rte->rtekind = RTE_RELATION;
	rte->relid = relid;
	rte->relkind = get_rel_relkind(relid);
	rte->rellockmode = AccessShareLock;
	rte->eref = makeAlias(get_rel_name(relid), NIL);

	root->parse->rtable = lappend(root->parse->rtable, rte);
	index = list_length(root->parse->rtable);
	root->simple_rte_array[index] = rte;
	return index;
}

/* 	SELECT ... FROM partitioned TABLESAMPLE VITTER(100) WHERE key = 1 */
void
sampled_tree_record(PlannerInfo *root, const SampledTree *tree)
{
	ListCell *cell;

	/* A table counts as a parent until the ANALYZE after its last child. */
	if (tree->branches != NIL || list_length(tree->members) > 1)
		check_arguments(root, planner_rt_fetch(tree->named, root));

	expand_planner_arrays(root, list_length(tree->branches) +
									list_length(tree->members));

	foreach (cell, tree->branches)
		add_range_entry(root, lfirst_oid(cell));

	foreach (cell, tree->members)
	{
		AppendRelInfo *link = makeNode(AppendRelInfo);

		link->parent_relid = tree->named;
		link->parent_reloid = planner_rt_fetch(tree->named, root)->relid;
		link->child_relid = add_range_entry(root, lfirst_oid(cell));
		root->append_rel_list = lappend(root->append_rel_list, link);
	}
}
