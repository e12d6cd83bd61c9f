// roadnet-import: from an OpenStreetMap file to networks. map.h lists the stages.
#include <iostream>

#include "base/error.h"
#include "base/large_vector.h"
#include "import/destination.h"
#include "import/local_roads.h"
#include "import/losses.h"
#include "import/osm_file.h"
#include "import/reading.h"
#include "import/summary.h"

namespace roadnet::import {
namespace {

[[noreturn]] void throw_no_roads(const Options& options, Mode mode) {
  throw Error(sqlstate::kInvalidParameter,
              concat(options.file, " has no roads for the profile ", name_of(mode)),
              "It needs ways with a highway tag, and their nodes. Is it complete?");
}

void run(const Options& options) {
  Progress progress(options.quiet);
  check_file(options.file);
  Connection connection(options.login, progress);
  Destination destination(connection, options, progress);

  std::string summary;
  std::string query;
  {
    Map map;
    for (const Mode mode : destination.modes()) map.profiles.emplace_back(mode);
    read_map(options.file, map, progress);
    return_free_memory();
    progress.step("cutting ways into edges", share::kCutting);
    cut_edges(map);
    require_nodes(map, options.file, options.allow_loss);
    if (map.edges.empty()) throw_no_roads(options, *destination.modes().begin());
    destination.require_room(map);
    destination.choose_edge_ids(map);
    const Incidence incidence(map);
    std::string of_networks;
    for (const Mode mode : destination.modes()) {
      const uint64_t closed_local_edges = open_local_roads(map, mode);
      const uint64_t open_edges = count_open_edges(map, mode);
      if (open_edges == 0) throw_no_roads(options, mode);
      const TurnBans bans = turn_bans(map, incidence, mode);
      destination.store_turns(map, mode, bans);
      const std::string network = network_name(options, mode);
      of_networks += summary_of_network(network, open_edges, closed_local_edges, bans);
      if (query.empty()) query = first_query(map, incidence, mode, bans, connection.quoted_text(network));
    }
    summary = summary_of_ways(map, destination.edge_table()) + destination.store_edges(map) + of_networks;
  }  // The server may need the map's memory for the build.
  return_free_memory();
  summary += destination.build_networks();
  connection.commit();
  progress.finish();
  if (!options.quiet) std::cout << summary << query;
}

}  // namespace
}  // namespace roadnet::import

int main(int count, char** arguments) {
  using namespace roadnet;
  try {
    import::handle_interrupts();
    if (const auto options = import::parse_options(count, arguments)) import::run(*options);
    return 0;
  } catch (const Error& error) {
    std::cerr << "roadnet-import: error: " << error.what() << '\n';
    if (!error.detail().empty()) std::cerr << "detail: " << error.detail() << '\n';
    if (!error.hint().empty()) std::cerr << "hint: " << error.hint() << '\n';
    std::cerr << "Nothing was changed.\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "roadnet-import: error: out of memory\nhint: Cut the file with osmium extract.\nNothing was "
                 "changed.\n";
  } catch (const std::exception& error) {
    std::cerr << "roadnet-import: error: " << error.what() << '\n';
  }
  return 1;
}
