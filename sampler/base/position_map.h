/*
 * position_map.h
 *	  A hash table from positions to positions, 16 bytes an entry.
 */
#ifndef SAMPLER_POSITION_MAP_H
#define SAMPLER_POSITION_MAP_H

#include "sampler/base/host.h"

/* A key that maps to itself is never stored; equal halves mark a free entry. */
typedef struct PositionEntry
{
	uint64_t key;
	uint64_t value;
} PositionEntry;

/* Starts as the identity: every position maps to itself, at no cost. */
typedef struct PositionMap
{
	SamplerHost host;
	PositionEntry *entries;
	uint64_t capacity; /* 0 or a power of two */
	uint64_t count;
} PositionMap;

/* Copies host, and allocates nothing yet. */
extern void position_map_init(PositionMap *map, const SamplerHost *host);

/* Makes room for count entries in all.  Nothing else allocates. */
extern void position_map_reserve(PositionMap *map, uint64_t count);

/* Maps key to value != key, given room, and returns what it mapped to. */
extern uint64_t position_map_exchange(PositionMap *map, uint64_t key,
									  uint64_t value);

/* For use as a set: adds key, given room, and says whether it was new. */
static inline int
position_map_add(PositionMap *map, uint64_t key)
{
	return position_map_exchange(map, key, ~key) == key;
}

/* Does key map to another position? */
extern int position_map_has(const PositionMap *map, uint64_t key);

/* Maps key to itself again, and returns what it mapped to. */
extern uint64_t position_map_remove(PositionMap *map, uint64_t key);

/* The most memory held at once while growing to count entries; saturates. */
extern size_t position_map_peak_bytes(const PositionMap *map, uint64_t count);

extern void position_map_free(PositionMap *map);

#endif
