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

done_testing();
