// Routes as the few arcs of a hierarchy that they take. Many routes share an arc, so what is to be done for
// each of its edges need be done only once.
#pragma once

#include <optional>
#include <variant>

#include "graph/id_map.h"
#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

// An arc in one direction of travel, in its hierarchy's own terms.
enum class ArcKey : int64_t {};

// In the order of travel.
using ArcHalves = std::pair<ArcKey, ArcKey>;
// An arc stands for two others, for an edge, or for nothing at all.
using ArcMeaning = std::variant<ArcHalves, PathStep, std::monostate>;

struct ShortcutRoute {
  Cost cost = kInfinity;
  VertexPair ends{};
  std::vector<ArcKey> arcs;  // in the order of travel
};

class ShortcutSearch {
 public:
  virtual ~ShortcutSearch() = default;

  // Finds the route that the hierarchy's Search does. If there is none, only the cost is set.
  virtual void find_route(Endpoints starts, Endpoints ends, ShortcutRoute& route) = 0;
  virtual ArcMeaning meaning_of(ArcKey arc) = 0;
};

// Numbers arcs from 0 as they are first asked for, each after the two that it stands for.
class ArcNumbers {
 public:
  explicit ArcNumbers(const StoredGraph& graph) : graph_(graph) {}

  // Calls add(meaning, number of its first half, of its second) for each arc that gets a number.
  template <class MeaningOf, class Add>
  uint32_t of(ArcKey arc, MeaningOf&& meaning_of, Add&& add) {
    if (const uint32_t known = find(arc); known != kNoVertex) return known;
    for (stack_.emplace_back(arc, meaning_of(arc)); !stack_.empty();) {
      check_interrupts_at(count_ + stack_.size());
      const auto& [top, meaning] = stack_.back();
      const ArcHalves* halves = std::get_if<ArcHalves>(&meaning);
      const uint32_t first = halves != nullptr ? find(halves->first) : 0;
      const uint32_t second = halves != nullptr && first != kNoVertex ? find(halves->second) : 0;
      if (first == kNoVertex || second == kNoVertex) {
        graph_.store->require(stack_.size() < uint64_t{graph_.header.vertex_slots} * 2 + 1000,
                              "A shortcut contains itself.");
        const ArcKey half = first == kNoVertex ? halves->first : halves->second;
        stack_.emplace_back(half, meaning_of(half));
        continue;
      }
      add(meaning, first, second);
      numbers_[static_cast<int64_t>(top)] = count_++;
      stack_.pop_back();
    }
    return count_ - 1;
  }

  void clear() {
    numbers_ = IdMap();
    count_ = 0;
  }

 private:
  uint32_t find(ArcKey arc) { return numbers_.find(static_cast<int64_t>(arc)); }

  const StoredGraph& graph_;
  IdMap numbers_;
  uint32_t count_ = 0;
  std::vector<std::pair<ArcKey, ArcMeaning>> stack_;
};

}  // namespace roadnet
