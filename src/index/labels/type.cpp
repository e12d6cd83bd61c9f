#include "index/labels/type.h"

#include "index/hierarchy/ordering.h"
#include "index/hierarchy/type.h"
#include "index/labels/build.h"
#include "index/labels/inspect.h"
#include "index/labels/repair.h"
#include "index/labels/search.h"

namespace roadnet {
namespace {

using labels::Scheme;

constexpr uint64_t kDefaultBudget = uint64_t{1} << 30;

std::string size_text(uint64_t bytes) {
  return bytes < (10 << 20) ? concat((bytes + 1023) >> 10, " kB") : concat(bytes >> 20, " MB");
}

bool build_hierarchy_for_labels(WritableNetwork& network) {
  try {
    return ensure_separator_order(
        network,
        "Labels need the separator order: first call roadnet.build_hierarchy with ordering => 'separator'.");
  } catch (const NoSmallSeparators& error) {
    throw Error(error.state(),
                concat(error.what(), ", so its labels would take about ",
                       size_text(error.vertices * kMaxWidth * sizeof(float)), " or more"),
                "Query it without labels: method 'auto' stays exact.");
  }
}

// Fastest first.
labels::Options choose(const labels::Builder& builder, const std::string& network, labels::Options options,
                       uint64_t budget) {
  const Scheme wanted = options.scheme;
  uint64_t bytes = 0;
  for (const Scheme scheme : {Scheme::kGl, Scheme::kDl, Scheme::kNdl}) {
    if (wanted != Scheme::kAuto && wanted != scheme) continue;
    options.scheme = scheme;
    bytes = builder.estimate_bytes(options);
    if (bytes <= budget) return options;
  }
  throw Error(sqlstate::kLimitExceeded,
              concat(word_for(options.scheme), " labels for network \"", network, "\" would take about ",
                     size_text(bytes), ", and max_bytes is ", size_text(budget)),
              "Raise max_bytes or fragment_size, choose a smaller scheme, or use the hierarchy alone.");
}

class LabelsType : public IndexType {
  IndexName name() const override { return labels::Stored::kName; }
  const IndexType* foundation() const override { return &hierarchy_type(); }

  IndexStatus status(ChunkStore& store) const override {
    const labels::Options options = options_of(store);
    std::string json = concat(R"({"scheme": ")", word_for(options.scheme), '"');
    if (options.scheme != Scheme::kGl) json += concat(R"(, "fragment_size": )", options.pocket_size);
    if (options.scheme == Scheme::kNdl) json += concat(R"(, "k": )", options.k);
    const bool has_gaps = static_cast<bool>(store.read(chunk_key(labels::kMovedKey)));
    return {required_header<labels::Header>(store).graph_stamp, has_gaps, nullptr, json + "}"};
  }

  // Damage does not stop the write: the labels go stale, and a refresh replaces them.
  bool follow(ChunkStore& store, GraphWrite& write) const override {
    if (!write.repaired) return false;
    hierarchy::Editor tree(hierarchy::Stored::open_any(*write.network.base().index(kHierarchyIndex),
                                                       *write.network.index(kHierarchyIndex)),
                           write.graph);
    try {
      labels::repair(write.network, {&store, required_header<labels::Header>(store)}, tree, *write.repaired);
    } catch (const Unreadable&) {
      return false;
    }
    return true;
  }

  void rebuild(WritableNetwork& network) const override {
    if (Network(network).find<hierarchy::Stored>() == nullptr) {
      network.notice(concat("network \"", network.name(),
                            "\" has no hierarchy in separator order any more, so its labels are dropped"),
                     "");
      return network.drop_index(labels::Stored::kName);
    }
    labels::Options options = kDefaultLabelOptions;
    try {
      options = options_of(*network.index(labels::Stored::kName));
    } catch (const Unreadable&) {
      options.scheme = Scheme::kDl;
    }
    build_labels(network, options, std::nullopt);
  }

  void verify(Network& network) const override {
    const auto* hierarchy = network.find<hierarchy::Stored>();
    if (hierarchy == nullptr) network.stores().index(name())->damaged("Its hierarchy is missing.");
    labels::verify(network.require<labels::Stored>(), *hierarchy, network.graph());
  }

  std::span<const Method> methods() const override { return {&kLabelsMethod, 1}; }

  // The walks of a matrix share their work, and are quicker than reading a label for each end.
  std::optional<Method> offer(Network& network, Wanted wanted) const override {
    if (wanted != Wanted::kDistances || network.find<labels::Stored>() == nullptr ||
        network.find<hierarchy::Stored>() == nullptr)
      return std::nullopt;
    return kLabelsMethod;
  }

  std::unique_ptr<Search> search(Network& network, Method /*method*/,
                                 std::span<const EdgeId> /*avoided*/) const override {
    const auto& stored = network.require<labels::Stored>();
    return std::make_unique<labels::LabelSearch>(stored, network.require<hierarchy::Stored>(),
                                                 network.graph());
  }

  static labels::Options options_of(ChunkStore& store) {
    const labels::Options options = required_header<labels::Header>(store).options;
    store.require(options.scheme >= Scheme::kGl && options.scheme <= Scheme::kNdl, "Its scheme is unknown.");
    return options;
  }
};

}  // namespace

bool build_labels(WritableNetwork& stores, labels::Options options, std::optional<uint64_t> max_bytes) {
  const bool anew = build_hierarchy_for_labels(stores);
  Network network(stores);
  labels::Builder builder(network.require<hierarchy::Stored>(), network.graph());
  const bool automatic = options.scheme == Scheme::kAuto;
  options =
      choose(builder, stores.name(), options, max_bytes.value_or(automatic ? kDefaultBudget : UINT64_MAX));
  if (automatic) {
    stores.notice(concat("network \"", stores.name(), "\" gets ", word_for(options.scheme),
                         " labels, of about ", size_text(builder.estimate_bytes(options))),
                  "");
  }
  builder.build(stores.create_index(labels::Stored::kName), options);
  stores.publish();
  return anew;
}

const IndexType& labels_type() {
  static const LabelsType type;
  return type;
}

}  // namespace roadnet
