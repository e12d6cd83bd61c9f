# Networks survive each way of copying a database: they work and follow their tables, with no rebuild.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use RoadnetTest;
use Test::More;

my $node = start_server('original');
my $folder = PostgreSQL::Test::Utils::tempdir;

# The dropped column gives the others new numbers in a restored table.
create_grid($node, 'grid', 30);
sql($node, q{
	INSERT INTO grid VALUES (-5000, 0, 899, 9, 9);
	CREATE ROLE surveyor;
	GRANT CREATE ON SCHEMA public TO surveyor;
	SET ROLE surveyor;
	CREATE TABLE parts (gone int, LIKE test.edge) PARTITION BY HASH (id);
	ALTER TABLE parts DROP gone;
	CREATE TABLE even PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 0);
	CREATE TABLE odd PARTITION OF parts FOR VALUES WITH (MODULUS 2, REMAINDER 1);
	INSERT INTO parts SELECT * FROM test.town();
	SELECT roadnet.create_network('parts', 'parts');
	CALL test.create_town('guarded');
	ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
	CALL test.create_town('behind', maintenance => 'manual');
	DELETE FROM behind WHERE id = 5;
	CALL test.create_town('manual', maintenance => 'manual');
	CREATE VIEW seen AS TABLE manual;
	CREATE MATERIALIZED VIEW frozen AS TABLE manual;
	SELECT roadnet.create_network('seen', 'seen'), roadnet.create_network('frozen', 'frozen');
	CREATE TABLE turning AS SELECT * FROM test.town();
	CREATE TABLE bans (path) AS VALUES ('{1,2,5}'::int[]);
	SELECT roadnet.create_network('turning', 'turning', turns => 'bans');
	SELECT roadnet.create_variant('hops', 'turning', cost_expression => '1'),
	  roadnet.create_variant('wary', 'hops', reluctance_expression => 'CASE id WHEN 4 THEN cost END'),
	  roadnet.create_variant('even_parts', 'parts', condition => 'id % 2 = 0');
	CREATE TABLE "Straßen" ("Nr" int PRIMARY KEY, u int, v int, shape geometry(LineString, 4326));
	INSERT INTO "Straßen" VALUES (1, 1, 2, 'LINESTRING(0 0, 0.01 0)');
	SELECT roadnet.create_network('it''s "odd"', '"Straßen"', directed => false, closed_from => 5000.5, hierarchy => 'none')});

my @networks = qw(grid parts guarded behind manual seen frozen);
my $catalog = q{
	SELECT to_jsonb(networks) - 'bytes' FROM roadnet.networks ORDER BY name;
	SELECT to_jsonb(indexes) - 'bytes' FROM roadnet.indexes ORDER BY network;
	SELECT to_jsonb(variants) - 'bytes' FROM roadnet.variants ORDER BY name;
	SELECT name FROM test.traces ORDER BY name;
	SELECT DISTINCT tgenabled FROM pg_trigger WHERE tgname LIKE 'roadnet%';
	SELECT relname, relowner::regrole, relrowsecurity FROM pg_class
	WHERE relnamespace = 'roadnet_data'::regnamespace ORDER BY relname};
my $original_catalog = sql($node, $catalog);
my @original_chunks = map { stored_chunks($node, $_) } @networks;

sub check_copy
{
	my ($server, $database, $how) = @_;
	is(sql($server, $catalog, $database), $original_catalog, "$how: the same networks, triggers and owners");
	is_deeply([ map { stored_chunks($server, $_, $database) } @networks ], \@original_chunks, "$how: nothing was rebuilt");
	follows_writes($server, $_, "$how: $_ follows its table", $database) for qw(grid parts guarded);
	is( sql($server, q{
			SELECT roadnet.distance('turning', 1, 6);
			BEGIN; DELETE FROM bans; SELECT roadnet.distance('turning', 1, 6); ROLLBACK}, $database),
		"26\n6", "$how: turns are obeyed and followed");
	is( sql($server, q{
			SELECT roadnet.path_edges('hops', 2, 5), roadnet.distance('wary', 2, 5), roadnet.distance('even_parts', 2, 5);
			BEGIN; UPDATE turning SET cost = 1 WHERE id = 4; SELECT roadnet.distance('wary', 2, 5); ROLLBACK}, $database),
		"{4}|3|9\n1", "$how: variants keep their expressions, and follow");
	is( sql($server, q{
			BEGIN;
			SET ROLE surveyor;
			DELETE FROM manual WHERE id = 5;
			SELECT string_agg(name, ' ' ORDER BY name) FROM roadnet.networks WHERE NOT is_current;
			INSERT INTO "Straßen" VALUES (2, 2, 3, 'LINESTRING(0.01 0, 0.02 0)');
			SELECT round(roadnet.distance('it''s "odd"', 3, 1));
			RESET ROLE;
			DROP TABLE grid, parts, guarded, behind, manual, turning, "Straßen" CASCADE;
			SELECT count(*) FROM test.traces;
			ROLLBACK}, $database),
		"behind manual seen\n2226\n0",
		"$how: writes are noticed, and networks go with their tables");
	return;
}

sub run
{
	my ($label, @command) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return $node->command_checks_all(\@command, 0, [], [qr/^$/], $label);
}

sql($node, "CREATE DATABASE $_") for qw(plain custom parallel);

run('plain dump', 'pg_dump', '--file', "$folder/plain.sql", 'postgres');
run('plain restore', 'psql', '-X', '--set=ON_ERROR_STOP=1', '--file', "$folder/plain.sql", 'plain');
check_copy($node, 'plain', 'plain');

run('custom dump', 'pg_dump', '--format=custom', '--file', "$folder/custom", 'postgres');
run('custom restore', 'pg_restore', '--single-transaction', '--dbname=custom', "$folder/custom");
check_copy($node, 'custom', 'custom');
sql($node, 'DELETE FROM grid WHERE id < 100', 'custom');
run('restore over the networks', 'pg_restore', '--clean', '--if-exists', '--dbname=custom', "$folder/custom");
check_copy($node, 'custom', 'clean');

run('parallel dump', 'pg_dump', '--format=directory', '--jobs=3', '--file', "$folder/directory", 'postgres');
run('parallel restore', 'pg_restore', '--jobs=3', '--dbname=parallel', "$folder/directory");
check_copy($node, 'parallel', 'parallel');

sql($node, 'CREATE DATABASE cloned TEMPLATE postgres', 'template1');
check_copy($node, 'cloned', 'template');
sql($node, 'DELETE FROM grid WHERE id < 100', 'cloned');
is_exact($node, 'grid', 'a write to the clone does not reach the original');

sql($node, "DROP DATABASE $_") for qw(plain custom parallel cloned);
$node->stop;
my $upgraded = PostgreSQL::Test::Cluster->new('upgraded');
$upgraded->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
my $programs = $node->config_data('--bindir');
chdir $folder or die "cannot enter $folder: $!";    # pg_upgrade writes scripts where it runs
command_ok(
	[
		'pg_upgrade', '--no-sync', '--old-bindir', $programs, '--new-bindir', $programs,
		'--old-datadir', $node->data_dir, '--new-datadir', $upgraded->data_dir,
		'--socketdir', $upgraded->host, '--old-port', $node->port, '--new-port', $upgraded->port
	],
	'pg_upgrade');
chdir '/';
$upgraded->start;
check_copy($upgraded, 'postgres', 'upgrade');

done_testing();
