/*
 * random_sort.h
 *	  Whether a query sorts by random(), and by nothing else that is random.
 */
#ifndef RANDOM_ORDER_RECOGNIZE_RANDOM_SORT_H
#define RANDOM_ORDER_RECOGNIZE_RANDOM_SORT_H

#include "nodes/pathnodes.h"

/* The first of these sort keys, if it is a plain random(); or NULL. */
extern SortGroupClause *random_sort_key(const PlannerInfo *root, List *keys);

/* A cheap test, for hooks that run for every query. */
extern bool may_get_random_order(const PlannerInfo *root);

extern bool is_descending(const SortGroupClause *key);

/*
 * Returns the key's column in the sorted rows, from 0; or -1 unless those rows
 * are the same in every run, but for the key.
 */
extern int find_key_column(PlannerInfo *root, const SortGroupClause *key,
						   const PathTarget *sorted);

#endif
