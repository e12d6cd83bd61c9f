# Under a steady stream of updates, with vacuum, storage levels off.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $node = start_server('storage', settings => ['autovacuum = off']);
create_grid($node, 'grid', 100);

sub stored_bytes { return sql($node, 'SELECT bytes FROM roadnet.networks'); }

# Vacuum runs after a fixed number of updates, so that the result does not depend on the machine's speed.
sub update_and_vacuum
{
	my ($round) = @_;
	sql($node, qq{
		DO \$\$ BEGIN
		  FOR n IN 100 * $round .. 100 * $round + 99 LOOP
		    UPDATE grid SET cost = 1 + n % 90 WHERE id = n * 7919 % 20000;
		    COMMIT;
		  END LOOP;
		END \$\$;
		VACUUM roadnet_data.grid_graph, roadnet_data.grid_hierarchy});
	return stored_bytes();
}

my $built = stored_bytes();
my @sizes = map { update_and_vacuum($_) } 1 .. 12;
note "built: $built, then: @sizes";
cmp_ok($sizes[-1], '<', 3 * $built, 'storage stays within three times its size');
cmp_ok($sizes[-1], '<', 1.2 * $sizes[5], 'and the second half of the updates adds little');

# A refresh of a fresh network writes nothing. After a new connection, it builds everything again.
sub rebuild_by_refresh
{
	my ($round) = @_;
	sql($node, "INSERT INTO grid (id, source, target, cost, reverse_cost) VALUES (-$round, $round, 9999 - $round, 900, 900)");
	my $newest = sql($node, 'SELECT pg_current_xact_id()');
	sql($node, "SELECT roadnet.refresh('grid')");
	is( sql($node, qq{
			SELECT count(*) FROM (SELECT xmin FROM roadnet_data.grid_graph UNION ALL
			  SELECT xmin FROM roadnet_data.grid_hierarchy) AS chunks WHERE xmin::text::bigint <= $newest}),
		0, "refresh $round writes every chunk again");
	sql($node, 'VACUUM roadnet_data.grid_graph, roadnet_data.grid_hierarchy');
	return stored_bytes();
}

my @refreshed = map { rebuild_by_refresh($_) } 1 .. 5;
note "refreshed: @refreshed";
cmp_ok($refreshed[-1], '<', $refreshed[1] + $built / 2, 'refreshes reuse the space of those before');
is_exact($node, 'grid', 'the network is exact after all of it');

done_testing();
