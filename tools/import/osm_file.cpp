#include "import/osm_file.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

#include "base/error.h"

namespace roadnet::import {
namespace {

constexpr const char* kNoMap = " is not an OpenStreetMap file";

[[noreturn]] void throw_no_map(const std::string& message) {
  throw Error(
      sqlstate::kWrongObject, message,
      "Give an .osm.pbf, .osm, .osm.gz or .osm.bz2. For other road layers there is roadnet.create_edges.");
}

// By the first bytes, as downloads are often misnamed.
std::string format_of(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw Error(sqlstate::kWrongObject, path + " is not a plain file", "It is read twice, so save it first.");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw Error(sqlstate::kUndefinedObject, concat("cannot open ", path, ": ", std::strerror(errno)), "");
  std::string start(256, '\0');
  file.read(start.data(), std::ssize(start));
  if (start.starts_with("\x1f\x8b")) return "osm.gz";
  if (start.starts_with("BZh")) return "osm.bz2";
  if (start.find("OSMHeader") < 16) return "pbf";
  // Only a byte-order mark, space and the zeros of UTF-16 may come before XML's first bracket.
  const size_t first = start.find_first_not_of(std::string_view("\xef\xbb\xbf\xff\xfe \t\r\n\0", 10));
  if (first != std::string::npos && start[first] == '<') return "osm";
  throw_no_map(path + (file.gcount() == 0 ? " is empty" : kNoMap));
}

}  // namespace

void check_file(const std::string& path) { format_of(path); }

void read_objects(const std::string& path, osmium::osm_entity_bits::type kinds, Progress& progress,
                  const std::function<void(const osmium::OSMObject&)>& visit) {
  // libosmium would download a name that looks like a URL, and take "-" for standard input.
  const osmium::io::File file(std::filesystem::absolute(path).string(), format_of(path));
  try {
    osmium::io::Reader reader(file, kinds, osmium::io::read_meta::no);
    if (reader.header().has_multiple_object_versions()) {
      throw Error(sqlstate::kWrongObject, path + " holds changes or history, and not a map",
                  "Make a map of it with osmium apply-changes or osmium time-filter.");
    }
    while (const osmium::memory::Buffer buffer = reader.read()) {
      for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
        if (object.visible()) visit(object);
      }
      progress.advance(reader.offset(), reader.file_size());
    }
    reader.close();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    // Other XML, such as GPX or KML.
    if (std::string_view(error.what()).starts_with("Unknown top-level element")) throw_no_map(path + kNoMap);
    throw Error(sqlstate::kDamaged, concat(path, " is damaged or truncated: ", error.what()),
                "Download or export it again. XML must be in the encoding that its first line names.");
  }
}

}  // namespace roadnet::import
