#include "network/labelling.h"

#include "labels/build.h"
#include "labels/inspect.h"
#include "network/building.h"
#include "network/network.h"

namespace roadnet {
namespace {

using labels::Scheme;

constexpr uint64_t kDefaultBudget = uint64_t{1} << 30;

std::string size_text(uint64_t bytes) {
  return bytes < (10 << 20) ? concat((bytes + 1023) >> 10, " kB") : concat(bytes >> 20, " MB");
}

void build_hierarchy_for_labels(WritableNetwork& network) {
  const std::optional<hod::Header> highways = hod_header(network.index(IndexKind::kHierarchy));
  if (highways && highways->reason != hod::Reason::kNoSmallSeparators) {
    throw Error(
        sqlstate::kWrongState,
        concat("the hierarchy of network \"", network.name(), "\" is in the hod order"),
        "Labels need the separator order: first call roadnet.build_hierarchy with ordering => 'separator'.");
  }
  try {
    if (highways) throw NoSmallSeparators(network.name(), highways->vertex_count);
    build_graph(network, Ordering::kSeparator);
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
  IndexStatus status(ChunkStore& store) const override {
    const labels::Options options = options_of(store);
    std::string json = concat(R"({"scheme": ")", word_for(options.scheme), '"');
    if (options.scheme != Scheme::kGl) json += concat(R"(, "fragment_size": )", options.fragment_size);
    if (options.scheme == Scheme::kNdl) json += concat(R"(, "k": )", options.k);
    return {required_header<labels::Header>(store).graph_stamp, false, nullptr, json + "}"};
  }

  // One cost can change the labels of a whole region.
  bool follow(ChunkStore& /*store*/, GraphEditor& /*graph*/, const GraphChanges& /*changes*/,
              Urgency /*urgency*/) const override {
    return false;
  }

  void rebuild(WritableNetwork& network) const override {
    if (Network(network).hierarchy(false) == nullptr) {
      network.notice(concat("network \"", network.name(),
                            "\" has no hierarchy in separator order any more, so its labels are dropped"),
                     "");
      return network.drop_index(IndexKind::kLabels);
    }
    labels::Options options = kDefaultLabelOptions;
    try {
      options = options_of(*network.index(IndexKind::kLabels));
    } catch (const Unreadable&) {
      options.scheme = Scheme::kDl;
    }
    build_labels(network, options, std::nullopt);
  }

  void verify(NetworkStores& stores) const override {
    Network network(stores);
    const hierarchy::Stored* hierarchy = network.hierarchy(false);
    if (hierarchy == nullptr) stores.index(IndexKind::kLabels)->damaged("Its hierarchy is missing.");
    labels::verify(*network.labels(true), *hierarchy, network.graph());
  }

  static labels::Options options_of(ChunkStore& store) {
    const labels::Options options = required_header<labels::Header>(store).options;
    store.require(options.scheme >= Scheme::kGl && options.scheme <= Scheme::kNdl, "Its scheme is unknown.");
    return options;
  }
};

}  // namespace

bool build_labels(WritableNetwork& stores, labels::Options options, std::optional<uint64_t> max_bytes) {
  const bool anew = stores.index(IndexKind::kHierarchy) == nullptr ||
                    !is_fresh(stores, IndexKind::kHierarchy) ||
                    hod_header(stores.index(IndexKind::kHierarchy));
  if (anew) build_hierarchy_for_labels(stores);
  Network network(stores);
  labels::Builder builder(*network.hierarchy(true), network.graph());
  const bool automatic = options.scheme == Scheme::kAuto;
  options =
      choose(builder, stores.name(), options, max_bytes.value_or(automatic ? kDefaultBudget : UINT64_MAX));
  if (automatic) {
    stores.notice(concat("network \"", stores.name(), "\" gets ", word_for(options.scheme),
                         " labels, of about ", size_text(builder.estimate_bytes(options))),
                  "");
  }
  builder.build(stores.create_index(IndexKind::kLabels), options);
  stores.publish();
  return anew;
}

const IndexType& labels_type() {
  static const LabelsType type;
  return type;
}

}  // namespace roadnet
