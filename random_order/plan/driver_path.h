/*
 * driver_path.h
 *	  The paths and plans that read the driver.
 */
#ifndef RANDOM_ORDER_PLAN_DRIVER_PATH_H
#define RANDOM_ORDER_PLAN_DRIVER_PATH_H

#include "random_order/plan/path_pages.h"
#include "random_order/plan_notes.h"

/*
 * Lists the relations of the unpruned tables under rel.  Returns NIL unless
 * PostgreSQL's own scans would read all its rows from local heaps.
 */
extern List *find_driver_tables(PlannerInfo *root, RelOptInfo *rel);

extern Path *create_driver_path(PlannerInfo *root, RelOptInfo *rel,
								List *tables, List *columns,
								const OrdinaryWork *work,
								const DriverNotes *notes, List *unique_indexes);

#endif
