#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/library.hpp"
#include "config/load.hpp"

// Each command returns the exit status. It throws BadValue for bad usage, and std::exception for a failure at run time.
namespace d2m::cli {

inline constexpr int success = 0;
inline constexpr int failure = 1;
inline constexpr int bad_usage = 2;

/// `shard` is "I/N", or empty for the whole configuration.
int run(const std::string& config_file, const std::string& shard);
int check(const std::string& config_file, const std::string& shard);
int points(const std::string& config_file);
/// `name` starts the paths of the two files.
int write_ede(const std::string& config_file, const std::string& shard, const std::string& name);
/// `from` is a date, a time in RFC 3339, or empty for now.
int list_edges(const std::string& config_file, const std::string& from, const std::string& days);
int demo(const std::string& broker_url);
int list_protocols(const std::string& name, bool profiles, bool markdown);

struct SimulateOptions {
  std::string protocol;
  std::string replay;  ///< the file of a transcript, in place of a protocol
  std::string listen;
  std::string pty;
  std::vector<std::string> addresses{"1"};
  std::vector<std::string> lacks;
  std::vector<std::string> faults;
  std::string warmup = "0s";
  std::string delay = "1200ms";
  std::string baud;
  std::string password;
  std::string username = SimulatorOptions{}.username;
  std::string wiring;
  std::uint64_t seed = 1;
  std::size_t count = 1;
  bool strict_baud = false;
  bool standby = false;
  bool later_firmware = false;
};
int simulate(const SimulateOptions& options);

struct ScanOptions {
  std::string port;  ///< empty: list the serial ports
  std::string addresses;
  std::vector<std::string> protocols;
  std::vector<std::string> bauds;
};
int scan_port(const ScanOptions& options);

struct DirectOptions {
  std::string config_file;
  std::map<std::string, std::string> display_keys;
  std::vector<std::string> words;  ///< the display's id if there is a file, then the property, then a value
};
int get_or_set(const DirectOptions& options, bool set);

/// Its words are the display's id alone.
struct ReportOptions : DirectOptions {
  std::string output;
  std::string origin = "display";
  std::vector<std::string> hide;
};
int report_display(const ReportOptions& options);

struct ChosenDisplay {
  LineSettings line;
  DisplaySettings display;
};
/// Empty if the file or the keys have problems, which are printed.
std::optional<ChosenDisplay> choose_display(const DirectOptions& options);

Loaded load_share(const std::string& config_file, const std::string& shard);
/// Prints every problem to standard error. True if there were none.
bool usable(const Loaded& loaded);
/// By name or path. Throws BadValue, which lists the mistakes if a file has some.
SharedProtocol find_protocol_or_profile(const std::string& text);
std::optional<std::string> process_environment(const char* name);
/// Writes a line to standard output at once, even into a pipe.
void say(const std::string& line);

}  // namespace d2m::cli
