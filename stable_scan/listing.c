/*
 * listing.c
 *	  The entries of an index, in the order of their keys' values.
 *
 * The values are taken in slices, each wider than the last.  A slice is filled
 * in one of two ways, and sorted.  Where most integers are keys, it lists the
 * integers that have such a value, and looks each up when its turn comes.
 * Where few are, as in a hash partition, it passes over the whole index.
 */
#include "postgres.h"

#include <math.h>

#include "access/relscan.h"
#include "executor/executor.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"

#include "frames/btree_leaves.h"
#include "frames/index_survey.h"
#include "sampler/stable_values.h"
#include "stable_scan/key_index.h"
#include "stable_scan/listing.h"
#include "support/compat.h"

/* The sizes of slices; see next_width(). */
#define FIRST_SLICE_KEYS 32
#define SLICE_GROWTH 4
#define STEPS_PER_CANDIDATE 256
#define PASS_ENTRIES 500
#define PASS_MARGIN 8

/* For each entry, so many steps of a walk take about as long as a scan. */
#define STEPS_PER_ENTRY 4
#define NEGLIGIBLE_STEPS 10000

typedef struct Candidate
{
	double value;
	int64 key;
	ItemPointerData address; /* invalid until the key is looked up */
} Candidate;

StaticAssertDecl(sizeof(Candidate) <= BYTES_PER_CANDIDATE, "a slice must fit");

struct Listing
{
	ScanState *scan;
	Relation index;
	Budget *budget;
	ListingCounts *counts;
	KeyCover cover;
	StableWalk walk;
	double steps; /* that listing integers has taken */

	Candidate *candidates;
	size_t capacity;
	size_t count;
	size_t next;
	double width;  /* of this slice */
	double beyond; /* the least value that no slice has had */

	IndexScanDesc lookup;
	StringInfoData addresses; /* of the current value */
};

#define ST_SORT sort_candidates
#define ST_ELEMENT_TYPE Candidate
#define ST_COMPARE(a, b) (((a)->value > (b)->value) - ((a)->value < (b)->value))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static IndexScanDesc
begin_scan(Listing *listing, bool with_keys)
{
	IndexScanDesc scan =
		begin_index_scan(listing->scan->ss_currentRelation, listing->index,
						 listing->scan->ps.state->es_snapshot, 1);

	scan->xs_want_itup = with_keys;
	return scan;
}

Listing *
listing_open(ScanState *scan, Oid index, Budget *budget, ListingCounts *counts)
{
	Listing *listing = palloc0(sizeof(Listing));
	Index table = ((Scan *) scan->ps.plan)->scanrelid;

	listing->scan = scan;
	listing->budget = budget;
	listing->counts = counts;
	initStringInfo(&listing->addresses);
	listing->index =
		index_open(index, exec_rt_fetch(table, scan->ps.state)->rellockmode);
	return listing;
}

bool
listing_has_every_row(const Listing *listing)
{
	Snapshot snapshot = listing->scan->ps.state->es_snapshot;

	return !snapshot->takenDuringRecovery ||
		   is_older_than_snapshot(listing->index, snapshot);
}

void
listing_start(Listing *listing, int64 seed)
{
	/* The cover holds for as long as the snapshot, and so across rescans. */
	if (listing->lookup == NULL)
	{
		IndexScanDesc survey = begin_scan(listing, true);

		cover_keys(survey, listing->budget, &listing->cover);
		index_endscan(survey);
		listing->lookup = begin_scan(listing, false);
	}
	listing_stop(listing);
	stable_walk_init(&listing->walk, seed);
	listing->steps = listing->width = 0;
	listing->budget->keys = listing->cover.keys;
	listing->beyond = listing->budget->lower;
}

static bool
add_candidate(Listing *listing, Candidate candidate)
{
	if (listing->count == listing->capacity)
	{
		size_t capacity = Min(Max(2 * listing->capacity, 256),
							  (size_t) (2 * max_slice_size()));

		if (capacity <= listing->count)
			return false;
		listing->candidates =
			listing->candidates
				? repalloc(listing->candidates, capacity * sizeof(Candidate))
				: palloc(capacity * sizeof(Candidate));
		listing->capacity = capacity;
	}
	listing->candidates[listing->count++] = candidate;
	return true;
}

static bool
list_stretch(Listing *listing, Stretch stretch, double from, double to)
{
	for (int64 key = stretch.first;; key++)
	{
		double value;

		CHECK_FOR_INTERRUPTS();
		listing->steps++;
		if (!stable_walk_to(&listing->walk, key, &value))
			key = stable_walk_last_above(&listing->walk);
		else if (value >= from && value <= to &&
				 !add_candidate(listing, (Candidate){value, key}))
			return false;
		if (key >= stretch.last)
			return true;
	}
}

static bool
list_integers(Listing *listing, double from, double to)
{
	for (int i = 0; i < listing->cover.count; i++)
		if (!list_stretch(listing, listing->cover.stretches[i], from, to))
			return false;
	return true;
}

static bool
pass_over_index(Listing *listing, double from, double to)
{
	IndexScanDesc scan = begin_scan(listing, true);
	double before = pages_touched();
	bool fits = true;
	Candidate candidate;

	search_for_key(scan, BTGreaterEqualStrategyNumber, PG_INT64_MIN);
	while (fits && index_getnext_tid(scan, ForwardScanDirection))
	{
		CHECK_FOR_INTERRUPTS();
		read_key(listing->index, scan->xs_itup, &candidate.key);
		candidate.address = scan->xs_heaptid;
		if (stable_walk_to(&listing->walk, candidate.key, &candidate.value) &&
			candidate.value >= from && candidate.value <= to)
			fits = add_candidate(listing, candidate);
	}
	index_endscan(scan);
	listing->counts->passes++;
	listing->budget->index_pages += pages_touched() - before;
	return fits;
}

/* To reach a value, the walk opens the blocks around each key below it. */
static double
steps_to_reach(const Listing *listing, double value)
{
	return value > 0 ? value * listing->cover.keys * (1 - log2(value)) : 0;
}

static bool
has_time_to_list(const Listing *listing)
{
	return listing->steps + steps_to_reach(listing, listing->beyond) <=
		   STEPS_PER_ENTRY * listing->budget->notes->entries + NEGLIGIBLE_STEPS;
}

/* A slice that is dear to fill is made wide, so that one is usually enough. */
static double
next_width(const Listing *listing, Way way)
{
	const Budget *budget = listing->budget;
	double all = way == BY_PASS ? budget->notes->entries : Max(budget->keys, 1);
	double size = way == BY_PASS
					  ? Max(PASS_MARGIN * likely_entries(budget), PASS_ENTRIES)
					  : Max(steps_to_reach(listing, listing->beyond) /
								STEPS_PER_CANDIDATE,
							FIRST_SLICE_KEYS);

	size = Max(size, SLICE_GROWTH * listing->width * all);
	return Min(size, max_slice_size()) / all;
}

/* Returns false if the slice outgrew work_mem. */
static bool
fill_slice(Listing *listing, Way way)
{
	double from = listing->beyond;
	double to;

	listing->width = next_width(listing, way);
	to = Min(from + listing->width, listing->budget->upper);
	listing->beyond = nextafter(to, INFINITY);
	listing->count = listing->next = 0;
	stable_walk_limit(&listing->walk, to);
	if (!(way == BY_PASS ? pass_over_index : list_integers)(listing, from, to))
		return false;
	sort_candidates(listing->candidates, listing->count);
	if (listing->count == 0)
		listing->budget->position = to;
	return true;
}

/* Makes a candidate ready, unless the values have run out or cost too much. */
static Listed
prepare_candidate(Listing *listing)
{
	const Budget *budget = listing->budget;

	for (;;)
	{
		bool has_candidate = listing->next < listing->count;
		Way way;

		CHECK_FOR_INTERRUPTS();
		if (has_candidate &&
			ItemPointerIsValid(&listing->candidates[listing->next].address))
			return LISTED_VALUE;
		if (!has_candidate && listing->beyond > budget->upper)
			return LISTED_ALL;

		way = choose_way(budget, has_candidate || has_time_to_list(listing));
		if (has_candidate && way == BY_LOOKUPS)
			return LISTED_VALUE;
		if (has_candidate)
			listing->beyond = listing->candidates[listing->next].value;
		if (way == GIVE_UP || !fill_slice(listing, way))
			return LISTED_TOO_DEARLY;
	}
}

/* Returns false if there are more than a slice could hold. */
static bool
add_address(Listing *listing, ItemPointer address)
{
	appendBinaryStringInfo(&listing->addresses, (char *) address,
						   sizeof(ItemPointerData));
	return listing->addresses.len <=
		   2 * max_slice_size() * sizeof(ItemPointerData);
}

static bool
finish_lookup(Listing *listing)
{
	IndexScanDesc scan = listing->lookup;
	double before = pages_touched();
	bool fits = true;

	while (fits && index_getnext_tid(scan, ForwardScanDirection))
		fits = add_address(listing, &scan->xs_heaptid);
	listing->counts->lookups++;
	listing->budget->index_pages += pages_touched() - before;
	return fits;
}

/* Keys with equal values are not parted, since only a value marks a place. */
static bool
take_value(Listing *listing)
{
	double value = listing->candidates[listing->next].value;
	bool fits = true;

	listing->budget->position = value;
	while (fits && listing->next < listing->count &&
		   listing->candidates[listing->next].value == value)
	{
		Candidate *candidate = &listing->candidates[listing->next++];

		if (ItemPointerIsValid(&candidate->address))
			fits = add_address(listing, &candidate->address);
		else
		{
			search_for_key(listing->lookup, BTEqualStrategyNumber,
						   candidate->key);
			fits = finish_lookup(listing);
		}
	}
	return fits;
}

static bool
take_nulls(Listing *listing)
{
	listing->budget->position = INFINITY;
	search_for_nulls(listing->lookup);
	return finish_lookup(listing);
}

static int
compare_addresses(const void *a, const void *b)
{
	return ItemPointerCompare((ItemPointer) a, (ItemPointer) b);
}

Listed
listing_next(Listing *listing, Entries *entries)
{
	const Budget *budget = listing->budget;
	Listed listed = prepare_candidate(listing);
	bool wants_nulls = !budget->notes->bounded && !isinf(budget->position);
	bool fits;

	if (listed == LISTED_TOO_DEARLY || (listed == LISTED_ALL && !wants_nulls))
		return listed;

	resetStringInfo(&listing->addresses);
	fits = listed == LISTED_ALL ? take_nulls(listing) : take_value(listing);
	entries->addresses = (ItemPointer) listing->addresses.data;
	entries->count = listing->addresses.len / (int) sizeof(ItemPointerData);
	if (!fits)
		return LISTED_TOO_DEARLY;
	qsort(entries->addresses, entries->count, sizeof(ItemPointerData),
		  compare_addresses);
	return LISTED_VALUE;
}

void
listing_stop(Listing *listing)
{
	if (listing->candidates)
		pfree(listing->candidates);
	listing->candidates = NULL;
	listing->capacity = listing->count = listing->next = 0;
}

void
listing_close(Listing *listing)
{
	if (listing->lookup)
		index_endscan(listing->lookup);
	index_close(listing->index, NoLock);
}
