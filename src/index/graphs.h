// Opening and storing the graphs that the indexes are built on: the roads, and with turns also the states.
#pragma once

#include "index/environment.h"
#include "turns/turn_graph.h"

namespace roadnet {

StoredGraph open_roads(NetworkStores& network);
// The one that is searched.
StoredGraph open_graph(NetworkStores& network);
// Nothing unless the network has turns.
std::optional<TurnGraph> open_turns(NetworkStores& network);

// Stores the graphs anew from the tables, within the workspace. The indexes become stale.
void stream_graph(WritableNetwork& network);

// Stores all rules anew, for the stored roads. The result has no states yet.
TurnGraph store_rules(WritableNetwork& network, TurnStores stores);
void store_edge_dictionary(TurnGraph& turns);
// Ends a change of the roads, the rules or the states, by recording that they belong together.
void seal_turns(WritableNetwork& network, TurnGraph& turns);

}  // namespace roadnet
