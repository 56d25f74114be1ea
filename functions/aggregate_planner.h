/*
 * aggregate_planner.h
 *	  Keeps the planner from drawing one call of an aggregate more than once.
 */
#ifndef FUNCTIONS_AGGREGATE_PLANNER_H
#define FUNCTIONS_AGGREGATE_PLANNER_H

extern void install_aggregate_planner(void);

#endif
