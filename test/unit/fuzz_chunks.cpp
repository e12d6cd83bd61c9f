// Edits the chunks of a small network as the input says, beneath the checksums, and then uses it in every
// way. It may raise our errors or give wrong answers; it must not crash, leak or hang.
#include "fixtures.h"
#include "graph/components.h"
#include "index/fragments/type.h"
#include "index/hierarchy/inspect.h"
#include "index/hiti/distribution.h"
#include "index/hiti/type.h"
#include "index/labels/inspect.h"
#include "index/labels/type.h"
#include "index/table.h"
#include "network/building.h"
#include "network/verification.h"
#include "query/accessibility.h"
#include "query/catchments.h"
#include "query/centrality.h"
#include "query/edge_flows.h"
#include "query/legs.h"
#include "query/one_to_all.h"
#include "query/reach.h"
#include "query/router.h"
#include "query/turn_problems.h"

namespace roadnet::test {
namespace {

struct Edit {
  uint8_t store;
  uint8_t chunk;
  uint16_t offset;
  uint8_t kind;
  uint8_t value;
};

struct Original {
  Generator generator{3, Costs::kSmallWhole};
  MemoryNetwork network;

  enum Kind { kPatched, kLabelled, kHod, kFragmented, kDistributed, kWithTurns };

  explicit Original(Kind kind) {
    network.table = generator.town(kind == kWithTurns ? 5 : 7);
    network.has_turns = kind == kWithTurns;
    while (network.has_turns && network.rules.size() < 45)
      network.rules.push_back(generator.rule(network.table));
    build_graph(network, kind == kHod ? Ordering::kHod : Ordering::kSeparator);
    if (kind == kLabelled) build_labels(network, {labels::Scheme::kNdl, 4, 6}, std::nullopt);
    if (kind == kFragmented) build_fragments(network, {10, fragments::Pruning::kBoth, 2});
    if (kind == kDistributed) {
      build_hiti(network, {3, hiti::Partition::kSeparator});
      distribute(network, {"a", "b"}, 1);
    }
    if (kind == kPatched) generator.write(network, 8);
  }
};

void apply(const Edit& edit, MemoryNetwork& network) {
  MemoryStore::Contents& contents = network.stores()[edit.store % network.stores().size()]->contents;
  if (contents.empty()) return;
  const auto chunk = std::next(contents.begin(), static_cast<std::ptrdiff_t>(edit.chunk % contents.size()));
  std::vector<std::byte>& bytes = chunk->second;
  if (edit.kind == 0 || bytes.empty()) {
    contents.erase(chunk);
  } else if (edit.kind == 1) {
    bytes.resize(edit.offset % (bytes.size() + 64));
  } else {
    bytes[edit.offset % bytes.size()] = std::byte{edit.value};
  }
}

void route(MemoryNetwork& stores, Method method) {
  Network network(stores);
  const bool can_avoid = std::ranges::count(fragments_type().methods(), method) > 0;
  Router router(network, method, Wanted::kDistances,
                can_avoid || (stores.has_turns && method == kDijkstraMethod) ? std::vector<EdgeId>{-30, 110}
                                                                             : std::vector<EdgeId>{});
  std::vector<Vertex> vertices;
  for (const VertexId id : {-50, -17, 16, 49, 82}) vertices.push_back(network.roads().find(id));
  Path path;
  router.matrix(vertices, vertices, [](size_t, std::span<const Cost>) {});
  for (const Vertex source : vertices) {
    for (const Vertex target : vertices) {
      router.distance(source, target);
      router.last_path(path);
    }
  }
  if (stores.has_turns) paths_via(network, router, vertices, [](size_t, const Path&) {});
}

void sweep_from_one(MemoryNetwork& stores) {
  Network network(stores);
  shortest_path_tree(network, kHierarchyMethod, network.roads().find(-50), Direction::kForward, kInfinity,
                     [](const std::vector<TreeEdge>&) {});
  betweenness(network, {3, 0, 1 << 20}, [](VertexId, double) {});
}

void analyse(MemoryNetwork& stores) {
  Network network(stores);
  const VertexPair pair{network.roads().find(-50), network.roads().find(82)};
  catchments(network, std::array{pair.source, pair.target}, Direction::kBackward, kInfinity, 1 << 20,
             [](VertexId, size_t, Cost) {});
  accessibility(network, {{pair.source, 1}, {pair.target, 2}}, {1e9, Decay::kLinear, 1e9}, 1 << 20,
                [](VertexId, double) {});
  edge_flows(network, {{pair, 1}}, 1 << 20);
}

void list_shortcuts(MemoryNetwork& stores) {
  Network network(stores);
  hierarchy::for_each_shortcut(network.require<hierarchy::Stored>(), network.graph(), [](const Shortcut&) {});
}

void list_labels(MemoryNetwork& stores) {
  Network network(stores);
  for (Vertex vertex = 0; vertex < std::min(network.graph().header.vertex_slots, 60U); vertex += 7) {
    labels::entries_of(network.require<labels::Stored>(), network.require<hierarchy::Stored>(),
                       network.graph(), vertex);
  }
}

void inspect_turns(MemoryNetwork& stores) {
  const std::optional<TurnGraph> turns = open_turns(stores);
  if (!turns) return;
  misfit_rules(*turns);
  edges_cut_off(*turns);
  Network network(stores);
  std::array origin{Stop{network.roads().find(-17)}};
  for (const Direction direction : {Direction::kForward, Direction::kBackward})
    entered_edges(network, origin, direction, 9);
}

void attempt(const std::function<void()>& use) {
  try {
    use();
  } catch (const Error&) {
    return;
  }
}

void fuzz(Bytes input) {
  static std::array originals{Original(Original::kPatched),     Original(Original::kLabelled),
                              Original(Original::kHod),         Original(Original::kFragmented),
                              Original(Original::kDistributed), Original(Original::kWithTurns)};
  Original& original = originals.at(input.size() % originals.size());
  MemoryNetwork network;
  network.table = original.network.table;
  network.has_turns = original.network.has_turns;
  network.rules = original.network.rules;
  for (const IndexName kind : index_names()) {
    if (original.network.index(kind) != nullptr) network.create_index(kind);
  }
  for (size_t i = 0; i < network.stores().size(); ++i)
    network.stores()[i]->contents = original.network.stores()[i]->contents;
  for (size_t i = 0; i < input.size() / sizeof(Edit); ++i) apply(load<Edit>(input.data(), i), network);
  // The servers get the damaged cells too.
  if (const MemoryStore* cells = network.index(hiti::Stored::kName)) {
    for (const char* server : {"a", "b"}) network.servers().stores[server].contents = cells->contents;
  }

  attempt([&] { route(network, kDijkstraMethod); });
  for (const IndexType* type : index_types()) {
    if (!type->is_built(network)) continue;
    for (const Method method : type->methods()) attempt([&] { route(network, method); });
  }
  attempt([&] { sweep_from_one(network); });
  attempt([&] { analyse(network); });
  attempt([&] { list_labels(network); });
  attempt([&] { list_shortcuts(network); });
  attempt([&] { strong_components(open_graph(network)); });
  attempt([&] { inspect_turns(network); });
  find_damage(network);
  if (network.has_turns) attempt([&] { Generator(original.generator).write_rules(network, 3); });
  attempt([&] { Generator(original.generator).write(network, 3); });
}

}  // namespace
}  // namespace roadnet::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  roadnet::test::fuzz(std::as_bytes(std::span(data, size)));
  return 0;
}
