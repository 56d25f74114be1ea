# What ran on 1.0 runs as a connection's first statement, preloaded or not: with
# the same seeded samples, as few page accesses and as few row locks.
#
# Under the definitions of 1.0 nothing loads the library until the executor calls
# an aggregate.  So there, a first statement gets the plan that 1.0 gave it.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->append_conf('postgresql.conf', "autovacuum = off\njit = off\nlog_statement = none");
$node->start;
for my $database (qw(old late preloaded))
{
	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql($database,
		    'CREATE EXTENSION pgrowlocks; CREATE EXTENSION vitter_tsm'
		  . ($database eq 'old' ? q{ VERSION '1.0';} : ';')
		  . slurp_file('t/statements.sql'));
}
$node->safe_psql('postgres', 'ALTER DATABASE preloaded SET session_preload_libraries = vitter_tsm');

# Returns its answer, a measure of its work, and any messages.
sub run_first
{
	my ($database, $sql, $measure) = @_;

	$measure //= q{SELECT sum(pg_stat_get_xact_blocks_fetched(oid)) FROM pg_class
		WHERE relnamespace = 'public'::regnamespace};
	my (undef, $output, $messages) = $node->psql($database, "BEGIN; $sql; $measure; ROLLBACK");
	my ($answer, $work) = split /\n/, $output;

	return ($answer // $messages, $work, $messages);
}

my @statements = split /\n/, $node->safe_psql('old', 'TABLE statements');
cmp_ok(scalar @statements, '>', 140, 'there are statements');

for my $statement (@statements)
{
	my ($reading, $view, $sql) = split /\|/, $statement;
	my (undef, $before) = run_first('old', $sql);

	# This one is known to cost more: copies of a LATERAL call cannot be made to
	# agree, so its WITH query is materialized, and the view read once.
	(undef, $before) = run_first('old', "SELECT count(ids) FROM $view")
	  if "$view, $reading" eq 'beside, in WITH, twice';

	for my $database (qw(late preloaded))
	{
		my ($answer, $buffers, $messages) = run_first($database, $sql);
		my $name = "$view, $reading, $database";

		is($answer, 10, $name) or next;
		cmp_ok($buffers, '<=', 1.25 * $before, "$name: $buffers buffers against $before");
		is($messages, '', "$name: no warning")
		  unless $database eq 'late' && $reading eq 'in WITH, twice';
	}
}

for my $database (qw(late preloaded))
{
	for my $condition ('true', 'ids IS NOT NULL')
	{
		my @results = run_first(
			$database,
			"SELECT id, cardinality(ids) FROM keyed WHERE $condition
			 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED",
			q{SELECT count(*) FROM pgrowlocks('tasks')});

		is_deeply(\@results, [ '1|2', 1, '' ], "a queue WHERE $condition locks one row, $database");
	}
}

# From 16 on, a condition that reaches a group's key changes its seeded sample.
for my $calls (
	'reservoir_sample(id, 3, 42)',
	'reservoir_sample(id, 3, (SELECT 42))',
	'reservoir_sample(id, 3, 42), reservoir_sample(id, 1)')
{
	my $groups = "SELECT task, $calls FROM helpers GROUP BY task";

	for my $sql (
		"WITH s (task, ids) AS ($groups) SELECT (SELECT ids FROM s WHERE task = 1)",
		"WITH s (task, ids) AS NOT MATERIALIZED ($groups)
		 SELECT a.ids, b.ids FROM s a, s b WHERE a.task = 1 AND b.task BETWEEN 1 AND 1",
		"SELECT array_agg((SELECT ids FROM ($groups) s (task, ids) WHERE s.task = u.task)) FROM urgent u",
		"SELECT reservoir_sample(id, 3, 1) FROM (
		   SELECT t.id, n, (SELECT reservoir_sample(h.id, 2) FROM helpers h WHERE h.task = t.id) AS drawn
		   FROM tasks t LEFT JOIN ($groups) s (task, n) ON s.task = t.id) q
		 WHERE drawn IS NOT NULL AND cardinality(drawn) = 2",
		"WITH gone AS (DELETE FROM helpers WHERE id = ANY (
		   (SELECT ids FROM ($groups) s (task, ids) WHERE task = 1)::int[]) RETURNING id)
		 SELECT array_agg(id ORDER BY id) FROM gone")
	{
		my ($sample) = run_first('old', $sql);

		like($sample, qr/^\{[\d,{}|]+$/, 'there is a seeded sample');
		is((run_first($_, $sql))[0], $sample, "it is the same $_: $sql" =~ s/\s+/ /gr)
		  for qw(late preloaded);
	}
}

# A refresh by itself, and each job of a restore, is a connection's first statement.
my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';
my @stored = grep { /^(joined and tested|by keys, tested|by an outer key|mentioned twice)\|/ } @statements;
my $totals = 'SELECT ' . join ' + ', map { "(TABLE stored_$_)" } 0 .. $#stored;

$node->safe_psql('late',
	join '', map { "CREATE MATERIALIZED VIEW stored_$_ AS " . (split /\|/, $stored[$_])[2] . ' WITH NO DATA;' }
	  0 .. $#stored);
$node->safe_psql('late', "REFRESH MATERIALIZED VIEW stored_$_") for 0 .. $#stored;
is($node->safe_psql('late', $totals), 280, 'materialized views are refreshed');

$node->safe_psql('postgres', 'CREATE DATABASE restored');
$node->command_ok([ qw(pg_dump --jobs=2 --format=directory --file), $dump, 'late' ], 'dumped by two jobs');
$node->command_checks_all([ qw(pg_restore --jobs=2 --exit-on-error --dbname=restored), $dump ],
	0, [], [qr/\A\z/], 'restored by two jobs');
is($node->safe_psql('restored', $totals), 280, 'and whole');

done_testing();
