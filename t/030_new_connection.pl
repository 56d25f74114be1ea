# One call is one sample in a connection's first statement, with nothing
# preloaded.  Where the library comes too late for that, the statement is
# refused, and works the second time.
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

my %needs_fence = map { $_ => 1 } (
	'WITH, read twice',
	'result used twice',
	'result used in a subquery',
	'for each outer row, used twice',
	'view, used twice',
	"view, with an outer row's key",
	"view, with an outer row's key from a subquery",
	'view, read as a whole row',
	"set operation, with an outer row's key",
	"WITH, with an outer row's key",
	'condition on the result, with a subquery for n');

my @trials = split /\n/, $node->safe_psql('postgres',
	q{SELECT place, draw, translate(settings, E'\n', ' '), translate(sql, E'\n', ' ')
	  FROM trials});
cmp_ok(scalar @trials, '>', 100, 'there are trials');

for my $trial (@trials)
{
	my ($place, $draw, $settings, $sql) = split /\|/, $trial;
	my (undef, $output, $errors) = $node->psql(
		'postgres', "\\set VERBOSITY verbose\n$settings $sql; $sql;",
		on_error_stop => 0);

	# The planner fences the volatile functions by itself.
	if ($needs_fence{$place} && $draw !~ /^(series|rows)/)
	{
		like(
			"$errors\n$output",
			qr/ERROR:  55000: vitter_tsm was loaded too late.*\nt\z/s,
			"$place: $draw is refused once");
	}
	else
	{
		is("$errors$output", "t\nt", "$place: $draw");
	}
}

done_testing();
