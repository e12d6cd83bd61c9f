#include "index/fragments/format.h"

namespace roadnet::fragments {

Fragment Fragment::read(const Stored& stored, uint32_t number) {
  BlobReader blob(*stored.store, graph_key(number));
  RecordParser record(view_record(blob), *stored.store);
  Fragment fragment;
  record.take_counted(fragment.vertices);
  fragment.graph = LocalGraph::parse(record);
  record.require(fragment.vertices.size() == fragment.graph.size(),
                 "A fragment's vertices do not match its graph.");
  return fragment;
}

void Fragment::write(ChunkStore& store, uint32_t number) const {
  RecordBuilder record;
  record.put_counted(vertices);
  graph.put(record);
  write_record(store, graph_key(number), record.bytes());
}

Matrix Matrix::read(const Stored& stored, uint32_t number) {
  BlobReader blob(*stored.store, matrix_key(number));
  RecordParser record(view_record(blob), *stored.store);
  Matrix matrix;
  record.take_counted(matrix.boundary);
  record.take_costs(matrix.costs);
  record.require(matrix.costs.size() == size_t{matrix.size()} * matrix.size() &&
                     std::ranges::all_of(matrix.boundary,
                                         [&](uint32_t at) { return at < stored.header.boundary_count; }),
                 "A matrix does not match its boundary.");
  return matrix;
}

void Matrix::write(ChunkStore& store, uint32_t number) const {
  RecordBuilder record;
  record.put_counted(boundary);
  record.put_costs(costs);
  write_record(store, matrix_key(number), record.bytes());
}

}  // namespace roadnet::fragments
