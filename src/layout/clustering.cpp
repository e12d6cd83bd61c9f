#include "layout/clustering.h"

#include <cmath>

namespace roadnet {
namespace {

// Where square pages cut fewer of the links, a partition gains too little to make up for its emptier pages.
constexpr double kLocalBelow = 0.15;

std::pair<Layout, std::string> choose(const layout::LinkGraph& links) {
  if (links.positions.empty()) return {Layout::kTwpcWgt, "the edges have no geometry"};
  const double share = layout::cut_share(links, layout::spatial_pages(links, links.page_bytes));
  const std::string reason =
      concat(std::lround(100 * share), "% of the links would cross between spatial pages");
  return share < kLocalBelow ? std::pair(Layout::kSpc, "only " + reason)
                             : std::pair(Layout::kTwpcWgt, reason);
}

}  // namespace

layout::Pages lay_out(const layout::LinkGraph& links, Layout layout,
                      const std::function<void(const std::string&)>& explain) {
  if (layout == Layout::kAuto) {
    const auto [chosen, reason] = choose(links);
    explain(concat("layout ", word_for(layout = chosen), ", as ", reason));
  }
  switch (layout) {
    case Layout::kSpc:
      return layout::spatial_pages(links, links.page_bytes);
    case Layout::kTopoC:
      return layout::topological_pages(links);
    case Layout::kHybrid:
      return layout::hybrid_pages(links);
    case Layout::kRandom:
      return layout::random_pages(links);
    default:
      return layout::two_way_pages(links, layout != Layout::kTwpcCon);
  }
}

}  // namespace roadnet
