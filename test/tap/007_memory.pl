# A connection's private memory stays flat, whatever the number of queries and the size of their results.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

plan skip_all => 'needs /proc' unless -e "/proc/$$/status";

my $node = start_server('memory', settings => [ 'max_parallel_workers_per_gather = 0', 'work_mem = 1MB' ]);
create_grid($node, 'grid', 16);
create_grid($node, 'large', 200);

# The peak of the address space. Shared memory is mapped whole from the start, so only private memory moves it.
my $peak_kb = q{SELECT substring(pg_read_file('/proc/self/status') FROM 'VmPeak:\s*(\d+)')};

sub adds_at_most
{
	my ($allowed_kb, $label, $warm_up, $work) = @_;
	my ($before, $after) = sql($node, "$warm_up; \\echo peak\n$peak_kb; $work; \\echo peak\n$peak_kb") =~ /^peak\n(\d+)/mg;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return cmp_ok($after - $before, '<=', $allowed_kb, $label);
}

# A leak of a few bytes a call would exceed the allowance.
sub stays_flat
{
	my ($label, $calls, $rest) = @_;
	my $query = sub { "SELECT count(*) FROM (SELECT generate_series(1, $_[0]::bigint)) AS origins (n) $rest" };
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return adds_at_most(1000, $label, $query->(1000), $query->($calls));
}

stays_flat('a million distances', 1_000_000, "WHERE roadnet.distance('grid', n % 256, n % 251) >= 0");
stays_flat('a lateral join over a million origins', 1_000_000, ", roadnet.shortest_path('grid', n % 255, n % 255 + 1)");
stays_flat('paths that are abandoned after a row', 100_000,
	", LATERAL (SELECT roadnet.shortest_path('grid', n % 255, 255) LIMIT 1) AS first_row");
stays_flat('arrays', 100_000, "WHERE roadnet.distance_array('grid', ARRAY[n % 256, 7]) <> '{}'");
stays_flat('searches of the stored graph', 20_000, "WHERE roadnet.distance('grid', n % 256, n % 251, 'dijkstra') >= 0");

my $first_query = "SELECT roadnet.distance('grid', 0, 1)";
my $all_over = "SELECT sum(roadnet.distance('large', n, n * 7919 % 40000)) FROM generate_series(0, 39999, 2) AS n";
adds_at_most(2000, 'queries all over a network make no private copy of it', "SET work_mem = '64kB'; $first_query", $all_over);
# To start 2 MB on a huge page takes twice as much of the address space.
adds_at_most(2000 + 4096, 'their copies of its hottest pages keep within the limit', $first_query, $all_over);
adds_at_most(16_000, '100 MB of paths go to disk', $first_query,
	"SELECT count(*) FROM roadnet.shortest_path('large', 0, ARRAY(SELECT generate_series(30000, 36000)))");
adds_at_most(48_000, '160 MB of a matrix go to disk', $first_query,
	"SELECT count(*) FROM roadnet.distance_matrix('large', ARRAY(SELECT generate_series(0, 39999, 20)))");

my $transactions = q{
	DO $$ BEGIN
	  FOR n IN 1 .. 1000 LOOP
	    UPDATE grid SET cost = cost + 1 WHERE id = n % 400;
	    BEGIN
	      PERFORM 1 / (4 - (roadnet.shortest_path('grid', n % 200, 255)).seq);
	    EXCEPTION WHEN division_by_zero THEN
	    END;
	    COMMIT;
	  END LOOP;
	END $$};
adds_at_most(500, 'a thousand transactions with a write, a query and an error leave nothing', $transactions, $transactions);

done_testing();
