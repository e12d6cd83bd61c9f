// Cells are made from the leaves up, each child's within edges by searches of that child. Their contents go
// by ids, not by the graph's vertex numbers, so a cell in which nothing has changed comes out the same.
#include "index/hiti/build.h"

#include <unordered_set>

#include "graph/grouped.h"
#include "index/hiti/estimates.h"

namespace roadnet::hiti {
namespace {

constexpr uint64_t kMostTreeEntries = uint64_t{1} << 28;
// Below this, searches are too short for estimates to pay. The root has them in any case.
constexpr uint32_t kLowestEstimatedLevel = 3;

// What a cell's parent needs of it.
struct Outside {
  std::vector<Vertex> boundary;  // as numbered in the graph
  std::vector<Cost> matrix;

  Cost cost(size_t from, size_t to) const { return matrix[from * boundary.size() + to]; }
};

void put_matrix(ByteWriter& out, CostWidth width, const Outside& child, Direction direction) {
  std::vector<Cost> row(child.boundary.size());
  for (size_t i = 0; i < row.size(); ++i) {
    for (size_t j = 0; j < row.size(); ++j)
      row[j] = direction == Direction::kForward ? child.cost(i, j) : child.cost(j, i);
    width.put(out, row);
  }
}

ByteWriter joined(const CellHead& head, Bytes body) {
  ByteWriter contents;
  contents.put(head);
  contents.append(body);
  return contents;
}

class Builder {
 public:
  // Gives the serial of the cell with that number and version.
  using Naming = std::function<uint32_t(uint32_t cell, uint64_t version)>;
  using Output = std::function<void(BlobKey, Bytes)>;

  // Says whether a cell may have estimates.
  using Estimating = std::function<bool(uint32_t cell)>;

  Builder(ChunkStore& store, const LocalGraph& graph, const Nesting& nesting, Estimating estimating)
      : store_(store),
        estimating_(std::move(estimating)),
        graph_(graph),
        nesting_(nesting),
        entries_(nesting.parents.size()),
        outsides_(entries_.size()),
        heights_(graph.size()),
        locals_(graph.size()),
        homes_(graph.size()) {
    group_cells();
    group_edges();
  }

  const std::vector<Entry>& run(const Naming& name, const Output& output) {
    for (uint32_t cell = 0; cell < entries_.size(); ++cell) {
      report_progress("computing cells", cell, entries_.size());
      make(cell, name, output);
    }
    output(kHomesKey, std::as_bytes(std::span(homes_)));
    output(kDirectoryKey, std::as_bytes(std::span(entries_)));
    return entries_;
  }

 private:
  void group_cells() {
    children_ = Grouped<uint32_t>::of(entries_.size(), [&](auto&& add) {
      for (uint32_t cell = 0; cell + 1 < entries_.size(); ++cell) add(nesting_.parents[cell], cell);
    });
    vertices_ = Grouped<Vertex>::of(entries_.size(), [&](auto&& add) {
      for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) add(nesting_.leaves[vertex], vertex);
    });
    for (uint32_t cell = 0; cell < entries_.size(); ++cell) {
      Entry& entry = entries_[cell];
      entry = {{0, 0, 1}, nesting_.parents[cell], 0, static_cast<uint32_t>(vertices_[cell].size()), 0, 0, 0};
      uint32_t number = 0;
      for (const uint32_t child : children_[cell]) {
        entries_[child].child_number = number++;
        entry.ref.level = entries_[child].ref.level + 1;
        entry.vertex_count += entries_[child].vertex_count;
      }
    }
  }

  uint32_t lowest_common_cell(Vertex one, Vertex another) const {
    uint32_t cell = nesting_.leaves[one];
    for (uint32_t other = nesting_.leaves[another]; cell != other; other = nesting_.parents[other])
      cell = nesting_.parents[cell];
    return cell;
  }

  // An edge belongs to the lowest cell that holds both its ends. No shortest path takes a loop.
  void group_edges() {
    edges_ = Grouped<uint32_t>::of(entries_.size(), [&](auto&& add) {
      for (uint32_t number = 0; number < graph_.edges.size(); ++number) {
        const LocalEdge& edge = graph_.edges[number];
        if (edge.source == edge.target) continue;
        const uint32_t cell = lowest_common_cell(edge.source, edge.target);
        for (const Vertex end : {edge.source, edge.target})
          heights_[end] = std::max<uint8_t>(heights_[end], entries_[cell].ref.level);
        add(cell, number);
      }
    });
  }

  std::vector<Vertex> members_of(uint32_t cell) {
    std::vector<Vertex> members(vertices_[cell].begin(), vertices_[cell].end());
    interruptible_sort(members, [&](Vertex a, Vertex b) { return graph_.ids[a] < graph_.ids[b]; });
    for (Vertex local = 0; local < members.size(); ++local) homes_[members[local]] = {cell, local};
    for (const uint32_t child : children_[cell])
      members.insert(members.end(), outsides_[child].boundary.begin(), outsides_[child].boundary.end());
    return members;
  }

  LocalGraph graph_of(uint32_t cell, const std::vector<Vertex>& members) {
    LocalGraph local;
    for (const Vertex vertex : members) {
      locals_[vertex] = local.size();
      local.ids.push_back(graph_.ids[vertex]);
    }
    for (const uint32_t number : edges_[cell]) {
      const LocalEdge& edge = graph_.edges[number];
      const Vertex source = locals_[edge.source];
      const Vertex target = locals_[edge.target];
      local.edges.push_back(source < target
                                ? LocalEdge{edge.id, source, target, edge.cost, edge.reverse_cost}
                                : LocalEdge{edge.id, target, source, edge.reverse_cost, edge.cost});
    }
    interruptible_sort(local.edges, [](const LocalEdge& a, const LocalEdge& b) { return a.id < b.id; });
    return local;
  }

  void put_matrices(uint32_t cell, CellHead& head, ByteWriter& out) {
    CostWidth width(true);
    for (const uint32_t number : children_[cell]) {
      const Outside& child = outsides_[number];
      assert(child.matrix.size() == child.boundary.size() * child.boundary.size());
      width = CostWidth::wider(width, CostWidth::exact_for(child.matrix));
      for (size_t i = 0; i < child.boundary.size(); ++i) {
        for (size_t j = 0; j < i; ++j)
          head.directions = child.cost(i, j) == child.cost(j, i) ? head.directions : 2;
      }
    }
    head.number_bytes = width.bytes();
    for (const uint32_t child : children_[cell]) {
      check_interrupts();
      for (uint32_t way = 0; way < head.directions; ++way)
        put_matrix(out, width, outsides_[child], Direction(way));
      outsides_[child] = {};
    }
  }

  // Returns the trees, and keeps the distances.
  ByteWriter search_from_boundary(uint32_t cell, Bytes contents) {
    CellSearch search(Cell(store_, contents), Direction::kForward);
    const CellHead head = search.cell().head();
    ByteWriter trees;
    std::vector<uint32_t> tree(head.vertices);
    for (uint32_t from = 0; from < head.boundary; ++from) {
      check_interrupts();
      search.restart();
      search.start_at(search.cell().boundary(from), 0);
      Goal anywhere;
      search.run(anywhere);
      for (const Cost cost : search.boundary_distances()) {
        outsides_[cell].matrix.push_back(cost);
        entries_[cell].within_edges += cost < kInfinity ? 1 : 0;
      }
      --entries_[cell].within_edges;
      for (Vertex vertex = 0; vertex < head.vertices; ++vertex)
        tree[vertex] = search.reached_by(vertex).arrival + 1;
      arrival_bytes(head) == 2 ? trees.put_all(std::vector<uint16_t>(tree.begin(), tree.end()))
                               : trees.put_all(tree);
    }
    return trees;
  }

  ByteWriter estimates_for(uint32_t cell, const std::vector<Vertex>& members, const CellHead& head,
                           Bytes body) {
    const bool is_high = entries_[cell].ref.level >= kLowestEstimatedLevel || cell + 1 == entries_.size();
    if (!is_high || !estimating_(cell)) return {};
    std::vector<uint32_t> apart(members.size());
    for (size_t i = 1; i < members.size(); ++i)
      apart[i] = entries_[lowest_common_cell(members[i - 1], members[i])].ref.level;
    return build_estimates(store_, joined(head, body).bytes(), apart);
  }

  void make(uint32_t cell, const Naming& name, const Output& output) {
    Entry& entry = entries_[cell];
    const std::vector<Vertex> members = members_of(cell);
    const LocalGraph local = graph_of(cell, members);
    RecordBuilder body;
    for (const Vertex vertex : members) {
      if (heights_[vertex] <= entry.ref.level) continue;
      outsides_[cell].boundary.push_back(vertex);
      body.put(locals_[vertex]);
      ++entry.boundary_count;
    }
    if (uint64_t{entry.boundary_count} * local.size() > kMostTreeEntries) {
      throw Error(sqlstate::kLimitExceeded,
                  concat("a cell would have ", entry.boundary_count, " boundary vertices, which is too many"),
                  "Use more levels, or partition => 'separator'.");
    }
    for (const uint32_t child : children_[cell])
      body.put(StoredChild{entries_[child].ref, entries_[child].boundary_count});
    local.put(body);
    CellHead head{entry.ref,
                  local.size(),
                  static_cast<uint32_t>(local.edges.size()),
                  entry.boundary_count,
                  static_cast<uint32_t>(children_[cell].size()),
                  sizeof(float),
                  1};
    put_matrices(cell, head, body);
    const ByteWriter estimates = estimates_for(cell, members, head, body.bytes());
    entry.ref.version = content_hash(body.bytes(), content_hash(bytes_of(head), cell));
    if (!estimates.bytes().empty()) entry.ref.version = content_hash(estimates.bytes(), entry.ref.version);
    entry.ref.serial = name(cell, entry.ref.version);
    head.ref = entry.ref;

    ByteWriter blob = joined(head, body.bytes());
    blob.append(search_from_boundary(cell, blob.bytes()).bytes());
    blob.append(estimates.bytes());
    entry.bytes = blob.bytes().size();
    output(cell_key(entry.ref.serial), blob.bytes());
  }

  ChunkStore& store_;
  Estimating estimating_;
  const LocalGraph& graph_;
  const Nesting& nesting_;
  std::vector<Entry> entries_;
  std::vector<Outside> outsides_;
  Grouped<uint32_t> children_;
  Grouped<Vertex> vertices_;
  Grouped<uint32_t> edges_;
  std::vector<uint8_t> heights_;  // by vertex, the highest level of its edges' cells
  std::vector<Vertex> locals_;    // its number in the cell at hand
  std::vector<Home> homes_;
};

}  // namespace

void build(ChunkStore& store, Header& header, const LocalGraph& graph, const Nesting& nesting,
           std::span<const Entry> before) {
  std::unordered_set<uint32_t> replaced;
  for (const Entry& entry : before) replaced.insert(entry.ref.serial);
  const std::unordered_set<uint32_t> taken = replaced;
  const auto name = [&](uint32_t cell, uint64_t version) {
    if (cell < before.size() && before[cell].ref.version == version &&
        replaced.erase(before[cell].ref.serial) > 0)
      return before[cell].ref.serial;
    while (taken.contains(header.next_serial)) ++header.next_serial;
    return header.next_serial++;
  };
  Builder builder(store, graph, nesting, [](uint32_t) { return true; });
  const std::vector<Entry>& entries =
      builder.run(name, [&](BlobKey key, Bytes bytes) { write_blob(store, key, bytes); });
  for (const uint32_t serial : replaced) {
    check_interrupts();
    write_blob(store, cell_key(serial), {});
  }
  header.cell_count = static_cast<uint32_t>(entries.size());
  header.levels = entries.back().ref.level - 1;
}

void verify(const Stored& stored, const LocalGraph& graph) {
  ChunkStore& store = *stored.store;
  const std::vector<Entry> entries = read_directory(stored);
  const std::optional<Nesting> nesting = nest_as_before(graph, store, entries);
  if (!nesting) store.damaged("Its cells do not hold the graph's vertices.");
  const auto has_estimates = [&](uint32_t cell) {
    return Estimates::of(store, Cell(store, entries[cell].ref)).has_value();
  };
  Builder(store, graph, *nesting, has_estimates)
      .run([&](uint32_t cell, uint64_t) { return entries[cell].ref.serial; },
           [&](BlobKey key, Bytes bytes) {
             BlobReader blob(store, key);
             store.require(
                 bytes.empty() || std::memcmp(blob.view(0, bytes.size()), bytes.data(), bytes.size()) == 0,
                 "A cell does not match the graph.");
           });
}

}  // namespace roadnet::hiti
