/*
 * position_map.c
 *	  Linear probing, at most three quarters full.
 */
#include "sampler/base/position_map.h"

#include <stdbool.h>

#include "sampler/base/wide.h"

#define MIN_CAPACITY 16
#define MAX_CAPACITY (UINT64_C(1) << 63)

static bool
is_free(const PositionEntry *entry)
{
	return entry->key == entry->value;
}

static uint64_t
home_of(const PositionMap *map, uint64_t key)
{
	return wide_multiply(key * UINT64_C(0x9E3779B97F4A7C15), map->capacity)
		.high;
}

/* The key's entry, or the free one where it would go. */
static PositionEntry *
find(const PositionMap *map, uint64_t key)
{
	uint64_t index = home_of(map, key);

	while (!is_free(&map->entries[index]) && map->entries[index].key != key)
		index = (index + 1) & (map->capacity - 1);
	return &map->entries[index];
}

static uint64_t
capacity_for(const PositionMap *map, uint64_t count)
{
	uint64_t capacity = map->capacity;

	while (count > capacity / 4 * 3 && capacity < MAX_CAPACITY)
		capacity = capacity == 0 ? MIN_CAPACITY : capacity * 2;
	return capacity;
}

void
position_map_init(PositionMap *map, const SamplerHost *host)
{
	*map = (PositionMap){.host = *host};
}

/* The map changes only at the end, so it survives an interrupt. */
void
position_map_reserve(PositionMap *map, uint64_t count)
{
	uint64_t capacity = capacity_for(map, count);
	PositionMap grown;

	if (capacity == map->capacity)
		return;

	grown = *map;
	grown.capacity = capacity;
	grown.entries = host_allocate(&map->host, capacity, sizeof(PositionEntry));
	for (uint64_t i = 0; i < capacity; i++)
	{
		host_poll(&map->host, i);
		grown.entries[i] = (PositionEntry){0, 0};
	}
	for (uint64_t i = 0; i < map->capacity; i++)
	{
		host_poll(&map->host, i);
		if (!is_free(&map->entries[i]))
			*find(&grown, map->entries[i].key) = map->entries[i];
	}
	host_release(&map->host, map->entries);
	*map = grown;
}

uint64_t
position_map_exchange(PositionMap *map, uint64_t key, uint64_t value)
{
	PositionEntry *entry = find(map, key);
	uint64_t previous = is_free(entry) ? key : entry->value;

	map->count += is_free(entry);
	*entry = (PositionEntry){key, value};
	return previous;
}

int
position_map_has(const PositionMap *map, uint64_t key)
{
	return map->count > 0 && !is_free(find(map, key));
}

/* Frees an entry, and moves back the later ones that had probed past it. */
static void
close_gap(PositionMap *map, uint64_t gap)
{
	uint64_t mask = map->capacity - 1;

	for (uint64_t i = (gap + 1) & mask; !is_free(&map->entries[i]);
		 i = (i + 1) & mask)
	{
		if (((i - home_of(map, map->entries[i].key)) & mask) >=
			((i - gap) & mask))
		{
			map->entries[gap] = map->entries[i];
			gap = i;
		}
	}
	map->entries[gap] = (PositionEntry){0, 0};
	map->count--;
}

uint64_t
position_map_remove(PositionMap *map, uint64_t key)
{
	PositionEntry *entry;
	uint64_t previous;

	if (map->count == 0)
		return key;
	entry = find(map, key);
	if (is_free(entry))
		return key;
	previous = entry->value;
	close_gap(map, (uint64_t) (entry - map->entries));
	return previous;
}

size_t
position_map_peak_bytes(const PositionMap *map, uint64_t count)
{
	uint64_t capacity = capacity_for(map, count);

	/* The last growth holds the old table beside the new. */
	if (capacity > map->capacity)
		capacity += capacity / 2;
	return array_bytes(capacity, sizeof(PositionEntry));
}

void
position_map_free(PositionMap *map)
{
	host_release(&map->host, map->entries);
	map->entries = NULL;
	map->capacity = 0;
	map->count = 0;
}
