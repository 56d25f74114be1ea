# Compiled queries give the samples that interpreted ones give.
use strict;
use warnings FATAL => 'all';

use FeatureServer;
use Test::More;

my $node = FeatureServer::start();
my $compile = q{
	SET jit = on;
	SET jit_above_cost = 0;
	SET jit_inline_above_cost = 0;
	SET jit_optimize_above_cost = 0;};

like(
	$node->safe_psql('postgres', "$compile EXPLAIN TABLE features"),
	qr/^JIT:\n  Functions: [1-9].*\n  Options: Inlining true, Optimization true/m,
	'this server compiles the query');
is( $node->safe_psql('postgres', "$compile TABLE features"),
	$node->safe_psql('postgres', 'SET jit = off; TABLE features'),
	'the samples are the same');

done_testing();
