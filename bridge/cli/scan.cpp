#include <fmt/core.h>
#include <unistd.h>

#include <future>

#include "bridge/cli/commands.hpp"
#include "bridge/io/live_wire.hpp"
#include "bridge/io/serial_ports.hpp"
#include "bridge/scan/greeting.hpp"
#include "bridge/scan/report.hpp"
#include "config/port.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m::cli {
namespace {

using scan::Candidate;
using scan::Search;
using scan::Survey;
using scan::Target;

void remark(const std::string& line) { fmt::print(stderr, "{}\n", line); }

int list_ports() {
  const auto ports = list_serial_ports();
  for (const auto& [name, device] : ports) {
    const bool permitted = ::access(device.c_str(), R_OK | W_OK) == 0;
    say(name.string() + (name == device ? "" : "  # now " + device.string()) +
        (permitted ? "" : "  # no permission; add this user to the group dialout"));
  }
  remark(ports.empty() ? "No serial ports were found. Plug the adapter in and look at dmesg; a container must be given "
                         "the device.\nFor a display on the network: display2mqtt scan tcp://HOST"
                       : "Next: display2mqtt scan " + ports.front().stable_name.string());
  return success;
}

/// On a terminal, one line that counts up. Elsewhere, a line for each protocol.
scan::Progress progress_on(const std::string& port, bool in_place) {
  const auto words = [](const Candidate& candidate, int baud) {
    return candidate.protocol->name + (baud == 0 ? "" : fmt::format(" at {} baud", baud));
  };
  const auto asking = [=, last = std::string{}](const Candidate& candidate, int baud, double share) mutable {
    const auto subject = words(candidate, baud);
    if (in_place) {
      fmt::print(stderr, "\33[K{:3.0f}% {}, address {}\r", share * 100, subject, candidate.address);
    } else if (std::exchange(last, subject) != subject) {
      remark(fmt::format("{}: {:3.0f}% {}", port, share * 100, subject));
    }
  };
  return {asking, [=](const Candidate& candidate, int baud) {
            remark(fmt::format("{}{}: found {}", in_place ? "\33[K" : "", port, words(candidate, baud)));
          }};
}

Target serial_target(const std::string& path, Search search) {
  std::error_code absent;
  const auto device = std::filesystem::canonical(path, absent);
  for (const auto& known : list_serial_ports()) {
    if (known.device == device && device == path) return {known.stable_name, device.filename(), std::move(search)};
  }
  const auto name = std::filesystem::absolute(path).lexically_normal();
  return {name, (device.parent_path() == "/dev" ? device : name).filename(), std::move(search)};
}

Target tcp_target(const HostPort& peer, Search search) {
  search.tcp = peer;
  const bool usual = std::ranges::any_of(
      search.protocols, [&](const auto& protocol) { return lists(scan::usual_tcp_ports(*protocol), peer.port); });
  const auto port = to_text(NetworkPort{peer, search.server_mode});
  return {port, usual ? peer.host : to_text(peer), std::move(search)};
}

/// Each usual port with the protocols that are at home there. A maker's own can do more than pjlink, which goes last.
std::vector<Target> usual_targets(const std::string& host, const Search& search) {
  std::map<std::pair<bool, int>, Search> by_port;
  for (const auto& protocol : search.protocols) {
    for (const int port : scan::usual_tcp_ports(*protocol)) {
      const Search none{.protocols = {}, .files = search.files, .addresses = search.addresses, .own_port_only = true};
      by_port.try_emplace({protocol->network_only, port}, none).first->second.protocols.push_back(protocol);
    }
  }
  if (by_port.empty()) throw BadValue{search.protocols.front()->name + " has no usual TCP port; write tcp://host:port"};
  std::vector<Target> targets;
  targets.reserve(by_port.size());
  for (const auto& [key, narrowed] : by_port)
    targets.push_back(tcp_target({host, static_cast<std::uint16_t>(key.second)}, narrowed));
  return targets;
}

std::vector<Target> targets_for(const ScanOptions& options) {
  Search search;
  search.named = !options.protocols.empty();
  if (search.named) search.protocols.clear();
  for (const auto& name : options.protocols) {
    const auto& protocol = search.protocols.emplace_back(find_protocol_or_profile(name));
    if (!lists(shipped_protocols(), protocol) && !lists(shipped_profiles(), protocol))
      search.files[protocol] = std::filesystem::absolute(name).lexically_normal();
  }
  for (const auto& text : options.bauds) search.bauds.push_back(parse_baud(text));
  if (!options.addresses.empty()) search.addresses = scan::parse_addresses(options.addresses);

  const auto network = parse_network_port(options.port, 0);
  if (network) search.server_mode = network->mode;
  if (network && network->mode != LineSettings::rfc2217 && !search.bauds.empty())
    throw BadValue{"--baud is for a serial port or rfc2217://; any other serial server has its own setting"};
  auto targets = !network                  ? std::vector{serial_target(options.port, search)}
                 : network->peer.port == 0 ? usual_targets(network->peer.host, search)
                                           : std::vector{tcp_target(network->peer, search)};
  std::erase_if(targets, [](const Target& target) {
    return scan::plan_rounds(target.search).empty() && scan::time_for_first_greeting(target.search) == 0s;
  });
  if (targets.empty()) throw BadValue{"nothing to try: the protocol has no such address, or no form for this port"};
  return targets;
}

std::vector<Survey> survey_all(const std::vector<Target>& targets) {
  const bool in_place = targets.size() == 1 && ::isatty(STDERR_FILENO) == 1;
  std::vector<std::future<Survey>> running;
  running.reserve(targets.size());
  for (const auto& target : targets) {
    running.push_back(std::async(std::launch::async, [&target, in_place] {
      LiveWire wire{target.port, target.search.tcp};
      return scan::survey(wire, target.search, progress_on(target.port, in_place));
    }));
  }
  std::vector<Survey> surveys(targets.size());
  std::ranges::transform(running, surveys.begin(), &std::future<Survey>::get);
  if (in_place) fmt::print(stderr, "\33[K");
  return surveys;
}

void explain_failure(const std::vector<Target>& targets, const std::vector<Survey>& surveys) {
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (!surveys[i].symptoms.fault.empty()) remark(targets[i].port + ": " + surveys[i].symptoms.fault);
  }
  // Of several open ports, one that only asks for a login says least.
  auto open = std::ranges::find_if(surveys,
                                   [](const Survey& one) { return one.symptoms.opened && one.symptoms.login.empty(); });
  if (open == surveys.end())
    open = std::ranges::find_if(surveys, [](const Survey& one) { return one.symptoms.opened; });
  if (open != surveys.end()) {
    const auto& target = targets.at(static_cast<std::size_t>(open - surveys.begin()));
    fmt::print(stderr, "No display answered on {}. Check:\n{}", target.port,
               scan::advice_for(open->symptoms, target.search));
  } else if (targets.front().search.tcp && targets.front().search.server_mode == LineSettings::raw) {
    remark("Switch the display on, since many leave the network in standby, and allow control over LAN in its menu.");
  }
  if (targets.size() > 1) remark("A serial server has a port of its own, such as 4001: scan tcp://host:port.");
}

}  // namespace

int scan_port(const ScanOptions& options) {
  if (options.port.empty()) return list_ports();
  const auto targets = targets_for(options);
  const auto surveys = survey_all(targets);
  if (std::ranges::any_of(surveys, [](const Survey& survey) { return survey.symptoms.cut_short; }))
    remark("The scan ended early. With --addresses it has no time limit, and with --protocol it is quicker.");

  bool found = false;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const auto& displays = surveys[i].displays;
    if (displays.empty()) continue;
    if (std::exchange(found, true)) {
      fmt::print("# It also speaks {} on {}\n", displays.front().candidate.protocol->name, targets[i].port);
    } else {
      fmt::print("\n{}", scan::tables_for(surveys[i], targets[i]));
    }
  }
  std::fflush(stdout);
  if (!found) explain_failure(targets, surveys);
  return found ? success : failure;
}

}  // namespace d2m::cli
