/*
 * fisher_yates.c
 *	  Pre-initialized Fisher-Yates with undo (Ting 2021, section 2.2).
 *
 * Only the first sample from a deck takes O(N) time.  The deck is back in order
 * before the first position is returned, so any number of samples can share it.
 */
#include "sampler/fisher_yates.h"

#include "sampler/method.h"

typedef struct DealtHand
{
	uint32_t *cards;
	uint64_t cursor;
} DealtHand;

static void
prepare_deck(Deck *deck, uint64_t N)
{
	if (deck->cards == NULL || deck->capacity < N)
	{
		/* Empty first, in case the host refuses the larger one. */
		host_release(&deck->host, deck->cards);
		*deck = (Deck){.host = deck->host};
		deck->cards = host_allocate(&deck->host, N, sizeof(uint32_t));
		deck->capacity = N;
	}
	for (; deck->in_order < N; deck->in_order++)
	{
		deck->cards[deck->in_order] = (uint32_t) deck->in_order;
		host_poll(&deck->host, deck->in_order);
	}
}

static void
swap_cards(uint32_t *cards, uint64_t a, uint64_t b)
{
	uint32_t card = cards[a];

	cards[a] = cards[b];
	cards[b] = card;
}

/* hand holds each swap's partner until it is undone, and then its card. */
static void
deal(Sampler *sampler, Deck *deck, uint32_t *hand)
{
	uint64_t last = sampler->N - 1;
	uint64_t in_order = deck->in_order;

	/* If we are interrupted, the next sample must not trust the deck. */
	deck->in_order = 0;
	for (uint64_t i = 0; i < sampler->n; i++)
	{
		hand[i] = (uint32_t) rng_at_most(&sampler->rng, last - i);
		swap_cards(deck->cards, last - i, hand[i]);
		host_poll(&sampler->host, i);
	}
	for (uint64_t i = sampler->n; i-- > 0;)
	{
		uint32_t card = deck->cards[last - i];

		swap_cards(deck->cards, last - i, hand[i]);
		hand[i] = card;
		host_poll(&sampler->host, i);
	}
	deck->in_order = in_order;
}

static void
start(Sampler *sampler)
{
	DealtHand *hand = sampler->state;
	Deck temporary = {.host = sampler->host};
	Deck *deck = sampler->deck != NULL ? sampler->deck : &temporary;

	hand->cards = host_allocate(&sampler->host, sampler->n, sizeof(uint32_t));
	prepare_deck(deck, sampler->N);
	deal(sampler, deck, hand->cards);
	host_release(&temporary.host, temporary.cards);
}

static uint64_t
next_position(Sampler *sampler)
{
	DealtHand *hand = sampler->state;

	return hand->cards[hand->cursor++];
}

static void
finish(Sampler *sampler)
{
	DealtHand *hand = sampler->state;

	host_release(&sampler->host, hand->cards);
}

const SampleMethod fisher_yates_method = {
	.name = "fisher_yates",
	.order = SAMPLE_SHUFFLED,
	.memory = SAMPLE_MEMORY_ARRAY,
	.population_bits = 32,
	.state_size = sizeof(DealtHand),
	.start = start,
	.next = next_position,
	.finish = finish,
};
