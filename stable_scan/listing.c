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
	bool in_lookup;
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

/* Keys with equal values are not parted, since only a value marks a place. */
static bool
must_take_next(const Listing *listing)
{
	return listing->next < listing->count &&
		   (ItemPointerIsValid(&listing->candidates[listing->next].address) ||
			listing->candidates[listing->next].value ==
				listing->budget->position);
}

/* Makes a candidate ready, unless the values have run out or cost too much. */
static Listed
prepare_candidate(Listing *listing)
{
	const Budget *budget = listing->budget;

	while (!must_take_next(listing))
	{
		bool has_candidate = listing->next < listing->count;
		Way way;

		if (!has_candidate && listing->beyond > budget->upper)
			return LISTED_ALL;
		way = choose_way(budget, has_candidate || has_time_to_list(listing));
		if (has_candidate && way == BY_LOOKUPS)
			break;
		if (has_candidate)
			listing->beyond = listing->candidates[listing->next].value;
		if (way == GIVE_UP || !fill_slice(listing, way))
			return LISTED_TOO_DEARLY;
	}
	return LISTED_ENTRY;
}

static bool
continue_lookup(Listing *listing, ItemPointer address)
{
	double before = pages_touched();

	listing->in_lookup =
		index_getnext_tid(listing->lookup, ForwardScanDirection) != NULL;
	listing->budget->index_pages += pages_touched() - before;
	*address = listing->lookup->xs_heaptid;
	return listing->in_lookup;
}

Listed
listing_next(Listing *listing, ItemPointer address)
{
	Budget *budget = listing->budget;

	while (!listing->in_lookup || !continue_lookup(listing, address))
	{
		Listed listed = prepare_candidate(listing);

		CHECK_FOR_INTERRUPTS();
		if (listed == LISTED_ENTRY)
		{
			const Candidate *candidate = &listing->candidates[listing->next++];

			budget->position = candidate->value;
			*address = candidate->address;
			if (ItemPointerIsValid(address))
				break;
			search_for_key(listing->lookup, BTEqualStrategyNumber,
						   candidate->key);
		}
		else if (listed == LISTED_ALL && !budget->notes->bounded &&
				 !isinf(budget->position))
		{
			budget->position = INFINITY;
			search_for_nulls(listing->lookup);
		}
		else
			return listed;
		listing->counts->lookups++;
		listing->in_lookup = true;
	}
	return LISTED_ENTRY;
}

void
listing_stop(Listing *listing)
{
	if (listing->candidates)
		pfree(listing->candidates);
	listing->candidates = NULL;
	listing->capacity = listing->count = listing->next = 0;
	listing->in_lookup = false;
}

void
listing_close(Listing *listing)
{
	if (listing->lookup)
		index_endscan(listing->lookup);
	index_close(listing->index, NoLock);
}
