#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "bridge/cli/commands.hpp"
#include "bridge/io/event_loop.hpp"
#include "bridge/io/name_lookup.hpp"
#include "bridge/version.hpp"
#include "config/redaction.hpp"
#include "config/values.hpp"

namespace d2m::cli {
namespace {

struct Arguments {
  std::string log_level;
  std::string config_file;
  std::string shard;
  std::optional<std::string> ede;
  std::string from;
  std::string days = "7";
  std::string broker_url;
  std::string protocol;
  bool profiles = false;
  bool markdown = false;
  SimulateOptions simulate;
  ScanOptions scan;
  DirectOptions direct;
  ReportOptions report;
  std::function<int()> command;
};

CLI::App* add_command(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& description,
                      std::function<int()> command) {
  return app.add_subcommand(name, description)->callback([&arguments, command] { arguments.command = command; });
}

void add_simulate(CLI::App& app, Arguments& arguments) {
  auto& options = arguments.simulate;
  auto* command =
      add_command(app, arguments, "simulate", "Serve simulated displays", [&] { return simulate(options); });
  command->add_option("--protocol", options.protocol, "A protocol, a profile, or the file of either");
  command->add_option("--listen", options.listen, "Serve on TCP; port 0 takes a free one")->type_name("HOST:PORT");
  command->add_option("--pty", options.pty, "Serve on a pseudo-terminal, under this name")->type_name("LINK");
  command->add_option("--address", options.addresses, "The displays on the chain, such as 1,2,5")->delimiter(',');
  command->add_option("--count", options.count, "Serve this many lines, each on a TCP port of its own")
      ->check(CLI::Range(1, 30000));
  command->add_flag("--standby", options.standby, "Start switched off");
  command->add_option("--warmup", options.warmup, "How long a display is deaf after power-on");
  command->add_option("--lacks", options.lacks, "Properties that this model does not have")->delimiter(',');
  command->add_flag("--later-firmware", options.later_firmware,
                    "adnotam: absolute levels and unasked reports; pjlink: SHA-256");
  command->add_option("--password", options.password,
                      "Ask for it at the login; samsung-mdc: be in secured mode with this PIN");
  command->add_option("--username", options.username, "For a login that has one")->capture_default_str();
  command->add_option("--wiring", options.wiring,
                      "lan or serial; lan by default on the usual port, or with --password");
  auto* baud = command->add_option("--baud", options.baud, "Take as long as a serial cable would");
  command->add_flag("--strict-baud", options.strict_baud, "Hear nothing unless the pseudo-terminal is set to --baud")
      ->needs(baud)
      ->needs("--pty");
  command
      ->add_option("--fault", options.faults,
                   "drop, delay, duplicate, corrupt, split, echo, prompt, junk, silence, disconnect, busy or sloppy, "
                   "for a share of the requests from 0 to 1")
      ->type_name("NAME[=RATE]")
      ->delimiter(',');
  command->add_option("--delay", options.delay, "How late the delay fault makes a reply")->capture_default_str();
  command->add_option("--seed", options.seed, "Decides which requests the faults hit");
  auto* replay = command->add_option("--replay", options.replay, "Answer as in this transcript; see `report`");
  replay->type_name("FILE");
  for (const auto* name : {"--protocol", "--address", "--standby", "--warmup", "--lacks", "--later-firmware",
                           "--password", "--username", "--wiring"}) {
    replay->excludes(name);
  }
  command->footer(
      "Changes are printed. On standard input, `[ADDRESS] PROPERTY VALUE` changes a display at its front "
      "panel,\n`fault NAME[=RATE]` starts a fault, and `fault none` ends them all.");
}

void add_scan(CLI::App& app, Arguments& arguments) {
  auto& options = arguments.scan;
  auto* command = add_command(app, arguments, "scan", "Find protocol, baud rate and addresses, with reads alone",
                              [&] { return scan_port(options); });
  auto* port = command->add_option("port", options.port,
                                   "A device path or tcp://host[:port]; without it, the serial ports are listed");
  command->add_option("--addresses", options.addresses, "Try these instead of 0 to 4: 17, 1-16, or all for 0-255")
      ->type_name("LIST")
      ->needs(port);
  command->add_option("--protocol", options.protocols, "Try only these protocols or profiles")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->needs(port);
  command->add_option("--baud", options.bauds, "Try only these rates")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->needs(port);
  command->footer("Progress goes to standard error, so this works: display2mqtt scan /dev/ttyUSB0 >> displays.toml");
}

void add_display_options(CLI::App* command, DirectOptions& options, bool set) {
  auto* file =
      command->add_option("-c,--config", options.config_file, "Take the display from this file")->type_name("FILE");
  const auto add_key = [&](const std::string& key, const std::string& description) {
    auto option = "--" + key;
    std::ranges::replace(option, '_', '-');
    const auto store = [&options, key](const std::string& text) { options.display_keys[key] = text; };
    command->add_option_function<std::string>(option, store, description)->excludes(file);
  };
  add_key("protocol", "See `display2mqtt protocols`");
  add_key("profile", "See `display2mqtt protocols --profiles`");
  add_key("username", "For a login that has one");
  add_key("password_file", "For a login, or the PIN of samsung-mdc");
  add_key("wiring", "lan for the display's own network port, serial for a serial server");
  add_key("port", "A device path, or tcp://, telnet:// or rfc2217://host:port");
  add_key("address", "The display's id on the line; 1 by default");
  add_key("baud", "The protocol's by default");
  add_key("parity", "none, even or odd");
  add_key("data_bits", "7 or 8");
  add_key("stop_bits", "1 or 2");
  add_key("reply_timeout", "Such as 500ms");
  if (set) add_key("allow", "factory_reset, to permit it");
}

void add_direct(CLI::App& app, Arguments& arguments, bool set) {
  auto& options = arguments.direct;
  auto* command =
      add_command(app, arguments, set ? "set" : "get",
                  std::string{set ? "Write" : "Read"} + " one property straight over the port, without a broker",
                  [&options, set] { return get_or_set(options, set); });
  add_display_options(command, options, set);
  command->add_option("words", options.words, std::string{"[DISPLAY, with --config] PROPERTY"} + (set ? " VALUE" : ""))
      ->required();
  command->footer(set ? "Example: display2mqtt set --protocol k-ascii --port /dev/ttyUSB0 volume 40"
                      : "Example: display2mqtt get --config displays.toml lobby power");
}

void add_report(CLI::App& app, Arguments& arguments) {
  auto& options = arguments.report;
  auto* command = add_command(app, arguments, "report", "Read every property once, and write a transcript of the bytes",
                              [&] { return report_display(options); });
  add_display_options(command, options, false);
  command->add_option("display", options.words, "Its id, with --config");
  command->add_option("-o,--output", options.output, "Write to this file instead of standard output")
      ->type_name("FILE");
  command->add_option("--hide", options.hide, "For a text protocol: further text to keep out of the transcript")
      ->allow_extra_args(false);
  command->add_option("--origin", options.origin, "What is at the port")
      ->check(CLI::IsMember({"display", "simulator"}))
      ->capture_default_str();
  command->footer("Example: display2mqtt report --config displays.toml lobby --output lobby.txt");
}

void describe(CLI::App& app, Arguments& arguments) {
  app.set_version_flag("--version", "display2mqtt " + std::string{version});
  app.fallthrough()->require_subcommand(0, 1);
  app.add_option("--log-level", arguments.log_level, "trace shows every frame in hex and decoded")
      ->envname("DISPLAY2MQTT_LOG_LEVEL")
      ->check(CLI::IsMember({"trace", "debug", "info", "warning", "warn", "error"}));

  const auto needs_file = [&](CLI::App* command) {
    command->add_option("-c,--config", arguments.config_file, "The TOML configuration")->type_name("FILE")->required();
    return command;
  };
  const auto takes_shard = [&](CLI::App* command) {
    return needs_file(command)
        ->add_option("--shard", arguments.shard, "Take this share of the lines, with I from 0")
        ->type_name("I/N");
  };
  takes_shard(add_command(app, arguments, "run", "Run the bridge; SIGHUP reloads its displays and schedules",
                          [&] { return run(arguments.config_file, arguments.shard); }));
  takes_shard(add_command(app, arguments, "check", "Report every problem in a configuration, touching no port",
                          [&] { return check(arguments.config_file, arguments.shard); }));
  auto* points_list =
      add_command(app, arguments, "points", "Write the points list for a building management system, as CSV", [&] {
        return arguments.ede ? write_ede(arguments.config_file, arguments.shard, *arguments.ede)
                             : points(arguments.config_file);
      });
  auto* ede = points_list->add_option_function<std::string>(
      "--ede", [&](const std::string& name) { arguments.ede = name; },
      "Write the BACnet objects to NAME_EDE.csv and NAME_StateTexts.csv instead");
  takes_shard(points_list)->needs(ede->type_name("NAME"));
  auto* edges =
      needs_file(add_command(app, arguments, "schedule", "Print when each schedule's hours begin and end",
                             [&] { return list_edges(arguments.config_file, arguments.from, arguments.days); }));
  edges->add_option("--from", arguments.from, "Such as 2027-03-26; now by default")->type_name("DATE");
  edges->add_option("--days", arguments.days, "How far to look")->type_name("N")->capture_default_str();
  add_command(app, arguments, "demo", "Run the bridge on one simulated display of each protocol",
              [&] { return demo(arguments.broker_url); })
      ->add_option("--broker", arguments.broker_url, "Use this broker instead of a private Mosquitto")
      ->type_name("URL");
  add_scan(app, arguments);
  add_simulate(app, arguments);
  add_direct(app, arguments, false);
  add_direct(app, arguments, true);
  add_report(app, arguments);
  auto* list = add_command(app, arguments, "protocols", "List the protocols, or one protocol's properties",
                           [&] { return list_protocols(arguments.protocol, arguments.profiles, arguments.markdown); });
  list->add_option("name", arguments.protocol, "A protocol, a profile, or the file of either");
  list->add_flag("--profiles", arguments.profiles, "List the model profiles");
  list->add_flag("--markdown", arguments.markdown, "As a Markdown table");
}

/// CLI11 would list them all, and one may be a password, or a part of one that the shell has split.
std::string name_unexpected(const std::vector<std::string>& unexpected, const std::vector<std::string>& all) {
  const auto first = std::ranges::find_first_of(all, unexpected);
  const auto precedes_secret = [](const std::string& word) {
    return word.find("://") != std::string::npos || (hints_at_secret(word) && word.starts_with('-'));
  };
  if (first == all.end()) return "an argument";
  const bool may_be_secret = first->starts_with("--") ? first != all.begin() && hints_at_secret(*std::prev(first))
                                                      : std::any_of(all.begin(), first, precedes_secret);
  if (may_be_secret) return fmt::format("argument {}", first - all.begin() + 1);
  const bool short_option = first->starts_with('-') && !first->starts_with("--");
  return in_quotes(short_option ? first->substr(0, 2) : start_of_address(*first));
}

int dispatch(int argc, char** argv) {
  CLI::App app{"Turns commercial displays on RS-232 or TCP into MQTT devices.", "display2mqtt"};
  Arguments arguments;
  describe(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ExtrasError&) {
    fmt::print(stderr, "display2mqtt: {} was not expected; see --help\n",
               name_unexpected(app.remaining(true), {argv + 1, argv + argc}));
    return bad_usage;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? success : bad_usage;
  }
  if (!arguments.command) {
    fmt::print(stderr, "{}", app.help());
    return bad_usage;
  }
  spdlog::set_default_logger(spdlog::stderr_color_mt("display2mqtt"));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %^%-7l%$ %v");
  if (arguments.log_level.empty()) arguments.log_level = app.got_subcommand("run") ? "info" : "warning";
  spdlog::set_level(spdlog::level::from_str(arguments.log_level));
  try {
    return arguments.command();
  } catch (const BadValue& bad) {
    fmt::print(stderr, "display2mqtt: {}\n", bad.message);
    return bad_usage;
  } catch (const std::exception& error) {
    fmt::print(stderr, "display2mqtt: {}\n", error.what());
    return failure;
  }
}

}  // namespace
}  // namespace d2m::cli

int main(int argc, char** argv) {
  using namespace std::chrono_literals;
  std::signal(SIGPIPE, SIG_IGN);
  // Paho would send even plain MQTT through a web proxy, and ignores no_proxy.
  for (const char* name : {"http_proxy", "https_proxy"}) unsetenv(name);

  const int status = d2m::cli::dispatch(argc, argv);
  // A thread that is stuck in a name look-up or a connect cannot be interrupted, and must not meet static destructors.
  if (!d2m::wait_for_background(500ms) || d2m::names_are_being_looked_up()) {
    std::fflush(stdout);
    std::_Exit(status);
  }
  return status;
}
