#pragma once

#include <functional>

#include "base/options.h"
#include "layout/link_graph.h"

namespace roadnet {

enum class Layout { kAuto, kSpc, kTopoC, kTwpcCon, kTwpcWgt, kTwpc, kHybrid, kRandom };
template <>
struct Words<Layout> {
  static constexpr std::array kAll{"auto",     "spc",  "topoc",  "twpc_con",
                                   "twpc_wgt", "twpc", "hybrid", "random"};
};

inline bool is_spatial(Layout layout) { return layout == Layout::kSpc || layout == Layout::kHybrid; }

// For auto, it first calls explain with the choice and its reason.
layout::Pages lay_out(const layout::LinkGraph& links, Layout layout,
                      const std::function<void(const std::string&)>& explain);

}  // namespace roadnet
