// Creating, refreshing and dropping networks.
#pragma once

#include "index/hierarchy/ordering.h"
#include "pg/catalog/column_detection.h"

namespace roadnet::pg {

class Writer;

// `definition` holds the name, the edges and the options.
void create_network(Definition definition, const NamedColumns& named, Ordering ordering, bool replace);
void refresh_network(const Definition& definition);
// Ends any build of the graph and its hierarchy, and warns if memory denied it the separator order.
void finish_build(Writer& writer);
// Gives the network all the triggers of this release. False if its tables lacked none.
bool watch(const Definition& definition);
void drop_network(const std::string& network, bool if_exists);

// The definition of a network that the current role may change, in a transaction that may write.
Definition definition_to_change(const std::string& network, const char* function);
// Keeps others from taking the name. False if it is free; if not, the caller must own it and want to replace
// it.
bool claim_name(const std::string& network, bool replace);
// Drops whatever exists of the network and its variants, without any check.
void remove_objects(const std::string& network);

}  // namespace roadnet::pg
