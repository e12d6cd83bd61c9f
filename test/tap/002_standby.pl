# A hot standby answers as its primary does, also while the primary writes.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Cluster;
use RoadnetTest;
use Test::More;

my $primary = start_server('primary', allows_streaming => 1,
	settings => [ 'hot_standby_feedback = on', 'max_standby_streaming_delay = -1' ]);
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

my $routes = q{
	SELECT count(*), md5(string_agg(path::text, '' ORDER BY seq))
	FROM roadnet.shortest_path('grid', ARRAY[0, 19, 210], ARRAY[399, 380, 45]) AS path};

sub replay
{
	sql($primary, shift);
	$primary->wait_for_catchup($standby);
	return;
}

create_grid($primary, 'grid', 20);
replay('VACUUM (FREEZE) roadnet_data.grid_graph, roadnet_data.grid_hierarchy');
is(sql($standby, $routes), sql($primary, $routes), 'the standby has the routes of a network built on the primary');

my $reader = $standby->background_psql('postgres');
my $old_routes = $reader->query_safe("BEGIN ISOLATION LEVEL REPEATABLE READ; $routes");
replay("UPDATE grid SET cost = 1 WHERE id % 11 = 0; SELECT roadnet.refresh('grid')");
isnt(sql($standby, $routes), $old_routes, 'a new snapshot sees a write');
is($reader->query_safe($routes), $old_routes, 'an old one does not');
is($reader->query_safe("COMMIT; $routes"), sql($primary, $routes), 'until its transaction ends');

my $writer = $primary->background_psql('postgres');
$writer->query_safe('BEGIN; DELETE FROM grid WHERE source = 0');
replay('CHECKPOINT');
is_exact($standby, 'grid', 'a write that is replayed but not committed is not seen');
$writer->query_safe('ROLLBACK');
$writer->quit;

my @loads = (
	start_load($primary, [ 'reprice@20', 'rebuild_roads@10', 'refresh' ], '--client=2', '--time=3', '-Dside=20'),
	start_load($standby, ['audit'], '--time=3'));
for my $side ('the primary writes', 'every answer of the standby is right for its snapshot')
{
	my ($succeeded, $output) = (shift @loads)->();
	ok($succeeded, $side) or diag($output);
}
replay('VACUUM FULL roadnet_data.grid_graph, roadnet_data.grid_hierarchy');
is($reader->query_safe($routes), sql($primary, $routes), 'a connection of the standby follows a rewrite of the storage');
$reader->quit;

my (undef, undef, $error) = $standby->psql('postgres', "SELECT roadnet.refresh('grid')");
like($error, qr/read-only transaction/, 'the standby refuses to refresh');

$standby->promote;
follows_writes($standby, 'grid', 'a promoted standby follows its own writes');

done_testing();
