# Stacking arrays takes about the memory that array_agg takes.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

plan skip_all => 'needs /proc to see peak memory' unless -r '/proc/self/status';

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->append_conf('postgresql.conf', 'jit = off');
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE VIEW embeddings AS
	  SELECT array_fill(i::float4, '{2000}') AS vector FROM generate_series(1, 4000) i;
	CREATE FUNCTION peak_kb() RETURNS int LANGUAGE sql AS $$
	  SELECT substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')::int
	$$;});

# By how many kB an expression over the 32 MB raises the peak of a new backend
sub growth
{
	my ($stack, $from) = @_;
	$from //= 'FROM embeddings';
	my ($dimensions, $kb) = split /\n/, $node->safe_psql(
		'postgres', qq{
		SELECT peak_kb() AS before \\gset
		SELECT array_dims($stack) $from;
		SELECT peak_kb() - :before;});

	is($dimensions, '[1:4000][1:2000]', "$stack keeps every array");
	note "$kb kB";
	return $kb;
}

my $allowed = 1.25 * growth('array_agg(vector)');
for my $stack ('reservoir_sample(vector, 4000)',
	'reservoir_sample_weighted(vector, 1, 4000)',
	'reservoir_merge(ARRAY[vector], 1, 4000)')
{
	cmp_ok(growth($stack), '<', $allowed, 'in about the memory of array_agg');
}

my $part = q{array_fill(1::float4, ARRAY[4000, 2000 + 0 * random()::int])};
cmp_ok(growth("reservoir_merge($part, 4000, 4000)", ''),
	'<', $allowed, 'a large part is not taken apart all at once');

done_testing();
