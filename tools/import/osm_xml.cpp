// OpenStreetMap's XML, as editors and Overpass write it. libosmium's own parser passes over JOSM's deletions
// and Overpass's errors, and refuses Overpass's geometry and metadata that a map has no use for.
#include "import/osm_xml.h"

#include <expat.h>
#include <strings.h>

#include <memory>
#include <numeric>
#include <osmium/builder/osm_object_builder.hpp>
#include <osmium/osm/types_from_string.hpp>
#include <span>

#include "base/error.h"
#include "profile/tags.h"
#include "profile/values.h"

namespace roadnet::import {
namespace {

class Attributes {
 public:
  explicit Attributes(const XML_Char** pairs) : pairs_(pairs) {}

  // Empty if there is none.
  std::string_view operator[](std::string_view name) const {
    for (const XML_Char** pair = pairs_; *pair != nullptr; pair += 2) {
      if (name == pair[0]) return trimmed(pair[1]);
    }
    return {};
  }

  osmium::object_id_type id(std::string_view name) const {
    return osmium::string_to_object_id(std::string((*this)[name]).c_str());
  }

  osmium::Location location() const {
    osmium::Location location;
    if (const std::string lon((*this)["lon"]); !lon.empty()) location.set_lon(lon.c_str());
    if (const std::string lat((*this)["lat"]); !lat.empty()) location.set_lat(lat.c_str());
    return location;
  }

 private:
  const XML_Char** pairs_;
};

osmium::item_type type_named(std::string_view name) {
  return is_one_of(name, {"node", "way", "relation"}) ? osmium::char_to_item_type(name[0])
                                                      : osmium::item_type::undefined;
}

struct Member {
  osmium::item_type type;
  osmium::object_id_type id;
  std::string role;
};

// An object whose end tag is still to come.
struct Draft {
  osmium::item_type type = osmium::item_type::undefined;
  osmium::object_id_type id = 0;
  osmium::object_version_type version = 0;
  bool is_deleted = false;
  osmium::Location location{};
  std::vector<osmium::NodeRef> nodes{};
  std::vector<Member> members{};
  std::vector<std::pair<std::string, std::string>> tags{};
};

void add_parts(osmium::builder::NodeBuilder& builder, const Draft& draft) {
  builder.set_location(draft.location);
}

void add_parts(osmium::builder::WayBuilder& builder, const Draft& draft) {
  osmium::builder::WayNodeListBuilder nodes(builder);
  for (const osmium::NodeRef& node : draft.nodes) nodes.add_node_ref(node);
}

void add_parts(osmium::builder::RelationBuilder& builder, const Draft& draft) {
  osmium::builder::RelationMemberListBuilder members(builder);
  for (const Member& member : draft.members) members.add_member(member.type, member.id, member.role);
}

template <class Builder>
void build(const Draft& draft, osmium::memory::Buffer& buffer) {
  Builder builder(buffer);
  builder.set_id(draft.id).set_version(draft.version).set_visible(!draft.is_deleted);
  add_parts(builder, draft);
  osmium::builder::TagListBuilder tags(builder);
  for (const auto& [key, value] : draft.tags) tags.add_tag(key, value);
}

// Expat knows Unicode and Latin-1. Windows's usual code page differs from that in one stretch.
int describe_encoding(void* /*data*/, const XML_Char* name, XML_Encoding* encoding) {
  constexpr std::u16string_view kFrom128 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  if (strcasecmp(name, "windows-1252") != 0 && strcasecmp(name, "cp1252") != 0) return XML_STATUS_ERROR;
  const std::span letters(encoding->map);
  std::iota(letters.begin(), letters.end(), 0);
  std::ranges::copy(kFrom128, letters.begin() + 128);
  return XML_STATUS_OK;
}

class XmlReader {
 public:
  XmlReader(const std::string& path, Kinds kinds, const Visitor& visit)
      : path_(path), kinds_(kinds), visit_(visit) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), guarded<&XmlReader::start>, guarded<&XmlReader::end>);
    XML_SetCharacterDataHandler(parser_.get(), guarded<&XmlReader::text>);
    XML_SetUnknownEncodingHandler(parser_.get(), describe_encoding, nullptr);
    // Entities can make a small file expand without bound.
    XML_SetEntityDeclHandler(parser_.get(),
                             [](void* reader, auto...) { guarded<&XmlReader::refuse_entity>(reader); });
  }

  void parse(std::string_view piece) {
    if (XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0) ==
        XML_STATUS_OK)
      return;
    if (failure_) std::rethrow_exception(failure_);
    throw fault(XML_ErrorString(XML_GetErrorCode(parser_.get())));
  }

 private:
  enum Depth : uint8_t { kRoot = 1, kObject, kPart };
  static constexpr size_t kLongestRemark = 1000;

  // No exception may pass through expat.
  template <auto Handler, class... Arguments>
  static void guarded(void* data, Arguments... arguments) noexcept {
    auto& reader = *static_cast<XmlReader*>(data);
    if (reader.failure_) return;
    try {
      (reader.*Handler)(arguments...);
      return;
    } catch (const std::range_error& error) {  // an id or a coordinate
      reader.failure_ = std::make_exception_ptr(reader.fault(error.what()));
    } catch (...) {
      reader.failure_ = std::current_exception();
    }
    XML_StopParser(reader.parser_.get(), XML_FALSE);
  }

  std::runtime_error fault(std::string_view what) const {
    return std::runtime_error(concat("line ", XML_GetCurrentLineNumber(parser_.get()), ": ", what));
  }

  [[noreturn]] void refuse_entity() const { throw fault("XML entities are not supported"); }

  void start(const XML_Char* name, const XML_Char** pairs) {
    const Attributes attributes(pairs);
    ++depth_;
    if (depth_ == kRoot) {
      start_root(name, attributes);
    } else if (depth_ == kObject) {
      start_object(name, attributes);
    } else if (type_named(name) != osmium::item_type::undefined) {
      throw fault(concat("a <", name, "> lies within another element"));
    } else if (depth_ == kPart && draft_) {
      add_part(name, attributes);
    }
  }

  void start_root(std::string_view name, const Attributes& attributes) const {
    if (is_one_of(name, {"osmChange", "osmAugmentedDiff"})) throw_changes_or_history(path_);
    if (name != "osm") throw_no_map(path_, concat("It is XML that starts with <", name, ">."));
    if (!is_one_of(attributes["version"], {"", "0.6"})) {
      throw Error(sqlstate::kNotSupported,
                  concat(path_, " is in version ", attributes["version"], " of OpenStreetMap's format"),
                  "Give a file in version 0.6.");
    }
  }

  void start_object(std::string_view name, const Attributes& attributes) {
    if (is_one_of(name, {"action", "create", "modify", "delete"})) throw_changes_or_history(path_);
    if (is_one_of(name, {"remark", "error"})) remark_.emplace();
    const osmium::item_type type = type_named(name);
    if (type == osmium::item_type::undefined || (osmium::osm_entity_bits::from_item_type(type) & kinds_) == 0)
      return;
    const std::string version(attributes["version"]);
    draft_ = Draft{.type = type,
                   .id = attributes.id("id"),
                   .version = version.empty() ? 0 : osmium::string_to_object_version(version.c_str()),
                   .is_deleted = attributes["action"] == "delete" || attributes["visible"] == "false",
                   .location = attributes.location()};
  }

  void add_part(std::string_view name, const Attributes& attributes) {
    if (name == "tag") {
      draft_->tags.emplace_back(attributes["k"], attributes["v"]);
    } else if (name == "nd") {
      if (attributes["ref"].empty()) {
        throw Error(sqlstate::kWrongObject,
                    concat(path_, " does not give the ids of the nodes of way ", draft_->id),
                    "Roads are joined by those. End an Overpass query with \"out body geom\".");
      }
      draft_->nodes.emplace_back(attributes.id("ref"), attributes.location());
    } else if (name == "member") {
      const osmium::item_type type = type_named(attributes["type"]);
      if (type == osmium::item_type::undefined) throw fault("a member is no node, way or relation");
      draft_->members.push_back({type, attributes.id("ref"), std::string(attributes["role"])});
    }
  }

  void text(const XML_Char* letters, int count) {
    if (remark_ && remark_->size() < kLongestRemark) remark_->append(letters, count);
  }

  void end(const XML_Char* name) {
    if (depth_-- != kObject) return;
    if (draft_) hand_over(*draft_);
    // A server that fails midway says so here, and ends the file as if it were whole.
    if (remark_ && (std::string_view(name) == "error" || remark_->find("error") != std::string::npos)) {
      throw Error(sqlstate::kDamaged, path_ + " is incomplete, as the server that wrote it failed",
                  "Download it again, for a smaller area or with a longer timeout.",
                  std::string(trimmed(*remark_)));
    }
    draft_.reset();
    remark_.reset();
  }

  void hand_over(const Draft& draft) {
    buffer_.clear();
    if (draft.type == osmium::item_type::node) build<osmium::builder::NodeBuilder>(draft, buffer_);
    if (draft.type == osmium::item_type::way) build<osmium::builder::WayBuilder>(draft, buffer_);
    if (draft.type == osmium::item_type::relation) build<osmium::builder::RelationBuilder>(draft, buffer_);
    visit_(buffer_.get<osmium::OSMObject>(buffer_.commit()));
  }

  const std::string& path_;
  Kinds kinds_;
  const Visitor& visit_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  int depth_ = 0;
  std::optional<Draft> draft_;
  std::optional<std::string> remark_;
  osmium::memory::Buffer buffer_{1 << 16};
};

}  // namespace

void read_xml(const std::string& path, const std::function<std::string()>& next_piece, Kinds kinds,
              const Visitor& visit) {
  XmlReader reader(path, kinds, visit);
  for (std::string piece = next_piece(); !piece.empty(); piece = next_piece()) reader.parse(piece);
  reader.parse({});
}

}  // namespace roadnet::import
