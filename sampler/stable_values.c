/*
 * stable_values.c
 *	  A uniform value for each key and seed, whose least can be found without
 *	  computing the others.
 *
 * Think of every integer as having an independent uniform value, and reveal
 * those from the top down.  Of m values that are known only to exceed a floor,
 * the least is
 *
 *		floor + (1 - floor) * (1 - V^(1/m))
 *
 * for a uniform V, and belongs to a uniformly chosen key.  The others are then
 * independent and uniform above it.  An aligned block of 2^h keys, less that
 * key, is h smaller aligned blocks, so the same step serves for each of them.
 * V and the key come from a generator that is seeded with the block's place.
 *
 * The outermost blocks are {0}, each [2^h, 2^(h+1)), and their complements.  So
 * a value takes about half as many steps as its key has bits.
 */
#include "sampler/stable_values.h"

#include <stdbool.h>

#include "sampler/base/portable_math.h"
#include "sampler/variates/rng.h"

#define LAST_BELOW_ONE (1 - 0x1p-53)

/* Each use of a stream has a word of its own, so that none meets another. */
enum
{
	WORD_FOR_BLOCK = 0, /* and the next */
	WORD_FOR_ONE_KEY = 2,
	WORD_FOR_TEXT = 3
};

static Rng
stream_at(uint64_t seed, uint64_t stream, int word)
{
	Rng rng;

	rng_seed(&rng, seed, stream);
	while (word-- > 0)
		rng_next(&rng);
	return rng;
}

/* The bits below the highest one that is set. */
static uint64_t
bits_below_highest(uint64_t word)
{
	for (int shift = 1; shift < 64; shift *= 2)
		word |= word >> shift;
	return word >> 1;
}

/*
 * Opens the largest block that holds the key but not its neighbour.  The least
 * is found by adding to the floor, so rounding cannot put it below.
 */
static KeyBlock
open_block(uint64_t seed, uint64_t key, uint64_t neighbour, double floor)
{
	KeyBlock block = {.mask = bits_below_highest(key ^ neighbour),
					  .least_key = key};
	double rise;

	if (block.mask == 0)
	{
		Rng rng = stream_at(seed, key, WORD_FOR_ONE_KEY);

		rise = rng_open_unit(&rng);
	}
	else
	{
		uint64_t first = key & ~block.mask;
		uint64_t size = block.mask + 1;

		/* No two blocks have the same middle. */
		Rng rng = stream_at(seed, first + size / 2, WORD_FOR_BLOCK);

		rise = -portable_expm1(portable_log(rng_open_unit(&rng)) /
							   (double) (int64_t) size);
		block.least_key = first | (rng_next(&rng) & block.mask);
	}
	block.least = floor + (1 - floor) * rise;
	if (block.least > LAST_BELOW_ONE)
		block.least = LAST_BELOW_ONE;
	return block;
}

static bool
holds(const KeyBlock *block, uint64_t key)
{
	return (key ^ block->least_key) <= block->mask;
}

void
stable_walk_init(StableWalk *walk, int64_t seed)
{
	walk->seed = seed;
	walk->depth = 0;
}

double
stable_walk_to(StableWalk *walk, int64_t key, double limit)
{
	uint64_t seed = (uint64_t) walk->seed;
	uint64_t bits = (uint64_t) key;
	KeyBlock *block;

	while (walk->depth > 0 && !holds(&walk->blocks[walk->depth - 1], bits))
		walk->depth--;
	if (walk->depth == 0)
		walk->blocks[walk->depth++] =
			open_block(seed, bits, key < 0 ? UINT64_MAX : 0, 0);

	for (block = &walk->blocks[walk->depth - 1];
		 block->least <= limit && block->least_key != bits; block++)
		walk->blocks[walk->depth++] =
			open_block(seed, bits, block->least_key, block->least);
	return block->least;
}

int64_t
stable_walk_last_above(const StableWalk *walk)
{
	const KeyBlock *block = &walk->blocks[walk->depth - 1];

	return (int64_t) (block->least_key | block->mask);
}

/* Only the one spelling of each integer, so that no two texts share a value. */
static bool
spells_integer(const char *text, size_t length, int64_t *integer)
{
	bool negative = length > 0 && text[0] == '-';
	size_t digits = length - negative;
	uint64_t size = 0;

	if (digits == 0 || digits > 19 || (text[negative] == '0' && length > 1))
		return false;
	for (size_t i = negative; i < length; i++)
	{
		if (text[i] < '0' || text[i] > '9')
			return false;
		size = size * 10 + (uint64_t) (text[i] - '0');
	}
	*integer = (int64_t) (negative ? -size : size);
	return size <= (uint64_t) INT64_MAX + negative;
}

/* The hash so far seeds the generator for the next eight bytes. */
static uint64_t
hash_text(const char *text, size_t length, uint64_t seed)
{
	Rng rng = stream_at(seed, length, WORD_FOR_TEXT);

	for (size_t start = 0; start < length; start += 8)
	{
		uint64_t word = 0;

		for (size_t i = start; i < length && i < start + 8; i++)
			word = word << 8 | (unsigned char) text[i];
		rng_seed(&rng, rng_next(&rng), word);
	}
	return rng_next(&rng);
}

double
stable_value_of_text(const char *text, size_t length, int64_t seed)
{
	StableWalk walk;
	int64_t integer;

	if (!spells_integer(text, length, &integer))
		return open_unit_from_word(hash_text(text, length, (uint64_t) seed));
	stable_walk_init(&walk, seed);
	return stable_walk_to(&walk, integer, 1);
}
