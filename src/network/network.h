#pragma once

#include <optional>

#include "fragments/format.h"
#include "hierarchy/format.h"
#include "hiti/format.h"
#include "hod/format.h"
#include "labels/format.h"
#include "network/indexes.h"

namespace roadnet {

// A network as one snapshot sees it. Holds no chunk, so it can serve all the calls of a statement.
class Network {
 public:
  explicit Network(NetworkStores& stores) : stores_(stores), graph_(open_graph(stores)) {}

  const std::string& name() const { return stores_.name(); }
  const StoredGraph& graph() const { return graph_; }
  hiti::Servers& servers() { return stores_.servers(); }

  // An index if it is current. Otherwise null, or if `required` the error that says why not.
  const labels::Stored* labels(bool required) { return current(labels_, IndexKind::kLabels, required); }
  const fragments::Stored* fragments(bool required) {
    return current(fragments_, IndexKind::kFragments, required);
  }
  const hiti::Stored* hiti(bool required) { return current(hiti_, IndexKind::kHiti, required); }
  // In separator order. Ask for hod() first.
  const hierarchy::Stored* hierarchy(bool required);
  const hod::Stored* hod();

 private:
  template <class Stored>
  struct Opened {
    bool tried = false;
    std::optional<Stored> index;
  };

  template <class Stored>
  const Stored* current(Opened<Stored>& opened, IndexKind kind, bool required) {
    if (!opened.tried) {
      if (ChunkStore* store = stores_.index(kind)) {
        opened.index = Stored{store, required_header<decltype(Stored::header)>(*store)};
      }
      opened.tried = true;
    }
    if (opened.index && opened.index->header.graph_stamp == graph_.header.stamp) return &*opened.index;
    if (!required) return nullptr;
    if (opened.index) throw_stale(name(), kind);
    throw_not_built(name(), kind);
  }
  bool is_in_hod_order();

  NetworkStores& stores_;
  StoredGraph graph_;
  std::optional<bool> in_hod_order_;
  Opened<hierarchy::Stored> hierarchy_;
  Opened<hod::Stored> hod_;
  Opened<labels::Stored> labels_;
  Opened<fragments::Stored> fragments_;
  Opened<hiti::Stored> hiti_;
};

}  // namespace roadnet
