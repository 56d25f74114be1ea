# Memory stays within about work_mem, whatever n is.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

plan skip_all => 'needs /proc to see peak memory' unless -r '/proc/self/status';

my $node = PostgreSQL::Test::Cluster->new('memory');
$node->init;

# Without the fast plans, the rescans would take hours.
$node->append_conf(
	'postgresql.conf', qq{
jit = off
autovacuum = off
statement_timeout = ${PostgreSQL::Test::Utils::timeout_default}s
});
$node->start;

# The holes make the list of 5.25 million addresses 6 MB long.
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE UNLOGGED TABLE t AS SELECT generate_series(1, 6000000) AS id;
	DELETE FROM t WHERE id % 8 = 0;
	CREATE FUNCTION peak_kb() RETURNS int LANGUAGE sql AS $$
	  SELECT substring(pg_read_file('/proc/self/status')
	                   FROM 'VmPeak:\s*(\d+)')::int
	$$;
});

# Returns the query's result, by how many kB it raised the peak of a new backend
# that has already run the small query, and the query's reports.
sub measure
{
	my ($work_mem, $small, $query) = @_;
	my ($output, $reports) = run_watched(
		$node, qq{
		LOAD 'vitter_tsm';
		SET vitter_tsm.random_order = always;
		SET seed = 0;
		SET enable_seqscan = off;
		SET work_mem = '$work_mem';
		$small \\g /dev/null
		SELECT peak_kb() AS before \\gset
		\\warn measuring
		$query;
		SELECT peak_kb() - :before;
	});
	my @lines = split /\n/, $output;

	note "$lines[1] kB with work_mem = $work_mem: $query";
	return (@lines, $reports =~ s/.*^measuring$//msr);
}

sub sample
{
	my ($n) = @_;
	return "SELECT count(*), sum(id) FROM t TABLESAMPLE VITTER($n) REPEATABLE (1)";
}

my ($tight, $growth) = measure('1MB', sample(1), sample(5_000_000));
like($tight, qr/^5000000\|/, 'five million rows');
cmp_ok($growth, '<', 2048, 'in about 1 MB');

(my $roomy, $growth) = measure('64MB', sample(1), sample(5_000_000));
cmp_ok($growth, '>', 4096, 'the measurement sees memory when it is used');
is($tight, $roomy, 'the same sample either way');

# Probing with more hits than fit.
($tight, undef, my $reports) = measure('64kB', sample(1), sample(7000));
is(frames_in($reports), 'heap', '7,000 rows are probed for');
is( $tight,
	(measure('64MB', sample(1), sample(7000)))[0],
	'the same sample when the hits go to a file');

sub rescans
{
	my ($count, $table) = @_;
	return "SELECT sum((SELECT count(*) FROM $table TABLESAMPLE VITTER(1 + g % 2)))
		FROM (SELECT generate_series(1, $count) AS g) s";
}
(my $rows, $growth) = measure('1MB', rescans(10, 't'), rescans(50_000, 't'));
is($rows, 75_000, 'each of 50,000 rescans draws anew');
cmp_ok($growth, '<', 256, 'and they do not add up');

# Two million entries are 16 MB, and a million hits must be sorted.
$node->safe_psql(
	'postgres', q{
	CREATE UNLOGGED TABLE keyed AS SELECT generate_series(1, 2000000) AS id;
	ALTER TABLE keyed ADD PRIMARY KEY (id);
});
for my $frame (qw(key_range index_entries btree))
{
	my $force = "SET vitter_tsm.debug_frame = $frame;";
	my $count = 'SELECT count(*) FROM keyed TABLESAMPLE VITTER';

	($rows, $growth, $reports) = measure('1MB', "$count(1)", "$force $count(900000)");
	is($rows, 900_000, "900,000 rows by $frame");
	is(frames_in($reports), frame_name($frame), 'which serves');
	cmp_ok($growth, '<', 2560, 'in about 1 MB, and a sort\'s overhead');

	($rows, $growth, $reports) = measure(
		'64kB',
		$force . rescans(10, 'keyed'),
		rescans(20_000, 'keyed'));
	is($rows, 30_000, "each of 20,000 rescans by $frame draws anew");
	is(frames_in($reports), frame_name($frame), 'in that frame');
	cmp_ok($growth, '<', 256, 'and they do not add up');
}

sub shuffle
{
	my ($n) = @_;
	return "SELECT count(*)
		FROM (SELECT FROM t WHERE id % 16 = 1 ORDER BY random() LIMIT $n) s";
}

# With a frame forced, only the want of memory makes an attempt give up.
my %outcomes = (1000 => 'answered', 300_000 => 'gave up');
for my $n (sort keys %outcomes)
{
	($rows, $growth, $reports) =
	  measure('1MB', shuffle(1), 'SET vitter_tsm.debug_frame = heap;' . shuffle($n));
	is($rows, $n, "$n rows in random order");
	is_deeply([ outcomes_in($reports) ], [ $outcomes{$n} ], "the attempt $outcomes{$n}");
	cmp_ok($growth, '<', 3072, 'in about 1 MB, and a sort\'s overhead');
}

sub reshuffles
{
	my ($count) = @_;
	return "SELECT count((SELECT id FROM t WHERE id > -g ORDER BY random() LIMIT 1))
		FROM (SELECT generate_series(1, $count) AS g) s";
}
($rows, $growth, $reports) = measure('1MB', reshuffles(10), reshuffles(20_000));
is($rows, 20_000, 'each of 20,000 rescans in random order finds a row');
is_deeply([ outcomes_in($reports) ], ['answered'], 'without the ordinary plan');
cmp_ok($growth, '<', 256, 'and they do not add up');

done_testing();
