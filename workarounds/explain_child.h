/*
 * explain_child.h
 *	  Lets EXPLAIN ANALYZE say what a sample scan did.
 */
#ifndef WORKAROUNDS_EXPLAIN_CHILD_H
#define WORKAROUNDS_EXPLAIN_CHILD_H

#include "commands/explain.h"
#include "nodes/execnodes.h"

typedef void (*ExplainCallback)(void *arg, ExplainState *es);

/* For a scan that is being set up.  The caller may instrument the child. */
extern PlanState *add_explain_child(ScanState *scan, const char *name,
									ExplainCallback explain, void *arg);

#endif
