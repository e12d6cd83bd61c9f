#include "index/table.h"

#include "index/fragments/type.h"
#include "index/hierarchy/type.h"
#include "index/hiti/type.h"
#include "index/hod/type.h"
#include "index/labels/type.h"

namespace roadnet {
namespace {

struct Row {
  const IndexType& (*type)();
  int slowness;  // method 'auto' takes the least that is on offer
};

constexpr std::array kTable{
    Row{[]() -> const IndexType& { return hierarchy_type(); }, 2},
    Row{[]() -> const IndexType& { return hod_type(); }, 3},
    Row{labels_type, 1},
    Row{fragments_type, 5},
    Row{hiti_type, 4},
};

std::vector<const IndexType*> types_of(std::span<const Row> rows) {
  std::vector<const IndexType*> types;
  for (const Row& row : rows) types.push_back(&row.type());
  return types;
}

void add_once(std::vector<std::string_view>& words, std::string_view word) {
  if (std::ranges::count(words, word) == 0) words.push_back(word);
}

}  // namespace

const std::vector<const IndexType*>& index_types() {
  static const std::vector<const IndexType*> types = types_of(kTable);
  return types;
}

const std::vector<const IndexType*>& index_types_by_speed() {
  static const std::vector<const IndexType*> types = [] {
    auto rows = kTable;
    std::ranges::sort(rows, {}, &Row::slowness);
    return types_of(rows);
  }();
  return types;
}

const std::vector<IndexName>& index_names() {
  static const std::vector<IndexName> names = [] {
    std::vector<IndexName> all;
    for (const IndexType* type : index_types()) add_once(all, type->name());
    return all;
  }();
  return names;
}

const IndexType* built_index(NetworkStores& network, IndexName name) {
  for (const IndexType* type : index_types()) {
    if (type->name() == name && type->is_built(network)) return type;
  }
  return nullptr;
}

const HierarchyType* built_hierarchy(NetworkStores& network) {
  return static_cast<const HierarchyType*>(built_index(network, kHierarchyIndex));
}

IndexName parse_index_name(std::string_view word) {
  return index_names()[choose_word("index", word, index_names())];
}

Method parse_method(std::string_view word) {
  static const std::vector<Method> methods = [] {
    std::vector<Method> all{kAutoMethod, kDijkstraMethod};
    for (const IndexType* type : index_types()) {
      for (const Method method : type->methods()) add_once(all, method);
    }
    return all;
  }();
  return methods[choose_word("method", word, methods)];
}

}  // namespace roadnet
