# pg_upgrade loses the aggregates' support function, so a first statement whose
# only calls have OVER is planned without the library.  It is right, or warns.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres',
	    'CREATE EXTENSION vitter_tsm;'
	  . slurp_file('t/one_call.sql')
	  . q{UPDATE pg_proc SET prosupport = 0 WHERE prokind = 'a' AND proname ~ '^reservoir_'});

my @trials = split /\n/, $node->safe_psql('postgres',
	q{SELECT place || ': ' || draw, translate(settings, E'\n', ' '), translate(sql, E'\n', ' ')
	  FROM trials WHERE sql ~ 'OVER|over_tens'});
cmp_ok(scalar @trials, '>', 25, 'there are trials');

# The second has a store that spills.
push @trials, map {
	"rescan of partitions in $_|SET enable_material = off; SET work_mem = '$_';|"
	  . 'SELECT count(DISTINCT ids) = 2500 FROM buyers LEFT JOIN (SELECT '
	  . 'reservoir_sample(id, 1) OVER (PARTITION BY (id + 1) / 2) AS ids FROM ranked) w ON true'
} '4MB', '64kB';
push @trials,
  'parallel join without a limit|SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; '
  . 'SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off;|'
  . 'SELECT count(DISTINCT ids) = 1 FROM sales JOIN (SELECT id, '
  . 'reservoir_sample(id, 4) OVER () AS ids FROM buyers) w ON id = product WHERE dawdle(product)';

# Those that are copied, or take a value from an outer row.
my $in_doubt = qr/twice|used in|outer (row|key|range|join)|joined row|each row of|two conditions|EXISTS/;

for my $trial (@trials)
{
	my ($name, $settings, $sql) = split /\|/, $trial, 3;
	my (undef, $output, $messages) = $node->psql('postgres',
		"$settings BEGIN; $sql;\n\\warn again\n$sql; ROLLBACK");

	if ($name =~ $in_doubt)
	{
		like("$messages\n$output",
			qr/(WARNING:  one call may draw.*with OVER was planned before.*\nagain\n[tf]|\Aagain\nt)\nt\z/s,
			"$name is right, or warns");
	}
	else
	{
		is("$messages\n$output", "again\nt\nt", $name);
	}
}

# Returns the result and the number of warnings.
sub first_statement
{
	my ($sql) = @_;
	my (undef, $output, $messages) = $node->psql('postgres', "SET enable_material = off; $sql");

	return $output . ' ' . (() = $messages =~ /WARNING:  one call may draw/g);
}

# Other input must never get an earlier run's sample.
my $pick = '(reservoir_sample(n, 1) OVER ())[1] + 1';
for my $step (
	"SELECT $pick FROM r WHERE n < 5",
	"WITH copy AS MATERIALIZED (TABLE r) SELECT $pick FROM copy WHERE n < 5",
	"WITH copy AS (TABLE r) SELECT $pick FROM generate_series(1, 4) n WHERE n = (SELECT max(n) FROM copy)")
{
	is( first_statement(
			"WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL ($step)) SELECT array_agg(n) FROM (TABLE r LIMIT 8) s"),
		'{1,2,3,4,5} 1',
		"a recursion moves on: $step");
}

$node->safe_psql('postgres', q{
	CREATE FUNCTION either(int, int) RETURNS int VOLATILE STRICT LANGUAGE plpgsql
	  AS 'BEGIN RETURN CASE WHEN random() < 0.5 THEN $1 ELSE $2 END; END';
	CREATE AGGREGATE any_one(int) (SFUNC = either, STYPE = int);
	CREATE TABLE pairs AS SELECT i / 2 AS k FROM generate_series(1, 6000) i;
	ANALYZE pairs});

my $rescanned = 'FROM generate_series(1, 9) LEFT JOIN';
for my $input (
	'SELECT random() FROM buyers',
	'SELECT id FROM buyers WHERE random() < 0.5',
	'SELECT (SELECT random() + id) FROM buyers',
	'VALUES (random()), (random())',
	'SELECT r.id FROM buyers b JOIN ranked r ON r.id = (SELECT b.id + (random() * 99)::int)',
	'SELECT sum(id) OVER (ORDER BY id RANGE (random() * 99)::int PRECEDING) FROM buyers',
	'SELECT (reservoir_sample(id, 1) OVER (ROWS 9 PRECEDING))[1] FROM buyers',
	'SELECT any_one(id) FROM buyers',
	'SELECT any_one(id) OVER () FROM buyers',
	'SELECT x FROM buyers b, LATERAL (SELECT (reservoir_sample(id, 1) OVER ())[1] AS x
	   FROM buyers WHERE id > b.id) l WHERE b.id < 3')
{
	like(
		first_statement(
			"SELECT bool_and(x = ANY (sample)) $rescanned (
			   SELECT x, reservoir_sample(x, 1000000) OVER () AS sample FROM ($input) s (x)) w ON true"),
		qr/^t [12]$/,
		"a sample is of its own frame: $input");
}
is( first_statement(
		"SET work_mem = '64kB'; SET enable_sort = off; SELECT bool_and(x = ANY (sample)) $rescanned (
		   SELECT x, reservoir_sample(x, 1000000) OVER () AS sample
		   FROM (SELECT row_number() OVER () * 10000 + k FROM pairs GROUP BY k) s (x)) w ON true"),
	't 1',
	'or of groups that spill, and come in another order');
for my $call (
	'reservoir_sample(id, 99) OVER (ORDER BY id RANGE (random() * 11)::int PRECEDING)',
	'reservoir_sample(random(), 1) OVER ()')
{
	is( first_statement(
			"SELECT count(DISTINCT sample) > 1 $rescanned (
			   SELECT id, $call AS sample FROM buyers) w ON id = 12"),
		't 1',
		"nor is an earlier one kept for $call");
}

is( first_statement(
		'SELECT (SELECT bool_and(id = ANY (sample)) FROM (
		   SELECT id, reservoir_sample(id, 4) OVER (ORDER BY id ROWS 3 PRECEDING) AS sample
		   FROM buyers) w)'),
	't 0',
	'a window that could be rescanned, and is not, gives no warning');

done_testing();
