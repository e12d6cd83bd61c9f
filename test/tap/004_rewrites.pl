# Rows move when a table is vacuumed or rewritten. A connection that remembers their places still answers rightly.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $node = start_server('rewrites', settings => ['autovacuum = off']);
create_grid($node, 'grid', 40);
my $reader = $node->background_psql('postgres');
my $audit = "SELECT test.audit('grid')";
my @storage = ('grid_graph', 'grid_hierarchy');

my @rewrites = (
	'VACUUM FULL grid',
	'CLUSTER grid USING grid_pkey',
	'VACUUM roadnet_data.grid_graph, roadnet_data.grid_hierarchy',
	'VACUUM FULL roadnet_data.grid_graph, roadnet_data.grid_hierarchy',
	join('; ', map { "CLUSTER roadnet_data.$_ USING ${_}_pkey" } @storage),
	'REINDEX SCHEMA roadnet_data',
	'REINDEX SCHEMA CONCURRENTLY roadnet_data');

my $round = 0;
for my $rewrite (@rewrites)
{
	$round++;
	sql($node, "UPDATE grid SET cost = $round WHERE id % 300 = $round");
	$reader->query_safe($audit);
	my $before = stored_chunks($node, 'grid');
	sql($node, $rewrite);
	is(stored_chunks($node, 'grid'), $before, "$rewrite rebuilds nothing");
	# New chunks take the places that it freed.
	sql($node, "UPDATE grid SET reverse_cost = $round WHERE id % 300 = 100 + $round");
	is($reader->query_safe($audit), 'exact', "$rewrite keeps the network working");
}
$reader->quit;
follows_writes($node, 'grid', 'it still follows every kind of write');

done_testing();
