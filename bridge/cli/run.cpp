#include <malloc.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdlib>

#include "bridge/cli/commands.hpp"
#include "bridge/service/service.hpp"
#include "config/redaction.hpp"
#include "config/shard.hpp"
#include "model/text.hpp"

namespace d2m::cli {

namespace {

void log_warnings(const Loaded& loaded) {
  for (auto warning : loaded.warnings) {
    warning.warning = false;  // the log has its own word for it
    spdlog::warn("{}", to_text(warning));
  }
}

void list_schedules(const Settings& settings) {
  std::map<std::string, int> users;
  for (const auto& line : settings.lines) {
    for (const auto& display : line.displays) {
      for (const auto& name : display.schedules) ++users[name];
    }
  }
  for (const auto& [name, schedule] : settings.schedules) {
    const auto zone = schedule.zone.name();
    say(fmt::format("schedule {}: {} display{}, in {}", name, users[name], users[name] == 1 ? "" : "s",
                    zone.empty() ? "the machine's time zone" : zone));
  }
}

void describe_bacnet(const Settings& settings) {
  const auto& bacnet = *settings.bacnet;
  std::vector<std::string> writers;
  writers.reserve(bacnet.writers.size());
  for (const auto& network : bacnet.writers) writers.push_back(to_text(network));
  say(fmt::format("BACnet device {} \"{}\" on {}, {}{}{}", bacnet.device_instance, bacnet.device_name,
                  to_text(bacnet.listen), writers.empty() ? "read-only" : "writable from " + join(writers),
                  bacnet.bbmd ? ", with the BBMD at " + to_text(*bacnet.bbmd) : "",
                  settings.numbers.empty() ? "; it has no points, since no display has a number" : ""));
}

void reload(Service& service, Loaded loaded) {
  for (const auto& problem : loaded.problems) spdlog::error("{}", to_text(problem));
  if (!loaded.problems.empty()) return spdlog::error("not reloaded; the running configuration stays");
  log_warnings(loaded);
  service.reconfigure(std::move(loaded.settings));
  malloc_trim(0);
  spdlog::info("reloaded the configuration");
}

}  // namespace

Loaded load_share(const std::string& config_file, const std::string& shard) {
  const auto share = shard.empty() ? std::nullopt : std::optional{parse_shard(shard)};
  auto loaded = load_settings(config_file, process_environment);
  try {
    if (share) keep_shard(loaded.settings, *share);
  } catch (const BadValue& bad) {
    loaded.problems.push_back({config_file, 0, {}, bad.message});
  }
  return loaded;
}

bool usable(const Loaded& loaded) {
  for (const auto& problem : loaded.problems) fmt::print(stderr, "{}\n", to_text(problem));
  return loaded.problems.empty();
}

std::optional<std::string> process_environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? std::optional<std::string>{value} : std::nullopt;
}

void say(const std::string& line) {
  std::fputs((line + "\n").c_str(), stdout);
  std::fflush(stdout);
}

int run(const std::string& config_file, const std::string& shard) {
  auto loaded = load_share(config_file, shard);
  if (!usable(loaded)) return bad_usage;
  log_warnings(loaded);
  EventLoop loop;
  Service service{loop, std::move(loaded.settings)};
  int reloads = 0;
  loop.on_signal(SIGHUP, [&] {
    // A large inventory takes seconds to read, which the lines must not have to wait for.
    run_in_background([&service, &reloads, number = ++reloads, config_file, shard, post = loop.poster()] {
      post([&service, &reloads, number, again = load_share(config_file, shard)]() mutable {
        if (number == reloads) reload(service, std::move(again));
      });
    });
  });
  // Reading a large inventory leaves much freed memory behind.
  malloc_trim(0);
  loop.run();
  return success;
}

int check(const std::string& config_file, const std::string& shard) {
  const auto loaded = load_share(config_file, shard);
  for (const auto& warning : loaded.warnings) fmt::print(stderr, "{}\n", to_text(warning));
  if (!usable(loaded)) return bad_usage;
  const auto& settings = loaded.settings;
  const auto& mqtt = settings.mqtt;
  say(fmt::format("bridge {}: {}", settings.bridge_name,
                  mqtt.enabled ? mqtt.base_topic + "/# on " + without_query(mqtt.urls.front()) : "no broker"));
  if (settings.http)
    say(fmt::format("status page on {}, {} a token", to_text(settings.http->listen),
                    settings.http->token.empty() ? "without" : "with"));
  if (settings.bacnet) describe_bacnet(settings);
  list_schedules(settings);
  for (const auto& line : settings.lines) {
    say(fmt::format("{}: {}{}", line.port, line.protocol->name, line.tcp ? "" : fmt::format(" at {} baud", line.baud)));
    for (const auto& display : line.displays) {
      const auto address = line.protocol->addressing.none ? "" : fmt::format(", address {}", display.address);
      const auto numbered = settings.numbers.find(display.id);
      say(fmt::format("  {} \"{}\"{}", display.id, display.name, address) +
          (numbered == settings.numbers.end() ? "" : fmt::format(", number {}", numbered->second)) +
          (display.protocol->profile.empty() ? "" : ", profile " + display.protocol->profile) +
          (display.schedules.empty() ? "" : ", schedule " + join(display.schedules, " or ")));
    }
  }
  say(fmt::format("no problems found{}{}", loaded.warnings.empty() ? "" : " apart from the warnings",
                  settings.lines.empty() ? ", but no displays either" : ""));
  return success;
}

}  // namespace d2m::cli
