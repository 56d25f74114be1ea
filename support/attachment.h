/*
 * attachment.h
 *	  Private state for server structs that have no field for it.
 */
#ifndef SUPPORT_ATTACHMENT_H
#define SUPPORT_ATTACHMENT_H

#include "nodes/execnodes.h"

/*
 * Returns the pointer attached to owner, for the caller to fill in; it starts
 * as NULL.  It is forgotten with context, which must be the owner's own.
 */
extern void **attachment_of(const void *owner, MemoryContext context);

/* The recheck of a concurrently updated row has an EState of its own. */
static inline EState *
estate_of_statement(EState *estate)
{
	while (estate->es_epq_active)
		estate = estate->es_epq_active->parentestate;
	return estate;
}

#endif
