/*
 * driver_path.h
 *	  The paths and plans that read the driver.
 */
#ifndef RANDOM_ORDER_PLAN_DRIVER_PATH_H
#define RANDOM_ORDER_PLAN_DRIVER_PATH_H

#include "costs/path_pages.h"
#include "random_order/plan_notes.h"

extern Path *create_driver_path(PlannerInfo *root, RelOptInfo *rel,
								List *tables, List *columns,
								const OrdinaryWork *work,
								const DriverNotes *notes, List *unique_indexes);

#endif
