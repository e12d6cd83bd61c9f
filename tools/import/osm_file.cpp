#include "import/osm_file.h"

#define OSMIUM_WITH_LZ4

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/o5m_input.hpp>
#include <osmium/io/opl_input.hpp>
#include <osmium/io/pbf_input.hpp>

#include "base/error.h"
#include "import/osm_xml.h"

namespace roadnet::import {
namespace {

using osmium::io::file_compression;
using osmium::io::file_format;
using namespace std::string_view_literals;

struct Format {
  file_format format;
  file_compression compression;
};

std::unique_ptr<osmium::io::Decompressor> open_unpacked(const std::string& path,
                                                        file_compression compression) {
  return osmium::io::CompressionFactory::instance().create_decompressor(
      compression, osmium::io::detail::open_for_reading(path));
}

// libosmium would download a name that looks like a URL, and take "-" for standard input.
std::string plain_name(const std::string& path) { return std::filesystem::absolute(path).string(); }

[[noreturn]] void throw_packed(const std::string& path, std::string_view packer) {
  throw Error(sqlstate::kNotSupported, concat(path, " is packed with ", packer), "Unpack it first.");
}

file_compression compression_of(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw Error(sqlstate::kWrongObject, path + " is not a plain file", "It is read twice, so save it first.");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw Error(sqlstate::kUndefinedObject, concat("cannot open ", path, ": ", std::strerror(errno)), "");
  std::string start(4, '\0');
  file.read(start.data(), std::ssize(start));
  for (const auto& [mark, packer] : {std::pair{"PK\3\4", "zip"},
                                     {"\xfd\x37zX", "xz"},
                                     {"\x28\xb5\x2f\xfd", "zstd"},
                                     {"\x04\x22\x4d\x18", "lz4"},
                                     {"7z\xbc\xaf", "7-Zip"}}) {
    if (start == mark) throw_packed(path, packer);
  }
  if (start.starts_with("\x1f\x8b")) return file_compression::gzip;
  return start.starts_with("BZh") ? file_compression::bzip2 : file_compression::none;
}

// Each line starts like "n17 ".
bool is_opl(std::string_view start) {
  const size_t end = start.find_first_not_of("-0123456789", 1);
  return "nwr"sv.find(start[0]) != std::string::npos && end > 1 && end < start.size() && start[end] == ' ';
}

// By the first bytes, as downloads are often misnamed.
Format format_of(const std::string& path) {
  const file_compression compression = compression_of(path);
  const std::string start = open_unpacked(plain_name(path), compression)->read();
  if (start.empty()) throw Error(sqlstate::kWrongObject, path + " is empty", "Download or export it again.");
  if (start.find("OSMHeader") < 16) {
    if (compression != file_compression::none) throw_packed(path, as_string(compression));
    return {file_format::pbf, compression};
  }
  if (start.starts_with("\xff\xe0\x04o5")) return {file_format::o5m, compression};
  if (is_opl(start)) return {file_format::opl, compression};
  // Only a byte-order mark, space and the zeros of UTF-16 may come before XML's first bracket.
  const size_t first = start.find_first_not_of("\xef\xbb\xbf\xff\xfe \t\r\n\0"sv);
  const char letter = first == std::string::npos ? ' ' : start[first];
  if (letter == '<') return {file_format::xml, compression};
  throw_no_map(path, letter == '{' ? "It is JSON. Overpass writes XML if asked for [out:xml]." : "");
}

// These formats can be cut between two objects, and their parsers do not mind.
void require_last_byte(const std::string& path, Format format) {
  if (format.compression != file_compression::none || format.format == file_format::pbf) return;
  std::ifstream file(path, std::ios::binary);
  if (file.seekg(-1, std::ios::end).get() != (format.format == file_format::o5m ? 0xfe : '\n'))
    throw std::runtime_error("its end is missing");
}

void read_with_osmium(const std::string& path, Format format, Kinds kinds, Versions versions,
                      Progress& progress, const Visitor& visit) {
  require_last_byte(path, format);
  osmium::io::File file(plain_name(path), "pbf");
  file.set_format(format.format).set_compression(format.compression);
  // In o5m, an object may refer to the strings of one that would be skipped.
  osmium::io::Reader reader(
      file, format.format == file_format::o5m ? osmium::osm_entity_bits::nwr : kinds,
      versions == Versions::kNeeded ? osmium::io::read_meta::yes : osmium::io::read_meta::no);
  if (reader.header().has_multiple_object_versions()) throw_changes_or_history(path);
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
      if (object.type_is_in(kinds)) visit(object);
    }
    progress.advance(reader.offset(), reader.file_size());
  }
  reader.close();
}

void read_as_xml(const std::string& path, Format format, Kinds kinds, Progress& progress,
                 const Visitor& visit) {
  std::atomic<size_t> offset = 0;
  const auto source = open_unpacked(plain_name(path), format.compression);
  source->set_offset_ptr(&offset);
  const uint64_t size = std::filesystem::file_size(path);
  const auto next_piece = [&] {
    progress.advance(offset, size);
    return source->read();
  };
  read_xml(path, next_piece, kinds, visit);
  source->close();
}

// Words the libraries' errors for the user.
void explaining_errors(const std::string& path, const std::function<void()>& read) {
  try {
    read();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    if (std::string_view(error.what()).find("not supported") != std::string::npos) {
      throw Error(sqlstate::kNotSupported, concat(path, " cannot be read: ", error.what()),
                  "Have the program that made it write a plain .osm.pbf or .osm.");
    }
    throw Error(sqlstate::kDamaged, concat(path, " is damaged or truncated: ", error.what()),
                "Download or export it again. If it is XML, it must be in the encoding that it names.");
  }
}

}  // namespace

void check_file(const std::string& path) {
  explaining_errors(path, [&] { format_of(path); });
}

void read_objects(const std::string& path, Kinds kinds, Versions versions, Progress& progress,
                  const Visitor& visit) {
  explaining_errors(path, [&] {
    const Format format = format_of(path);
    if (format.format == file_format::xml) return read_as_xml(path, format, kinds, progress, visit);
    read_with_osmium(path, format, kinds, versions, progress, visit);
  });
}

void throw_no_map(const std::string& path, const std::string& detail) {
  throw Error(sqlstate::kWrongObject, path + " is not an OpenStreetMap file",
              "Give an .osm.pbf, .osm, .o5m or .opl. For other road layers there is roadnet.create_edges.",
              detail);
}

void throw_changes_or_history(const std::string& path) {
  throw Error(sqlstate::kWrongObject, path + " holds changes or history, and not a map",
              "Make a map of it with osmium apply-changes or osmium time-filter.");
}

}  // namespace roadnet::import
