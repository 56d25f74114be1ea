# One call is one sample in a connection's first statement, with nothing
# preloaded.  Where the library comes too late to be sure of that, the statement
# runs with a warning, and is right the second time.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres',
	'CREATE EXTENSION vitter_tsm;' . slurp_file('t/one_call.sql'));

# What the first run gives: some cannot be made right, others only not proven so.
my %in_doubt = (
	'groups, in WITH, read under two conditions: by_tens' => '[tf]',
	'groups, in WITH, read under two conditions: over_tens' => '[tf]',
	'WITH, read twice: VITTER' => '[tf]',
	'view with a subquery for n, tested: sample' => '[tf]',
	'IN, with several operands for one outer row: sample' => '[tf]',
	'equal calls, in WITH, read twice: sample' => '[tf]',
	'WITH for each outer row, read twice: sample' => '[tf]',
	'column of an outer join, in WITH, read twice: sample' => 't',
	'lateral subquery, in WITH, read twice: sample' => 't',
	'view, mentioned twice: sample' => 't',
	'view, with two equal columns: sample' => 't',
	'column of a join, tested and returned: sample' => 't');

my @trials = split /\n/, $node->safe_psql('postgres',
	q{SELECT place || ': ' || draw, translate(settings, E'\n', ' '), translate(sql, E'\n', ' ')
	  FROM trials});
cmp_ok(scalar @trials, '>', 300, 'there are trials');

for my $trial (@trials)
{
	my ($name, $settings, $sql) = split /\|/, $trial, 3;
	my (undef, $output, $messages) = $node->psql('postgres',
		"\\set VERBOSITY verbose\n$settings BEGIN; $sql;\n\\warn again\n$sql; ROLLBACK");

	if (my $first = delete $in_doubt{$name})
	{
		like(
			"$messages\n$output",
			qr/WARNING:  01000: one call may draw.*session_preload_libraries.*\nagain\n$first\nt\z/s,
			"$name warns at first");
	}
	else
	{
		is("$messages\n$output", "again\nt\nt", $name);
	}
}
is_deeply(\%in_doubt, {}, 'every warning was tried');

my (undef, $output, $messages) = $node->psql(
	'postgres', q{LOAD 'vitter_tsm';
	SELECT count(DISTINCT ids) FROM buyers, (
	  SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = u.kind) AS ids
	  FROM (VALUES (0), (1)) u (kind)) q});
like("$output $messages", qr/^24 .*WARNING: .*those rows have no key/s,
	'rows without a key warn when a join repeats them');

done_testing();
