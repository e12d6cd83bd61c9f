# Logical replication fires no statement trigger for its row changes. verify finds them, and refresh takes them in.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $publisher = start_server('publisher', allows_streaming => 'logical');
my $subscriber = start_server('subscriber');

sql($publisher, q{
	CREATE TABLE grid AS SELECT * FROM test.grid(10);
	ALTER TABLE grid ADD PRIMARY KEY (id);
	CREATE PUBLICATION roads FOR TABLE grid});
create_grid($subscriber, 'grid', 1);
my $source = $publisher->connstr('postgres') =~ s/'/''/gr;
sql($subscriber, "CREATE SUBSCRIPTION roads CONNECTION '$source' PUBLICATION roads");
$subscriber->wait_for_subscription_sync($publisher, 'roads');
is_exact($subscriber, 'grid', 'the initial copy is followed');

sql($publisher, 'UPDATE grid SET cost = 500 WHERE id = 6');
$publisher->wait_for_catchup('roads');
like(sql($subscriber, "SELECT * FROM roadnet.verify('grid')"), qr/\b6\b/, 'verify names the edge that changed unseen');
sql($subscriber, "SELECT roadnet.refresh('grid')");
is_exact($subscriber, 'grid', 'a refresh takes it in');

sql($publisher, 'TRUNCATE grid');
$publisher->wait_for_catchup('roads');
is(sql($subscriber, 'SELECT edge_count, is_current FROM roadnet.networks'), '0|t', 'a replicated TRUNCATE is followed');

# Storage in a publication of all tables needs a replica identity to be writable.
sql($subscriber, 'DROP SUBSCRIPTION roads');
sql($publisher, 'DROP TABLE grid; CREATE PUBLICATION everything FOR ALL TABLES');
create_grid($publisher, 'grid', 10);
follows_writes($publisher, 'grid', 'a network works in a database that publishes all its tables');

done_testing();
