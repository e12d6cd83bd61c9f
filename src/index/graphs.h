// Opening and storing the graphs that the indexes are built on: the roads, and with turns also the states.
#pragma once

#include "graph/id_map.h"
#include "index/environment.h"
#include "turns/expansion.h"

namespace roadnet {

StoredGraph open_roads(NetworkStores& network);
// The one that is searched.
StoredGraph open_graph(NetworkStores& network);
// Nothing unless the network has turns.
std::optional<TurnGraph> open_turns(NetworkStores& network);

// Stores the graphs of a base and its variants anew from the tables, the base's within the workspace. The
// indexes become stale.
void stream_graph(WritableNetwork& base);
[[noreturn]] void throw_too_old_for_variant(const std::string& base);
// Gives a variant all its costs anew, for the stored shape. Returns the junctions at which that may lack some
// of its turns.
std::vector<Vertex> price_variant(WritableNetwork& variant);
// The same for all, with the turns that they need. No index is built on the states yet.
void price_variants(WritableNetwork& base);

// The steps of storing a base. First, for roads whose shape and costs have just been written.
void seal_roads(WritableNetwork& base, StoredGraph roads, const Pricing& pricing);
// Then all rules anew. The result has no states yet.
TurnGraph store_rules(WritableNetwork& base, TurnStores stores);
// Last, for states whose shape has just been written.
void seal_states(WritableNetwork& base, TurnGraph& turns);

void store_edge_dictionary(TurnGraph& turns);
// Records that the rules and the shapes of the two graphs belong together.
void seal_rules(TurnGraph& turns);

// Tells the user of the rules that do not fit the roads.
class RuleCheck {
 public:
  explicit RuleCheck(const TurnGraph& turns) : turns_(turns) {}

  void add(const TurnRule& rule);
  void report(WritableNetwork& network) const;

 private:
  bool fits(const TurnRule& rule);

  const TurnGraph& turns_;
  uint64_t checked_ = 0;
  std::optional<IdMap> numbers_;
  std::vector<EndIds> ends_;
  uint64_t misfits_ = 0;
  TurnRule first_;
};

}  // namespace roadnet
