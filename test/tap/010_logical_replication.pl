# A subscriber keeps networks of its own, which follow the replicated edges and never stop the replication.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Utils;
use RoadnetAdmin;
use RoadnetTest;
use Test::More;

my @settings = ('fsync = off', 'max_prepared_transactions = 2', 'wal_retrieve_retry_interval = 100ms');
my $publisher = start_server('publisher', allows_streaming => 'logical',
	settings => [ @settings, 'logical_decoding_work_mem = 64kB' ]);
my $subscriber = start_server('subscriber', settings => [ @settings, 'max_logical_replication_workers = 6' ]);

sub subscribe
{
	my ($tables, $options) = @_;
	my $source = $publisher->connstr('postgres') =~ s/'/''/gr;
	sql($publisher, "CREATE PUBLICATION roads FOR $tables");
	sql($subscriber, "CREATE SUBSCRIPTION roads CONNECTION '$source' PUBLICATION roads $options");
	$subscriber->wait_for_subscription_sync($publisher, 'roads');
	return;
}

sub publish
{
	sql($publisher, $_[0]);
	$publisher->wait_for_catchup('roads');
	return;
}

sub unsubscribe
{
	is(sql($subscriber, 'SELECT apply_error_count + sync_error_count FROM pg_stat_subscription_stats'), 0,
		'the replication met no error');
	sql($subscriber, 'DROP SUBSCRIPTION roads');
	sql($publisher, 'DROP PUBLICATION roads');
	return;
}

# Many new edges leave the hierarchy stale, as they do anywhere.
sub audit { return sql($subscriber, "SELECT test.audit('grid', '{auto}')"); }

sub states { return join ', ', map { state_of($subscriber, $_) } @_; }

# Only the edge tables are published. The subscriber has `parts` in partitions, and another owner for everything.
my $columns = '(id int PRIMARY KEY, source int, target int, cost float8, name text)';
sql($publisher, qq{
	CREATE TABLE grid AS SELECT * FROM test.grid(10);
	ALTER TABLE grid ADD PRIMARY KEY (id);
	CREATE TABLE ways $columns;
	CREATE TABLE parts $columns;} . ways_sql('ways') . ';' . ways_sql('parts'));
create_grid($subscriber, 'grid', 1);
sql($subscriber, qq{
	CREATE ROLE surveyor;
	GRANT CREATE ON SCHEMA public TO surveyor;
	SET ROLE surveyor;
	CREATE TABLE ways $columns;
	CREATE VIEW seen AS TABLE ways;
	CREATE TABLE parts $columns PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF parts FOR VALUES FROM (1) TO (3);
	SELECT roadnet.create_network('ways', 'ways'), roadnet.create_network('manual', 'ways', maintenance => 'manual'),
	  roadnet.create_network('seen', 'seen'), roadnet.create_network('parts', 'parts');
	CREATE TABLE high PARTITION OF parts DEFAULT});
subscribe('TABLE grid, ways, parts', 'WITH (streaming = ' . (has_version($subscriber, 16) ? 'parallel' : 'on') . ', two_phase)');
is(audit(), 'exact', 'the initial copy is followed');
is(states(qw(ways parts manual seen)), '3, 3, out of date, out of date', 'or marked, where writes are');

for my $case (
	[ 'an UPDATE', 'UPDATE % SET cost = 2 WHERE id = 3', 4 ],
	[ 'an INSERT', 'INSERT INTO % VALUES (5, 2, 4, 1)', 2 ],
	[ 'a new id, in another partition', 'UPDATE % SET id = 6, cost = 1.5 WHERE id = 1', 2.5 ],
	[ 'a moved end', 'UPDATE % SET target = 7 WHERE id = 5', 4.5 ],
	[ 'a DELETE', 'DELETE FROM % WHERE id = 2', 10 ],
	[ 'a bad row that its transaction mends', "UPDATE % SET cost = 'NaN' WHERE id = 4; UPDATE % SET cost = 9 WHERE id = 4", 9 ],
	[ 'a TRUNCATE and new rows', 'TRUNCATE %; ' . ways_sql('%'), 3 ])
{
	my ($label, $write, $distance) = @$case;
	sql($subscriber, "SELECT roadnet.refresh('manual'), roadnet.refresh('seen')");
	publish(join '; ', 'BEGIN', (map { $write =~ s/%/$_/gr } qw(ways parts)), 'COMMIT');
	is(states(qw(ways parts manual seen)), "$distance, $distance, out of date, out of date", "$label is followed or marked");
}

publish("BEGIN; UPDATE ways SET cost = 5 WHERE id = 1; PREPARE TRANSACTION 'dearer'");
is(states('ways'), 3, 'a prepared transaction changes nothing');
publish("COMMIT PREPARED 'dearer'");
is(states('ways'), 7, 'until it commits');

publish(q{
	BEGIN;
	INSERT INTO grid SELECT id + 1000, source + 99, target + 99, cost, reverse_cost FROM test.grid(25);
	SAVEPOINT second_thoughts;
	INSERT INTO grid SELECT id + 9000, source, target, 1, 1 FROM test.grid(25);
	ROLLBACK TO second_thoughts;
	UPDATE grid SET cost = 500 WHERE id = 6;
	COMMIT});
is(audit(), 'exact', 'a transaction that is streamed in parts is followed');

for my $bad ("cost = 'NaN'", 'target = NULL')
{
	publish("UPDATE ways SET $bad WHERE id = 1");
	publish('UPDATE ways SET cost = cost + 1 WHERE id = 4');
	is(states('ways'), 'out of date', "a row with $bad marks the network");
	is(sql($subscriber, 'TABLE ways ORDER BY id'), sql($publisher, 'TABLE ways ORDER BY id'), 'and the rows keep coming');
	publish('UPDATE ways SET cost = 1, target = 2 WHERE id = 1');
	sql($subscriber, "SELECT roadnet.refresh('ways')");
	is(states('ways'), 3, 'a refresh takes in the mended row');
}

publish('TRUNCATE grid');
is(sql($subscriber, "SELECT edge_count, is_current FROM roadnet.networks WHERE name = 'grid'"), '0|t', 'a TRUNCATE is followed');
unsubscribe();
sql($_, 'DROP TABLE grid, ways, parts CASCADE; TRUNCATE spatial_ref_sys') for $publisher, $subscriber;

# All tables are published, the stored ones among them.
create_grid($publisher, 'grid', 10);
my $schema = PostgreSQL::Test::Utils::tempdir . '/schema.sql';
my %beginnings = (
	'a network of its own' => sub { create_grid($subscriber, 'grid', 1) },
	'a dump of the schema' => sub {
		$publisher->run_log([ 'pg_dump', '--schema-only', '--exclude-schema=test', "--file=$schema", 'postgres' ]) or die;
		$subscriber->safe_psql('postgres', slurp_file($schema) =~ s/^CREATE SCHEMA/$& IF NOT EXISTS/gmr);
	});
for my $beginning (sort keys %beginnings)
{
	$beginnings{$beginning}->();
	subscribe('ALL TABLES', '');
	is(audit(), 'exact', "$beginning: the initial copy of all tables gives a right network");
	publish('BEGIN; TRUNCATE grid; INSERT INTO grid SELECT * FROM test.grid(40); COMMIT');
	is(sql($subscriber, 'SELECT edge_count FROM roadnet.networks'), 3120, "$beginning: a reload arrives");
	publish(q{
		UPDATE grid SET cost = 0.5 WHERE id = 6;
		SELECT roadnet.refresh('grid'), roadnet.create_network('grid', 'grid', replace => true);
		DELETE FROM grid WHERE id > 200});
	is(audit(), 'exact', "$beginning: so do writes, whatever the publisher does to its own storage");
	follows_writes($publisher, 'grid', "$beginning: the publisher's network works too");
	unsubscribe();
	sql($subscriber, 'DROP TABLE grid CASCADE');
}

done_testing();
