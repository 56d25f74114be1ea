/*
 * attachment.c
 *	  Private state for server structs that have no field for it.
 *
 * Only the queries being planned or run have any, a few each, so a list does.
 */
#include "postgres.h"

#include "lib/ilist.h"

#include "support/attachment.h"

typedef struct Attachment
{
	dlist_node link;
	const void *owner;
	void *value;
	MemoryContextCallback on_reset;
} Attachment;

static dlist_head attachments = DLIST_STATIC_INIT(attachments);

static void
forget_attachment(void *attachment)
{
	dlist_delete(&((Attachment *) attachment)->link);
}

void **
attachment_of(const void *owner, MemoryContext context)
{
	dlist_iter iter;
	Attachment *attachment;

	dlist_foreach (iter, &attachments)
	{
		attachment = dlist_container(Attachment, link, iter.cur);
		if (attachment->owner == owner)
			return &attachment->value;
	}

	attachment = MemoryContextAllocZero(context, sizeof(Attachment));
	attachment->owner = owner;
	attachment->on_reset.func = forget_attachment;
	attachment->on_reset.arg = attachment;
	MemoryContextRegisterResetCallback(context, &attachment->on_reset);
	dlist_push_head(&attachments, &attachment->link);
	return &attachment->value;
}
