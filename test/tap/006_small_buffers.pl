# Networks are built, queried and repaired with far fewer shared buffers than they have pages.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

# With wal_level = minimal, PostgreSQL itself pins 32 buffers to commit a new table.
my $node = start_server('small_buffers', settings => [ 'autovacuum = off', 'wal_level = replica' ]);
sql($node, 'CREATE TABLE grid AS SELECT * FROM test.grid(80); ALTER TABLE grid ADD PRIMARY KEY (id)');

for my $size ('1MB', '128kB')
{
	$node->adjust_conf('postgresql.conf', 'shared_buffers', $size);
	$node->restart;
	sql($node, "SELECT roadnet.create_network('grid', 'grid')");
	is(sql($node, "SELECT bytes > 2 * pg_size_bytes(current_setting('shared_buffers')) FROM roadnet.indexes"),
		't', "the hierarchy does not fit in $size");
	follows_writes($node, 'grid', "$size: queries and small writes");
	sql($node, "UPDATE grid SET cost = cost + 1; SELECT roadnet.refresh('grid')");
	is_exact($node, 'grid', "$size: a write to every row and a refresh");

	my $cursors = join '', map { qq{
		DECLARE c$_ CURSOR FOR SELECT (roadnet.shortest_path_batch('grid', ARRAY[$_ * 150, 0], ARRAY[6399, 1])).node;
		FETCH c$_;} } 1 .. 40;
	is(sql($node, "BEGIN; $cursors COMMIT"), join("\n", map { $_ * 150 } 1 .. 40), "$size: open cursors hold no buffers");
	sql($node, "SELECT roadnet.drop_network('grid')");
}

done_testing();
