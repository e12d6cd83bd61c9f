#include "index/fragments/type.h"

#include "index/fragments/bounds_build.h"
#include "index/fragments/inspect.h"
#include "index/fragments/maintain.h"
#include "index/fragments/query.h"
#include "index/fragments/super_search.h"
#include "index/hierarchy/ordering.h"

namespace roadnet {
namespace {

using fragments::Pruning;

constexpr std::array kMethods{kFragmentsMethod, kBsdmMethod, kXhopMethod};

fragments::BoundaryMatrix matrix_by_hierarchy(Network& network, const fragments::Sketch& sketch) {
  return [&](std::span<const uint32_t> sources, std::span<const uint32_t> targets, const RowSink& sink) {
    const auto vertices_of = [&](std::span<const uint32_t> numbers) {
      std::vector<Vertex> vertices(numbers.size());
      std::ranges::transform(numbers, vertices.begin(),
                             [&](uint32_t number) { return sketch.boundary[number]; });
      return vertices;
    };
    hierarchy_type_of(network.stores())
        .search(network, kHierarchyMethod, {})
        ->matrix(endpoints_at(vertices_of(sources)), endpoints_at(vertices_of(targets)), sink);
  };
}

fragments::BoundaryMatrix matrix_by_super_graph(const fragments::Stored& stored) {
  return [stored](std::span<const uint32_t> sources, std::span<const uint32_t> targets, const RowSink& sink) {
    fragments::Cache cache(stored, {});
    fragments::SuperSearch search(stored, cache, {});
    std::vector<Cost> row(targets.size());
    for (size_t source = 0; source < sources.size(); ++source) {
      search.restart(nullptr, kInfinity);
      search.start_at(sources[source], 0, stored.header.fragment_count);
      for (size_t target = 0; target < targets.size(); ++target) {
        while (search.close_next(search.distance(targets[target])) != kNoVertex) {
        }
        row[target] = search.distance(targets[target]);
      }
      sink(source, row);
    }
  };
}

class FragmentsType : public IndexType {
  IndexName name() const override { return fragments::Stored::kName; }

  IndexStatus status(ChunkStore& store) const override {
    const fragments::Header header = header_of(store);
    const fragments::Options& options = header.options;
    const bool bounds_are_stale = options.pruning != Pruning::kNone && header.has_bounds == 0;
    std::string json = concat(R"({"fragment_size": )", options.fragment_size, R"(, "pruning": ")",
                              word_for(options.pruning), '"');
    if (options.has(Pruning::kXhop)) json += concat(R"(, "hops": )", options.hops);
    if (bounds_are_stale) json += R"(, "stale_bounds": true)";
    return {header.graph_stamp, bounds_are_stale, bounds_are_stale ? "now has stale bounds" : nullptr,
            json + "}"};
  }

  bool follow(ChunkStore& store, GraphWrite& write) const override {
    const fragments::Header header = header_of(store);
    if (write.urgency == Urgency::kRefresh && header.options.pruning != Pruning::kNone) return false;
    return fragments::follow({&store, header}, write.graph, write.changes);
  }

  void rebuild(WritableNetwork& network) const override {
    fragments::Options options;
    try {
      options = header_of(*network.index(fragments::Stored::kName)).options;
    } catch (const Unreadable&) {
      options = {};
    }
    build_fragments(network, options);
  }

  void verify(Network& network) const override {
    fragments::verify(network.require<fragments::Stored>(), network.graph());
  }

  std::span<const Method> methods() const override { return kMethods; }
  bool can_avoid_edges() const override { return true; }

  // One search of the graph gives a whole row of a matrix. A sketch graph without lean hops costs more to
  // search than its pruning saves.
  std::optional<Method> offer(Network& network, Wanted wanted) const override {
    const auto* stored = network.find<fragments::Stored>();
    if (stored == nullptr || wanted == Wanted::kMatrix) return std::nullopt;
    if (stored->header.has_bounds == 0) return kFragmentsMethod;
    if (stored->header.options.has(Pruning::kBsdm)) return kBsdmMethod;
    return stored->has_lean_hops() ? kXhopMethod : kFragmentsMethod;
  }

  std::unique_ptr<Search> search(Network& network, Method method,
                                 std::span<const EdgeId> avoided) const override {
    const auto& stored = network.require<fragments::Stored>();
    Pruning pruning = Pruning::kNone;
    if (method != kFragmentsMethod) {
      pruning = method == kBsdmMethod ? Pruning::kBsdm : Pruning::kXhop;
      require_bounds(network.name(), stored.header, pruning);
    }
    return std::make_unique<fragments::Query>(stored, pruning, avoided);
  }

  static fragments::Header header_of(ChunkStore& store) {
    const auto header = required_header<fragments::Header>(store);
    store.require(header.options.pruning <= Pruning::kBoth, "Its pruning is unknown.");
    return header;
  }
};

}  // namespace

void build_fragments(WritableNetwork& stores, fragments::Options options) {
  Network network(stores);
  const LocalGraph graph = LocalGraph::of(network.graph());
  const SeparatorTree tree = separator_tree_of(stores, graph);
  if (options.fragment_size == 0) options.fragment_size = fragments::usual_fragment_size(graph.size());
  fragments::Header header{.options = options, .graph_stamp = network.graph().stamp};
  ChunkStore& store = stores.create_index(fragments::Stored::kName);
  const fragments::Sketch sketch = fragments::build(store, header, graph, tree);

  // The super graph can only be searched once it can be read.
  const bool has_hierarchy = hierarchy_type_of(stores).offer(network, Wanted::kMatrix).has_value();
  if (!has_hierarchy) stores.publish();
  fragments::build_bounds(
      store, header, sketch,
      has_hierarchy ? matrix_by_hierarchy(network, sketch) : matrix_by_super_graph({&store, header}));
  write_header(store, header);
  stores.publish();
}

void require_bounds(const std::string& network, const fragments::Header& header, Pruning kind) {
  if (!header.options.has(kind)) {
    throw Error(
        sqlstate::kWrongState,
        concat("the fragments of network \"", network, "\" were built without ", word_for(kind)),
        call_text("build_fragments", network,
                  concat(", ", header.options.fragment_size, ", '",
                         word_for(header.options.pruning == Pruning::kNone ? kind : Pruning::kBoth), "'")));
  }
  if (header.has_bounds == 0) {
    throw Error(sqlstate::kWrongState,
                concat("the bounds of the fragments of network \"", network, "\" are stale"),
                refresh_hint(network), "A cost has changed. Method 'fragments' needs no bounds.");
  }
}

const IndexType& fragments_type() {
  static const FragmentsType type;
  return type;
}

}  // namespace roadnet
