/*
 * tree_arguments.h
 *	  One size and one seed for all the scans of a tree.
 */
#ifndef TABLESAMPLE_EXECUTE_TREE_ARGUMENTS_H
#define TABLESAMPLE_EXECUTE_TREE_ARGUMENTS_H

#include "nodes/execnodes.h"

#include "tablesample/sample_size.h"

typedef struct TreeArguments TreeArguments;

extern TreeArguments *tree_arguments_create(void);

/*
 * Takes the size and seed that a scan has just computed, and replaces them with
 * those that the tree is using, if the outer query is still on the same values.
 */
extern void tree_arguments_agree(TreeArguments *arguments,
								 SampleScanState *node, SampleSize *size,
								 uint64 *seed);

#endif
