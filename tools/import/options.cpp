#include "import/options.h"

#include <getopt.h>

#include <array>
#include <cctype>
#include <filesystem>
#include <iostream>

#include "base/error.h"
#include "base/options.h"
#include "profile/values.h"

namespace roadnet::import {
namespace {

// What PostgreSQL's 63 bytes leave beside "_bike_turns".
constexpr size_t kLongestName = 52;

constexpr const char* kHelp = R"(Makes networks that can be queried from an OpenStreetMap file.

Usage: roadnet-import FILE [OPTION]...

FILE is an .osm.pbf; or an .osm, .o5m or .opl, plain or as .gz or .bz2. It becomes the table
NAME_edges and, for each profile, the table NAME_PROFILE_turns and the network NAME_PROFILE,
whose costs are seconds.

  -n, --name=NAME        the map's name (default: the file's, up to its first dot)
      --profile=LIST     any of car, bike and foot, with commas (default: car)
      --schema=SCHEMA    where the tables go (default: the first of the search path)
      --replace          take the place of the map of that name, while queries go on
      --allow-loss       go on although most roads, or a column, would be lost
      --cascade          let your foreign keys and triggers delete or change rows that refer
                         to edges that are gone
  -q, --quiet            show no progress and no summary
  -V, --version          show the version
  -?, --help             show this help

It connects as psql does, and reads the same PG* variables:
  -d, --dbname=DBNAME    a database's name, a connection string or a URI
  -h, --host=HOST        the server's host or socket directory
  -p, --port=PORT        its port
  -U, --username=NAME    the role
  -w, --no-password      never ask for a password

Example: roadnet-import porto.osm.pbf --name porto --profile car,bike,foot -d gis
)";

enum LongOption : int16_t { kProfile = 256, kSchema, kReplace, kAllowLoss, kCascade, kShowHelp };

constexpr auto kOptions = std::to_array<option>({
    {"name", required_argument, nullptr, 'n'},
    {"profile", required_argument, nullptr, kProfile},
    {"schema", required_argument, nullptr, kSchema},
    {"replace", no_argument, nullptr, kReplace},
    {"allow-loss", no_argument, nullptr, kAllowLoss},
    {"cascade", no_argument, nullptr, kCascade},
    {"quiet", no_argument, nullptr, 'q'},
    {"version", no_argument, nullptr, 'V'},
    {"help", no_argument, nullptr, kShowHelp},
    {"dbname", required_argument, nullptr, 'd'},
    {"host", required_argument, nullptr, 'h'},
    {"port", required_argument, nullptr, 'p'},
    {"username", required_argument, nullptr, 'U'},
    {"no-password", no_argument, nullptr, 'w'},
    {},
});

Error misuse(std::string message) {
  return {sqlstate::kSyntax, std::move(message), "roadnet-import --help lists the options."};
}

std::string name_from(const std::string& file) {
  std::string name = lower_case(std::filesystem::path(file).filename().string());
  name = name.substr(0, name.find('.'));
  for (char& letter : name) {
    if (letter == '-' || std::isspace(static_cast<unsigned char>(letter)) != 0) letter = '_';
  }
  return name;
}

void add_modes(std::string_view list, std::set<Mode>& modes) {
  const auto names = list_items(list, ",");
  if (names.empty()) throw misuse("--profile names no profile");
  for (const std::string_view name : names) modes.insert(mode_named(lower_case(name)));
}

}  // namespace

std::optional<Options> parse_options(int count, char** arguments) {
  Options options;
  std::optional<std::string> name;
  opterr = 0;
  for (int code = 0;
       (code = getopt_long(count, arguments, ":n:qVd:h:p:U:w", kOptions.data(), nullptr)) != -1;) {
    switch (code == '?' && optopt == '?' ? kShowHelp : code) {
      case 'n':
        name = optarg;
        break;
      case kProfile:
        add_modes(optarg, options.modes);
        break;
      case kSchema:
        options.schema = optarg;
        break;
      case kReplace:
        options.replace = true;
        break;
      case kAllowLoss:
        options.allow_loss = true;
        break;
      case kCascade:
        options.cascade = true;
        break;
      case 'q':
        options.quiet = true;
        break;
      case 'd':
        options.login.database = optarg;
        break;
      case 'h':
        options.login.host = optarg;
        break;
      case 'p':
        options.login.port = optarg;
        break;
      case 'U':
        options.login.user = optarg;
        break;
      case 'w':
        options.login.may_ask_password = false;
        break;
      case 'V':
        std::cout << "roadnet-import " ROADNET_VERSION "\n";
        return std::nullopt;
      case kShowHelp:
        std::cout << kHelp;
        return std::nullopt;
      case ':':
        throw misuse(concat(arguments[optind - 1], " needs a value"));
      default:
        throw misuse(concat("there is no option ", arguments[optind - 1]));
    }
  }
  if (optind == count) throw misuse("no file was given");
  if (optind + 1 < count) {
    throw Error(sqlstate::kSyntax, "several files were given",
                "Make them one with osmium merge. To name the database, use -d.");
  }
  options.file = arguments[optind];
  options.name = name.value_or(name_from(options.file));
  if (options.name.empty() || options.name.size() > kLongestName) {
    throw Error(sqlstate::kInvalidName, concat("\"", options.name, "\" cannot name a map"),
                concat("Give --name with 1 to ", kLongestName, " bytes."));
  }
  return options;
}

}  // namespace roadnet::import
