/*
 * method.c
 *	  The table of methods, and the life of an iterator.
 */
#include "sampler/method.h"

#include <string.h>

const SampleMethod *const sample_methods[] = {
	&auto_method,
	&s_method,
	&a_method,
	&b_method,
	&c_method,
	&d_method,
	&d_geometric_method,
	&sg_method,
	&sg_star_method,
	&hidden_shuffle_method,
	&beta_binomial_method,
	&hypergeometric_method,
	&r_method,
	&x_method,
	&y_method,
	&z_method,
	&l_method,
	&fisher_yates_method,
	&sparse_fisher_yates_method,
	&membership_method,
	&floyd_method,
	NULL,
};

/* Not tolower, which in a Turkish locale would miss the I of FISHER_YATES. */
static int
ascii_lower(char letter)
{
	return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

const SampleMethod *
sample_method_named(const char *name)
{
	for (const SampleMethod *const *method = sample_methods; *method; method++)
	{
		for (size_t i = 0; ascii_lower(name[i]) == (*method)->name[i]; i++)
		{
			if (name[i] == '\0')
				return *method;
		}
	}
	return NULL;
}

void
sampler_start(Sampler *sampler)
{
	const SampleMethod *method = sampler->method;

	if (sampler->n == 0 || method->state_size == 0)
		return;
	sampler->state = host_allocate(&sampler->host, 1, method->state_size);
	memset(sampler->state, 0, method->state_size);
	if (method->start != NULL)
		method->start(sampler);
}

void
sampler_finish(Sampler *sampler)
{
	if (sampler->state != NULL && sampler->method->finish != NULL)
		sampler->method->finish(sampler);
	host_release(&sampler->host, sampler->state);
	sampler->state = NULL;
}
