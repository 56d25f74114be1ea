/*
 * stable_values.c
 *	  A uniform value for each key and seed, whose least can be found without
 *	  computing the others.
 *
 * Think of every integer as having an independent exponential variate E, and
 * 1 - exp(-E) as its value.  Reveal those from the top down.  Of m variates
 * that are known only to exceed a floor, the least is
 *
 *		floor - log(V) / m
 *
 * for a uniform V, and belongs to a uniformly chosen key.  The others are then
 * independent and exponential above it.  An aligned block of 2^h keys, less
 * that key, is h smaller aligned blocks, so the same step serves for each of
 * them.  V and the key are hashes of the seed and the block's place.
 *
 * The outermost blocks are {0}, each [2^h, 2^(h+1)), and their complements.  So
 * a value takes about half as many steps as its key has bits.
 */
#include "sampler/stable_values.h"

#include "sampler/base/portable_math.h"
#include "sampler/variates/rng.h"

#define LAST_BELOW_ONE (1 - 0x1p-53)

/* Of a seed's streams, two that nothing else uses. */
#define INTEGER_STREAM UINT64_C(0x737461626C650000)
#define TEXT_STREAM UINT64_C(0x737461626C650001)

/* Far more than the rounding of a value and of a limit together. */
#define LIMIT_MARGIN 0x1p-46

/* Which salt a hash takes, after the one that all share. */
typedef enum Purpose
{
	FOR_BLOCK = 1,
	FOR_LEAST_KEY,
	FOR_ONE_KEY
} Purpose;

static uint64_t
hash(const StableWalk *walk, uint64_t place, Purpose purpose)
{
	return mix_word(mix_word(place ^ walk->salts[0]) + walk->salts[purpose]);
}

/* The bits below the highest one that is set. */
static uint64_t
bits_below_highest(uint64_t word)
{
	word >>= 1;
	word |= word >> 1;
	word |= word >> 2;
	word |= word >> 4;
	word |= word >> 8;
	word |= word >> 16;
	return word | word >> 32;
}

/*
 * Opens the largest block that holds the key but not its neighbour.  The least
 * is found by adding to the floor, so rounding cannot put it below.
 */
static inline KeyBlock
open_block(const StableWalk *walk, uint64_t key, uint64_t neighbour,
		   double floor)
{
	uint64_t mask = bits_below_highest(key ^ neighbour);
	uint64_t first = key & ~mask;

	/* No two blocks have the same middle, unless one is a single key. */
	uint64_t middle = first + (mask + 1) / 2;
	double uniform = open_unit_from_word(
		hash(walk, middle, mask == 0 ? FOR_ONE_KEY : FOR_BLOCK));

	return (KeyBlock){
		.mask = mask,
		.least_key = first | (hash(walk, middle, FOR_LEAST_KEY) & mask),
		.least = floor - portable_log(uniform) / (double) (int64_t) (mask + 1)};
}

static bool
holds(const KeyBlock *block, uint64_t key)
{
	return (key ^ block->least_key) <= block->mask;
}

void
stable_walk_init(StableWalk *walk, int64_t seed)
{
	Rng rng;

	rng_seed(&rng, (uint64_t) seed, INTEGER_STREAM);
	for (int i = 0; i <= FOR_ONE_KEY; i++)
		walk->salts[i] = rng_next(&rng);
	walk->seed = seed;
	walk->limit = INFINITY;
	walk->depth = 0;
}

void
stable_walk_limit(StableWalk *walk, double limit)
{
	limit += limit * LIMIT_MARGIN;
	walk->limit = limit < 1 ? -portable_log1p(-limit) : INFINITY;
}

bool
stable_walk_to(StableWalk *walk, int64_t key, double *value)
{
	uint64_t bits = (uint64_t) key;
	int depth = walk->depth;
	KeyBlock block;

	while (depth > 0 && !holds(&walk->blocks[depth - 1], bits))
		depth--;
	if (depth == 0)
		walk->blocks[depth++] =
			open_block(walk, bits, key < 0 ? UINT64_MAX : 0, 0);

	block = walk->blocks[depth - 1];
	while (block.least <= walk->limit && block.least_key != bits)
		walk->blocks[depth++] = block =
			open_block(walk, bits, block.least_key, block.least);
	walk->depth = depth;

	if (block.least > walk->limit)
		return false;
	*value = -portable_expm1(-block.least);
	if (*value > LAST_BELOW_ONE)
		*value = LAST_BELOW_ONE;
	return true;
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
	Rng rng;

	rng_seed(&rng, seed, TEXT_STREAM);
	rng_seed(&rng, rng_next(&rng), length);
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
	double value = 0;

	if (!spells_integer(text, length, &integer))
		return open_unit_from_word(hash_text(text, length, (uint64_t) seed));
	stable_walk_init(&walk, seed);
	stable_walk_to(&walk, integer, &value);
	return value;
}
