/*
 * visible_keys.c
 *	  The values that random() would have had in the rows returned.
 *
 * Think of each slot as having an independent uniform key, and of the shuffle
 * as visiting them in ascending order.  The least of S keys above p leaves
 * (1 - p) U^(1/S) of the interval above it, so they can be made in turn
 * (Bentley and Saxe 1980).
 */
#include "postgres.h"

#include <math.h>

#include "random_order/execute/visible_keys.h"

/* random() gives the multiples of this in [0, 1). */
#define GRID 0x1p-52
#define LAST_KEY (1 - GRID)

#define INITIAL_CAPACITY 16

void
keys_init(VisibleKeys *keys, Rng *parent, bool descending)
{
	*keys = (VisibleKeys){.descending = descending,
						  .kept = palloc(INITIAL_CAPACITY * sizeof(double)),
						  .capacity = INITIAL_CAPACITY,
						  .latest = -GRID};
	rng_split(parent, &keys->rng);
}

void
keys_start_frame(VisibleKeys *keys, uint64 nslots)
{
	keys->slots_left = nslots;
}

void
keys_pass_slots(VisibleKeys *keys, uint64 count)
{
	Assert(count <= keys->slots_left);
	for (; count > 0; count--)
		keys->log_tail +=
			log(rng_open_unit(&keys->rng)) / (double) keys->slots_left--;
}

static double
mirror(const VisibleKeys *keys, double key)
{
	return keys->descending ? LAST_KEY - key : key;
}

/* A tie would call for the query's further sort keys, or for its DISTINCT. */
static double
next_on_grid(VisibleKeys *keys, double key)
{
	key = Max(floor(key / GRID) * GRID, keys->latest + GRID);
	return keys->latest = Min(key, LAST_KEY);
}

double
keys_keep(VisibleKeys *keys)
{
	if (keys->nkept == keys->capacity)
	{
		keys->capacity *= 2;
		keys->kept = repalloc_huge(keys->kept, keys->capacity * sizeof(double));
	}
	keys->kept[keys->nkept] = next_on_grid(keys, -expm1(keys->log_tail));
	return mirror(keys, keys->kept[keys->nkept++]);
}

/*
 * An attempt is given up because few keys were small, so fresh ones would be
 * too small on the whole.  What it learned must stand: k matches have the kept
 * keys, and the others are uniform above the last slot passed.  The ordinary
 * plan's keys after its k-th are uniform above that one, and are moved there.
 */
double
keys_replace(VisibleKeys *keys, double ordinary_key)
{
	double key = mirror(keys, ordinary_key);
	double passed = -expm1(keys->log_tail);

	if (keys->nreplaced < keys->nkept)
	{
		keys->pivot = key;
		return mirror(keys, keys->kept[keys->nreplaced++]);
	}
	key = passed + (1 - passed) * (key - keys->pivot) / (1 - keys->pivot);
	return mirror(keys, next_on_grid(keys, key));
}
