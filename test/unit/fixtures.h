// Seeded graphs and writes, and the reference that every method is checked against.
#pragma once

#include <gtest/gtest.h>

#include <random>

#include "index/index_type.h"
#include "memory_network.h"

namespace roadnet::test {

using EdgeTable = std::map<EdgeId, Edge>;

enum class Costs {
  kSmallWhole,  // many ties and zeros, and exact in narrow numbers
  kSymmetric,
  kReal,
};

class Generator {
 public:
  Generator(uint64_t seed, Costs costs) : random_(seed), costs_(costs) {}

  // A grid with gaps, one-way and closed streets, loops, parallel edges, a few long links and islands.
  EdgeTable town(int side);
  EdgeTable tangle(int vertices, int edges);
  // Changes, adds, moves or deletes rows, and has the network follow.
  void write(MemoryNetwork& network, int rows);

  // Mostly a walk of two to four edges, so that rules overlap and share their starts.
  TurnRule rule(const EdgeTable& table);
  // Adds, changes or deletes rules, and has the network follow.
  void write_rules(MemoryNetwork& network, int rows);

  size_t below(size_t bound) { return random_() % bound; }
  const Edge& any_edge(const EdgeTable& table);
  VertexId any_vertex(const EdgeTable& table);
  Edge edge(VertexId source, VertexId target);

 private:
  Cost cost();

  std::mt19937_64 random_;
  Costs costs_;
  EdgeId last_id_ = 0;
};

// The distance to every vertex, by Boost.Graph's Dijkstra.
std::map<VertexId, Cost> reference_distances(const EdgeTable& table, VertexId source);

bool same_cost(Cost a, Cost b);

// What is wrong with the path; empty if nothing is.
std::string path_fault(const EdgeTable& table, const Path& path, VertexId source, VertexId target,
                       Cost expected);

// Compares distances, paths and a matrix between random vertices, alone and as weighted sets, with the
// reference.
std::string routing_fault(MemoryNetwork& stores, Method method, Generator& generator, int sources,
                          size_t avoid_one_in = 0);
// The arcs relaxed between two vertices with all their neighbours, as a multiple of those for a single pair.
double work_of_several_ends(MemoryNetwork& stores, Method method, Generator& generator);

// Compares the trees from and to a random vertex, by a sweep of the hierarchy, with the reference.
std::string tree_fault(MemoryNetwork& stores, Generator& generator);

// What verify would say; empty if all is sound.
std::string damage_of(MemoryNetwork& network);

// An edge table whose shape, size and costs go by the parameter.
class SeededNetwork : public testing::TestWithParam<int> {
 protected:
  SeededNetwork() {
    network.table = GetParam() % 2 == 0 ? generator.town(4 + 3 * GetParam() / 2)
                                        : generator.tangle(15 * GetParam(), 22 * GetParam());
  }

  Generator generator{static_cast<uint64_t>(GetParam()), static_cast<Costs>(GetParam() % 3)};
  MemoryNetwork network;
};

}  // namespace roadnet::test
