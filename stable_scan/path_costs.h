/*
 * path_costs.h
 *	  What a Stable Scan is expected to cost.
 */
#ifndef STABLE_SCAN_PATH_COSTS_H
#define STABLE_SCAN_PATH_COSTS_H

#include "stable_scan/budget.h"
#include "stable_scan/calls.h"

extern StableNotes take_notes(PlannerInfo *root, const Request *request,
							  IndexOptInfo *index, Path *ordinary);

/* Returns false if the ordinary plan is the safer or the cheaper. */
extern bool cost_stable_scan(PlannerInfo *root, const Request *request,
							 IndexOptInfo *index, const StableNotes *notes,
							 Path *ordinary, Path *path);

#endif
