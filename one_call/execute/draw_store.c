/*
 * draw_store.c
 *	  The draws that one execution of a statement has made, by name.
 *
 * A record is a name and a draw.  Records are appended to a buffer, and once
 * that has work_mem, to a temporary file.  Their index stays in memory.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "common/hashfn.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/buffile.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "one_call/execute/draw_store.h"
#include "support/compat.h"

struct DrawStore
{
	HTAB *index;
	StringInfoData buffer;
	BufFile *file;
	int64 size; /* of both */
	ResourceOwner owner;
};

typedef struct IndexEntry
{
	uint64 hash; /* of the name; names that collide take the next free one */
	int64 position;
	int name_length;
	int draw_length;
	uint64 note;
} IndexEntry;

DrawStore *
draw_store_create(void)
{
	DrawStore *store = palloc0(sizeof(DrawStore));
	HASHCTL layout = {.keysize = sizeof(uint64),
					  .entrysize = sizeof(IndexEntry),
					  .hcxt = CurrentMemoryContext};

	store->index = hash_create("shared samples", 16, &layout,
							   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	initStringInfo(&store->buffer);
	store->owner = CurrentResourceOwner;
	return store;
}

void
draw_store_close(DrawStore *store)
{
	if (store->file != NULL)
		BufFileClose(store->file);
	store->file = NULL;
}

bool
draw_store_has_spilled(const DrawStore *store)
{
	return store->file != NULL;
}

static void
report_io_error(void)
{
	ereport(ERROR, errcode(ERRCODE_IO_ERROR),
			errmsg("could not access the temporary file of a shared sample"));
}

static void
seek(DrawStore *store, int64 position)
{
	if (BufFileSeek(store->file, 0, position - store->buffer.len, SEEK_SET) !=
		0)
		report_io_error();
}

static void *
read_bytes(DrawStore *store, int64 position, Size length)
{
	char *bytes = palloc(length);

	if (position < store->buffer.len)
		return memcpy(bytes, store->buffer.data + position, length);
	seek(store, position);
	if (BufFileRead(store->file, bytes, length) != length)
		report_io_error();
	return bytes;
}

static void
append_bytes(DrawStore *store, const char *bytes, int length)
{
	int64 limit = Min(work_mem * INT64CONST(1024), (int64) MaxAllocSize / 2);

	if (store->file == NULL && store->size + length > limit)
	{
		MemoryContext caller =
			MemoryContextSwitchTo(GetMemoryChunkContext(store));
		ResourceOwner owner = CurrentResourceOwner;

		CurrentResourceOwner = store->owner;
		PrepareTempTablespaces();
		store->file = BufFileCreateTemp(false);
		CurrentResourceOwner = owner;
		MemoryContextSwitchTo(caller);
	}
	if (store->file == NULL)
		appendBinaryStringInfo(&store->buffer, bytes, length);
	else
	{
		seek(store, store->size);
		BufFileWrite(store->file, unconstify(char *, bytes), length);
	}
	store->size += length;
}

/* A new entry has no position yet. */
static IndexEntry *
look_up(DrawStore *store, const StringInfoData *name, HASHACTION action)
{
	uint64 hash =
		hash_bytes_extended((unsigned char *) name->data, name->len, 0);

	for (;; hash++)
	{
		bool found;
		IndexEntry *entry = hash_search(store->index, &hash, action, &found);

		if (!found && entry != NULL)
			*entry = (IndexEntry){hash, -1, name->len};
		if (!found || (entry->name_length == name->len &&
					   memcmp(read_bytes(store, entry->position, name->len),
							  name->data, name->len) == 0))
			return entry;
	}
}

void *
draw_store_get(DrawStore *store, const StringInfoData *name)
{
	const IndexEntry *entry = look_up(store, name, HASH_FIND);

	if (entry == NULL)
		return NULL;
	return read_bytes(store, entry->position + name->len, entry->draw_length);
}

void
draw_store_put(DrawStore *store, const StringInfoData *name, const void *draw)
{
	IndexEntry *entry = look_up(store, name, HASH_ENTER);

	entry->position = store->size;
	entry->draw_length = (int) VARSIZE(draw);
	append_bytes(store, name->data, name->len);
	append_bytes(store, draw, entry->draw_length);
}

uint64 *
draw_store_note(DrawStore *store, const StringInfoData *name)
{
	IndexEntry *entry = look_up(store, name, HASH_ENTER);

	if (entry->position < 0)
	{
		entry->position = store->size;
		append_bytes(store, name->data, name->len);
	}
	return &entry->note;
}

void
add_to_name(StringInfo name, Oid type, Datum value, bool isnull)
{
	const char *bytes = (const char *) &value;
	int length = isnull ? -1 : get_typlen(type);

	if (!isnull && get_typbyval(type))
		length = sizeof(Datum);
	else if (!isnull && length == -1)
	{
		struct varlena *plain = PG_DETOAST_DATUM_PACKED(value);

		bytes = VARDATA_ANY(plain);
		length = (int) VARSIZE_ANY_EXHDR(plain);
	}
	else if (!isnull)
	{
		bytes = DatumGetPointer(value);
		length = length > 0 ? length : (int) strlen(bytes);
	}
	appendBinaryStringInfo(name, (const char *) &length, sizeof(length));
	appendBinaryStringInfo(name, bytes, Max(length, 0));
}
