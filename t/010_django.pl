# Django's order_by('?') gets the plan, from the README's two settings alone.
use strict;
use warnings FATAL => 'all';

use JSON::PP;
use List::Util qw(uniq);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('django');
$node->init;
$node->append_conf('postgresql.conf',
	"session_preload_libraries = 'vitter_tsm'\nvitter_tsm.random_order = on");
$node->start;

local $ENV{PGHOST} = $node->host;
local $ENV{PGPORT} = $node->port;

# The system's Python is the one that sees the system's packages.
my ($output, $errors) =
  run_command([ '/usr/bin/python3', 't/django/pick_questions.py' ]);
is($errors, '', 'Django runs');
my $report = decode_json($output);

like($report->{plan}, qr/Custom Scan \(Random Order\)/, 'the plan is ours');
unlike($report->{plan}, qr/Sort|Seq Scan/, 'and does not read the table');

my ($one, $other) = @{ $report->{draws} };
for my $rows ($one, $other)
{
	is(scalar(uniq map { $_->[0] } @$rows), 5, 'five different questions');
	is( scalar(grep { $_->[0] % 3 == 0 && $_->[1] eq "Question $_->[0]" } @$rows),
		5, 'active, and with their own text');
}
isnt(encode_json($one), encode_json($other), 'each call draws anew');

done_testing();
