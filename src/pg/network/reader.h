#pragma once

#include <any>
#include <string_view>

#include "index/network.h"
#include "pg/network/network_tables.h"
#include "pg/runtime/statement.h"

namespace roadnet::pg {

// A network opened for queries: the rights are checked and the headers read. It is kept for as long as the
// role, the snapshot and the command stay the same, so a function that is called for each row pays for that
// once.
class Reader {
 public:
  // Warns, once in a statement, if the network is out of date.
  static std::shared_ptr<Reader> open(std::string_view network);

  // Null unless the role may read it, and its stored graph is known to be that of the table as it is now.
  static std::shared_ptr<Reader> open_if_current(const std::string& network);

  explicit Reader(Definition definition);

  const Definition& definition() const { return definition_; }
  // The same, for a caller that goes on to read the edge table.
  const Definition& edges();
  Network& network() { return network_; }
  // So that the next reads go to the pages, and can be counted. No chunk may be held.
  void forget_copies();
  // What a function keeps from call to call. It must hold no chunk.
  std::any& memo() { return memo_; }

  // These give vertices of the roads: kNoVertex for a NULL, and for an id that is not in the network, which
  // the statement is warned of once.
  Vertex find(std::optional<VertexId> id);
  std::pair<Vertex, Vertex> find_both(std::optional<VertexId> first, std::optional<VertexId> second);
  std::pair<std::vector<Vertex>, std::vector<Vertex>> find_both(
      std::span<const std::optional<VertexId>> first, std::span<const std::optional<VertexId>> second);
  std::vector<Vertex> find_all(std::span<const std::optional<VertexId>> ids);

 private:
  static std::shared_ptr<Reader> kept_or_new(std::string_view network);

  Definition definition_;
  NetworkTables tables_;
  Network network_;
  std::any memo_;
  bool out_of_date_;
  bool has_checked_edges_ = false;
};

// As the active snapshot sees it.
Definition visible_definition(const std::string& network);
// The same, if the current role may read the network.
Definition definition_to_read(const std::string& network);

// Each once in a statement.
void warn_out_of_date(const std::string& network);
void warn_of_missing(const std::string& network, std::span<const VertexId> ids);
// Only a network with turns can find an edge by its id.
void warn_of_missing_edges(Network& network, std::span<const EdgeId> ids);

}  // namespace roadnet::pg
