# stable_random() gives a text the same value in every database encoding.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;

# SQL_ASCII says nothing about its bytes, so they are taken as they are.
my %spellings = (UTF8 => 'c3a9', LATIN1 => 'e9', EUC_JP => '8fabb1', SQL_ASCII => 'c3a9');
my %values;

for my $encoding (sort keys %spellings)
{
	$node->safe_psql('postgres',
		qq{CREATE DATABASE "$encoding" TEMPLATE template0 ENCODING '$encoding' LOCALE 'C'});
	$values{$encoding} = $node->safe_psql(
		$encoding, "CREATE EXTENSION vitter_tsm;
		SELECT stable_random('caf' || convert_from('\\x$spellings{$encoding}', '$encoding'), 42)");
}
like($values{UTF8}, qr/^0\.\d+$/, 'an accented word has a value');
is($values{$_}, $values{UTF8}, "the same in $_") for qw(LATIN1 EUC_JP SQL_ASCII);
like(
	$node->safe_psql('SQL_ASCII', q{SELECT stable_random(convert_from('\xe9', 'SQL_ASCII'), 42)}),
	qr/^0\.\d+$/, 'SQL_ASCII takes bytes that are not UTF-8');

done_testing();
