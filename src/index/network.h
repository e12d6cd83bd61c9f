// A network as one snapshot sees it. It holds no chunk, so it can serve all the calls of a statement.
#pragma once

#include <memory>

#include "index/graphs.h"

namespace roadnet {

class Network {
 public:
  explicit Network(NetworkStores& stores)
      : stores_(stores), turns_(open_turns(stores)), graph_(turns_ ? turns_->states : open_roads(stores)) {}

  const std::string& name() const { return stores_.name(); }
  // The graph that indexes and searches work on. With turns, its vertices are not the user's.
  const StoredGraph& graph() const { return graph_; }
  Weighing weighing() const { return graph_.weighing(); }
  // The user's vertices and edges.
  const StoredGraph& roads() const { return turns_ ? turns_->roads : graph_; }
  // Null unless it has turns.
  const TurnGraph* turns() const { return turns_ ? &*turns_ : nullptr; }
  // For a function whose result has no meaning with turns. `what` are the things that it lists.
  void require_no_turns(const char* what) const;
  NetworkStores& stores() { return stores_; }

  // An index if it is current, and otherwise null. `Stored` has a store, a header and the index's kName. It
  // may have is_in(store), if it shares its table, and fits(graph header). If a variant shares part of it, it
  // opens itself.
  template <class Stored>
  const Stored* find() {
    for (const Opened& opened : opened_) {
      if (opened.type == &kTypeTag<Stored>) return static_cast<const Stored*>(opened.index.get());
    }
    std::shared_ptr<const Stored> index = open<Stored>();
    opened_.push_back({&kTypeTag<Stored>, index});
    return index.get();
  }

  // The same, or the error that says why there is none.
  template <class Stored>
  const Stored& require() {
    if (const Stored* found = find<Stored>()) return *found;
    throw_unusable(Stored::kName);
  }

  // Says that the index is not built, or is stale.
  [[noreturn]] void throw_unusable(IndexName index) const;

 private:
  struct Opened {
    const void* type;
    std::shared_ptr<const void> index;
  };
  template <class Stored>
  static inline char kTypeTag = 0;  // only its address counts

  template <class Stored>
  std::shared_ptr<const Stored> open() {
    ChunkStore* store = stores_.index(Stored::kName);
    if (store == nullptr) return nullptr;
    if constexpr (requires { Stored::is_in(*store); }) {
      if (!Stored::is_in(*store)) return nullptr;
    }
    if constexpr (requires { Stored::open(*store, *store, graph_); }) {
      ChunkStore* shape = stores_.base().index(Stored::kName);
      const std::optional<Stored> index = shape != nullptr && (shape == store || Stored::is_in(*shape))
                                              ? Stored::open(*shape, *store, graph_)
                                              : std::nullopt;
      return index ? std::make_shared<Stored>(*index) : nullptr;
    } else {
      const Stored index{store, required_header<decltype(Stored::header)>(*store)};
      if (index.header.graph_stamp != graph_.stamp) return nullptr;
      if constexpr (requires { index.fits(graph_.header); }) {
        store->require(index.fits(graph_.header), "Its header does not match the graph.");
      }
      return std::make_shared<Stored>(index);
    }
  }

  NetworkStores& stores_;
  std::optional<TurnGraph> turns_;
  StoredGraph graph_;
  std::vector<Opened> opened_;
};

}  // namespace roadnet
