#include "import/repeats.h"

#include <boost/container_hash/hash.hpp>
#include <deque>

#include "base/error.h"

namespace roadnet::import {
namespace {

// What a copy does not give is 0.
struct Copy {
  osmium::item_type type;
  osmium::object_version_type version;
  osmium::object_id_type id;
  size_t shape;
  size_t tags;

  auto object() const { return std::pair(type, id); }
};

size_t hash_of_shape(const osmium::OSMObject& object) {
  if (!object.visible()) return 1;
  size_t hash = 0;
  if (object.type() == osmium::item_type::node) {
    const osmium::Location location = static_cast<const osmium::Node&>(object).location();
    if (location.is_defined()) boost::hash_combine(hash, std::pair(location.x(), location.y()));
  } else if (object.type() == osmium::item_type::way) {
    for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes())
      boost::hash_combine(hash, node.ref());
  } else {
    for (const osmium::RelationMember& member : static_cast<const osmium::Relation&>(object).members())
      boost::hash_combine(hash, std::pair(member.ref(), std::string_view(member.role())));
  }
  return hash;
}

// In any order.
size_t hash_of_tags(const osmium::OSMObject& object) {
  size_t hash = 0;
  for (const osmium::Tag& tag : object.tags())
    hash += std::hash<std::string>()(std::string(tag.key()) + '=' + tag.value());
  return hash;
}

// Fills in what is not known yet. False if both are known, and differ.
template <class T>
bool agree(T& known, T given) {
  if (known == 0) known = given;
  return given == 0 || given == known;
}

}  // namespace

void require_repeats_alike(const std::string& path, Kinds kinds, Progress& progress,
                           const std::function<bool(const osmium::OSMObject&)>& matters) {
  progress.step("comparing repeated objects");
  std::deque<Copy> copies;
  read_objects(path, kinds, Versions::kNeeded, progress, [&](const osmium::OSMObject& object) {
    if (matters(object))
      copies.push_back(
          {object.type(), object.version(), object.id(), hash_of_shape(object), hash_of_tags(object)});
  });
  std::ranges::sort(copies, {}, &Copy::object);
  Copy known{};
  for (const Copy& copy : copies) {
    if (copy.object() != known.object()) known = copy;
    if (agree(known.version, copy.version) && agree(known.shape, copy.shape) && agree(known.tags, copy.tags))
      continue;
    throw Error(sqlstate::kWrongObject,
                concat(path, " has several versions of ", osmium::item_type_to_name(copy.type), " ", copy.id),
                "For history, osmium time-filter makes the map of one date. Merge only extracts of the same "
                "date whose ways are whole, or deleted roads come back.",
                "It holds history, or was merged from maps that differ.");
  }
}

}  // namespace roadnet::import
