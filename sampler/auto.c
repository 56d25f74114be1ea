/*
 * auto.c
 *	  The default method: split the range into parts whose picks fit in the
 *	  first-level cache, and in each draw integers until enough are distinct.
 *
 * That treats all of a part's positions alike, so its subsets are equally
 * likely.  No position passes through floating point, so the low bits are even
 * at any N.
 */
#include <stdbool.h>
#include <string.h>

#include "sampler/method.h"
#include "sampler/range_split.h"

#define BATCH_SIZE 1024

/* Parts with at most this many positions for each pick use a bitmap. */
#define MAX_BITMAP_SPARSITY 32

/* Below this many picks, the radix passes cost more than they save. */
#define MIN_RADIX_SORT 48

#define DIGIT_BITS 8
#define DIGIT_VALUES (1 << DIGIT_BITS)
#define MOVES_AT_ONCE 4

typedef struct Batches
{
	RangeSplit split;
	uint64_t offsets[BATCH_SIZE]; /* the latest part's picks, from its start */
} Batches;

static void
pick_with_bitmap(RangePart part, uint64_t *restrict offsets, Rng *restrict rng)
{
	uint64_t bitmap[BATCH_SIZE * MAX_BITMAP_SPARSITY / 64];
	uint64_t size = part.span + 1;
	/* Marking whichever side is smaller keeps repeats below one in two. */
	bool mark_omitted = part.picks > size / 2;
	uint64_t missing = mark_omitted ? size - part.picks : part.picks;
	size_t words = part.span / 64 + 1;

	memset(bitmap, 0, words * sizeof(uint64_t));
	while (missing > 0)
	{
		uint64_t offset = rng_below(rng, size);

		missing -= ~bitmap[offset / 64] >> (offset % 64) & 1;
		bitmap[offset / 64] |= UINT64_C(1) << (offset % 64);
	}

	for (size_t i = 0; i < words; i++)
	{
		uint64_t picked = mark_omitted ? ~bitmap[i] : bitmap[i];

		if (i == words - 1)
			picked &= UINT64_MAX >> (63 - part.span % 64);
		for (; picked != 0; picked &= picked - 1)
			*offsets++ = i * 64 + (uint64_t) __builtin_ctzll(picked);
	}
}

/*
 * One radix pass.  A group's loads all come before its stores: on a CPU that
 * does not speculate past stores, each move would wait for the one before.
 */
static void
move_by_digit(const uint64_t *from, uint64_t *to, size_t count, int shift,
			  uint16_t *next_place)
{
	size_t done = 0;

	for (; done + MOVES_AT_ONCE <= count; done += MOVES_AT_ONCE)
	{
		uint64_t values[MOVES_AT_ONCE];
		size_t places[MOVES_AT_ONCE];

#pragma GCC unroll 4
		for (int i = 0; i < MOVES_AT_ONCE; i++)
			values[i] = from[done + i];
#pragma GCC unroll 4
		for (int i = 0; i < MOVES_AT_ONCE; i++)
			places[i] = next_place[(values[i] >> shift) % DIGIT_VALUES]++;
#pragma GCC unroll 4
		for (int i = 0; i < MOVES_AT_ONCE; i++)
			to[places[i]] = values[i];
	}
	for (; done < count; done++)
		to[next_place[(from[done] >> shift) % DIGIT_VALUES]++] = from[done];
}

/*
 * Draws with replacement, and sorts by the two leading digits.  That leaves
 * only a few neighbours out of order, and takes no branch that depends on the
 * values.
 */
static void
draw_nearly_sorted(RangePart part, uint64_t *offsets, Rng *rng)
{
	uint64_t by_minor[BATCH_SIZE];
	/* A digit's count goes one further on, so that sums give first places. */
	uint16_t minor_place[DIGIT_VALUES + 1] = {0};
	uint16_t major_place[DIGIT_VALUES + 1] = {0};
	int bits = 64 - __builtin_clzll(part.span);
	int shift = bits > 2 * DIGIT_BITS ? bits - 2 * DIGIT_BITS : 0;
	Rng in_registers = *rng;

	for (size_t i = 0; i < part.picks; i++)
	{
		offsets[i] = rng_at_most(&in_registers, part.span);
		minor_place[(offsets[i] >> shift) % DIGIT_VALUES + 1]++;
		major_place[(offsets[i] >> shift) / DIGIT_VALUES + 1]++;
	}
	*rng = in_registers;

	for (int digit = 1; digit < DIGIT_VALUES; digit++)
	{
		minor_place[digit] += minor_place[digit - 1];
		major_place[digit] += major_place[digit - 1];
	}
	move_by_digit(offsets, by_minor, part.picks, shift, minor_place);
	move_by_digit(by_minor, offsets, part.picks, shift + DIGIT_BITS,
				  major_place);
}

/* An insertion sort that drops repeats; returns how many offsets are left. */
static size_t
finish_sort(uint64_t *offsets, size_t count)
{
	uint64_t greatest = offsets[0];
	size_t distinct = 1;

	for (size_t i = 1; i < count; i++)
	{
		uint64_t offset = offsets[i];
		size_t place = distinct;

		if (offset > greatest)
		{
			offsets[distinct++] = greatest = offset;
			continue;
		}
		while (place > 0 && offsets[place - 1] > offset)
			place--;
		if (place > 0 && offsets[place - 1] == offset)
			continue;
		for (size_t moved = distinct++; moved > place; moved--)
			offsets[moved] = offsets[moved - 1];
		offsets[place] = offset;
	}
	return distinct;
}

/* Adds offset to the sorted ones unless it is there; returns their count. */
static size_t
insert_if_new(uint64_t *offsets, size_t count, uint64_t offset)
{
	size_t place = 0;

	for (size_t length = count; length > 1; length -= length / 2)
		place += offsets[place + length / 2 - 1] < offset ? length / 2 : 0;
	place += count > 0 && offsets[place] < offset;

	if (place < count && offsets[place] == offset)
		return count;
	memmove(offsets + place + 1, offsets + place,
			(count - place) * sizeof(uint64_t));
	offsets[place] = offset;
	return count + 1;
}

static void
pick_by_sorting(RangePart part, uint64_t *restrict offsets, Rng *restrict rng)
{
	size_t distinct = 0;

	if (part.picks >= MIN_RADIX_SORT)
	{
		draw_nearly_sorted(part, offsets, rng);
		distinct = finish_sort(offsets, part.picks);
	}
	while (distinct < part.picks)
		distinct =
			insert_if_new(offsets, distinct, rng_at_most(rng, part.span));
}

static void
start(Sampler *sampler)
{
	Batches *batches = sampler->state;

	range_split_init(&batches->split, sampler->n, sampler->N);
}

static uint64_t
first_of_next_batch(Sampler *sampler)
{
	Batches *batches = sampler->state;
	RangePart part =
		range_split_next(&batches->split, BATCH_SIZE, &sampler->rng);

	if (part.span < part.picks * MAX_BITMAP_SPARSITY)
		pick_with_bitmap(part, batches->offsets, &sampler->rng);
	else
		pick_by_sorting(part, batches->offsets, &sampler->rng);

	sampler->ready = batches->offsets + 1;
	sampler->ready_end = batches->offsets + part.picks;
	sampler->ready_base = part.first;
	return part.first + batches->offsets[0];
}

const SampleMethod auto_method = {
	.name = "auto",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.state_size = sizeof(Batches),
	.start = start,
	.next = first_of_next_batch,
};
