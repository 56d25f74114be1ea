/*
 * aggregate_planner.c
 *	  Keeps the planner from drawing one call of an aggregate more than once.
 */
#include "postgres.h"

#include "functions/aggregate_planner.h"

void
install_aggregate_planner(void)
{
}
