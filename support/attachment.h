/*
 * attachment.h
 *	  Private state for server structs that have no field for it.
 */
#ifndef SUPPORT_ATTACHMENT_H
#define SUPPORT_ATTACHMENT_H

/*
 * Returns the pointer attached to owner, for the caller to fill in; it starts
 * as NULL.  It is forgotten with context, which must be the owner's own.
 */
extern void **attachment_of(const void *owner, MemoryContext context);

#endif
