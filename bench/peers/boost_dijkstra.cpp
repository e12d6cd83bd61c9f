// Times Boost.Graph's Dijkstra, or its Brandes for single sources, on a graph in memory.
// Usage: boost_dijkstra FOLDER to-target|to-all|brandes
// FOLDER holds raw arrays: first_out, tail, head, source and target of uint32, and cost of double. Arcs are
// sorted by tail. Writes Dijkstra's array distance there, and prints the mean seconds of a search.
#include <boost/graph/betweenness_centrality.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace {

using Vertex = uint32_t;
using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, double,
                                                 boost::no_property, Vertex, uint32_t>;

template <typename T>
std::vector<T> read_array(const std::filesystem::path& path) {
  std::vector<T> values(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T)))
    throw std::runtime_error("cannot read " + path.string());
  return values;
}

void write_array(const std::filesystem::path& path, const std::vector<double>& values) {
  std::ofstream file(path, std::ios::binary);
  if (!file.write(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)).flush())
    throw std::runtime_error("cannot write " + path.string());
}

Graph read_graph(const std::filesystem::path& folder, size_t vertex_count) {
  const auto tails = read_array<Vertex>(folder / "tail");
  const auto heads = read_array<Vertex>(folder / "head");
  const auto costs = read_array<double>(folder / "cost");
  std::vector<std::pair<Vertex, Vertex>> arcs(tails.size());
  for (size_t i = 0; i < arcs.size(); ++i) arcs[i] = {tails[i], heads.at(i)};
  return Graph(boost::edges_are_sorted, arcs.begin(), arcs.end(), costs.begin(), vertex_count);
}

// An exception is Boost.Graph's only way to end a search early.
struct Arrived {};

struct StopAt : boost::default_dijkstra_visitor {
  Vertex target = std::numeric_limits<Vertex>::max();

  void examine_vertex(Vertex vertex, const Graph&) const {
    if (vertex == target) throw Arrived{};
  }
};

double search(const Graph& graph, Vertex source, Vertex target, bool to_all, std::vector<double>& distances) {
  StopAt visitor;
  if (!to_all) visitor.target = target;
  try {
    boost::dijkstra_shortest_paths_no_color_map(graph, source,
                                                boost::weight_map(get(boost::edge_bundle, graph))
                                                    .distance_map(distances.data())
                                                    .distance_inf(std::numeric_limits<double>::infinity())
                                                    .visitor(visitor));
  } catch (const Arrived&) {
    return distances[target];
  }
  return distances[target];
}

// Boost.Graph's Brandes makes a round for every vertex. This gives the rounds our sources, and ends after the
// last.
struct SampledRounds {
  const std::vector<Vertex>& sources;
  size_t round = 0;

  template <class Stack, class Incoming, class Distances, class Counts, class Index>
  void operator()(const Graph& graph, Vertex, Stack& order, Incoming incoming, Distances distances,
                  Counts counts, Index index) {
    if (round == sources.size()) throw Arrived{};
    put(counts, round, 0);
    put(counts, sources[round], 1);
    const auto costs = get(boost::edge_bundle, graph);
    boost::detail::graph::brandes_dijkstra_shortest_paths<decltype(costs)>{costs}(
        graph, sources[round++], order, incoming, distances, counts, index);
  }
};

void run_brandes(const Graph& graph, const std::vector<Vertex>& sources) {
  const size_t count = num_vertices(graph);
  std::vector<std::vector<Graph::edge_descriptor>> incoming(count);
  std::vector<double> distances(count), dependencies(count), paths(count), centrality(count);
  try {
    boost::detail::graph::brandes_betweenness_centrality_impl(
        graph, centrality.data(), boost::dummy_property_map(), incoming.data(), distances.data(),
        dependencies.data(), paths.data(), get(boost::vertex_index, graph), SampledRounds{sources});
  } catch (const Arrived&) {
    return;
  }
}

void run(const std::filesystem::path& folder, std::string_view mode) {
  const size_t vertex_count = read_array<uint32_t>(folder / "first_out").size() - 1;
  const Graph graph = read_graph(folder, vertex_count);
  const auto sources = read_array<Vertex>(folder / "source");
  const auto targets = read_array<Vertex>(folder / "target");
  std::vector<double> distances(vertex_count), answers(sources.size());

  const auto start = std::chrono::steady_clock::now();
  if (mode == "brandes") {
    run_brandes(graph, sources);
  } else {
    for (size_t i = 0; i < sources.size(); ++i)
      answers[i] = search(graph, sources[i], targets.at(i), mode == "to-all", distances);
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  write_array(folder / "distance", answers);
  std::cout << elapsed.count() / sources.size() << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string_view mode = argc == 3 ? argv[2] : "";
  if (mode != "to-target" && mode != "to-all" && mode != "brandes")
    throw std::runtime_error("expected FOLDER to-target|to-all|brandes");
  run(argv[1], mode);
} catch (const std::exception& error) {
  std::cerr << "boost_dijkstra: " << error.what() << '\n';
  return 1;
}
