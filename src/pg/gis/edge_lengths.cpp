#include "pg/gis/edge_lengths.h"

#include <cmath>

namespace roadnet::pg {

Vertex EdgeLengths::number_of(EdgeId id) {
  Vertex& number = numbers_[id];
  if (number == kNoVertex) {
    number = static_cast<Vertex>(lengths_.size());
    lengths_.push_back(std::nan(""));
  }
  return number;
}

void EdgeLengths::measure(std::span<const EdgeId> ids, std::span<double> lengths) {
  missing_.clear();
  for (const EdgeId id : ids) numbers_.prefetch(id);
  for (const EdgeId id : ids) {
    if (const size_t known = lengths_.size(); number_of(id) == known) missing_.push_back(id);
  }
  if (!missing_.empty() && !has_all_) {
    const LineVisitor keep = [&](const LineRow& row) {
      const Vertex number = number_of(row.id);
      if (std::isnan(lengths_[number])) lengths_[number] = lines_.length(row.drawn);
    };
    has_all_ = lines_.is_quicker_to_read_all(lengths_.size());
    has_all_ ? lines_.for_each_line(keep) : lines_.for_each_line(missing_, keep);
  }
  std::ranges::transform(ids, lengths.begin(), [&](EdgeId id) { return lengths_[numbers_.find(id)]; });
}

}  // namespace roadnet::pg
