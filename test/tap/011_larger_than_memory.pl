# A build in the hod order spills to temporary files, and a sweep leaves the buffer pool to others.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $node = start_server('large',
	settings => [ 'shared_buffers = 4MB', 'maintenance_work_mem = 1MB', 'autovacuum = off', 'log_temp_files = 0' ]);
create_grid($node, 'grid', 220);
sql($node, 'CREATE EXTENSION pg_buffercache; CREATE TABLE bystander AS SELECT generate_series(1, 20000) AS n; VACUUM');

my $offset = -s $node->logfile;
sql($node, "SELECT roadnet.create_network('spilled', 'grid', hierarchy => 'hod')");
ok($node->log_contains(qr/temporary file/, $offset), 'the build spills');
is(sql($node, 'SELECT count(*) FROM pg_ls_tmpdir()'), 0, 'and leaves no file');
is_exact($node, 'spilled', 'its answers are exact');

my (undef, undef, $error) =
  $node->psql('postgres', "SET temp_file_limit = '1MB'; SELECT roadnet.build_hierarchy('spilled', 'hod')");
like($error, qr/temp_file_limit/, 'it obeys temp_file_limit');

my $cached = "SELECT count(*) FROM pg_buffercache WHERE relfilenode = pg_relation_filenode('bystander') AND relforknumber = 0";
for my $network ('grid', 'spilled')
{
	$node->restart;
	my (undef, $before, undef, $after) = split /\n/,
	  sql($node, "SELECT count(*) FROM bystander; $cached; SELECT count(*) FROM roadnet.distances_from('$network', 0); $cached");
	cmp_ok($before, '>', 50, "$network: the other table is in the pool");
	is($after, $before, "$network: and stays there during a sweep");
}

done_testing();
