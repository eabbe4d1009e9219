#include <fmt/core.h>

#include <algorithm>

#include "bridge/cli/commands.hpp"
#include "bridge/io/live_line.hpp"
#include "config/section.hpp"
#include "config/values.hpp"
#include "model/request.hpp"

namespace d2m::cli {
namespace {

class ResultCatcher final : public DisplayListener {
 public:
  std::function<void(const Result&)> on_result;

  void finished(const DisplayState&, Result result) override { on_result(result); }
};

ChosenDisplay find_display(const Settings& settings, const std::string& id) {
  std::vector<std::string> ids;
  for (const auto& line : settings.lines) {
    for (const auto& display : line.displays) {
      if (display.id == id) return {line, display};
      ids.push_back(display.id);
    }
  }
  throw BadValue{"the configuration has no display " + in_quotes(id) + suggestion(id, ids)};
}

void report(const Result& result) {
  if (result.failure) {
    fmt::print(stderr, "{}: {}\n", to_text(result.failure->error), result.failure->message);
  } else {
    say(result.value ? to_text(*result.value) : "ok");
  }
}

}  // namespace

std::optional<ChosenDisplay> choose_display(const DirectOptions& options) {
  const bool from_file = !options.config_file.empty();
  const auto loaded = from_file ? load_settings(options.config_file, process_environment)
                                : settings_for_one_display(options.display_keys);
  if (!usable(loaded)) return std::nullopt;
  return find_display(loaded.settings, from_file ? options.words.front() : "display");
}

int get_or_set(const DirectOptions& options, bool set) {
  const bool from_file = !options.config_file.empty();
  const std::size_t first = from_file ? 1 : 0;
  if (options.words.size() <= first || options.words.size() > first + (set ? 2 : 1)) {
    throw BadValue{fmt::format("expected {}PROPERTY{}", from_file ? "DISPLAY " : "", set ? " VALUE" : "")};
  }
  const auto chosen = choose_display(options);
  if (!chosen) return bad_usage;
  const auto& line = chosen->line;

  Request request{options.words[first]};
  if (set) request.value = options.words.size() > first + 1 ? options.words.back() : "";
  const auto* property = find_property(chosen->display.protocol->properties, request.property);
  if (property != nullptr && property->command_line_only && line.displays.size() > 1) {
    throw BadValue{request.property + " would reach every display on " + line.port + "; connect one only"};
  }

  EventLoop loop;
  ResultCatcher catcher;
  PowerStagger none;
  LiveLine live{loop, line};
  auto& display = live.line().add(chosen->display, {catcher, local_time, none, true});
  auto checked = check_request(display.state(), request, nullptr, EventLoop::now());
  if (const auto* refusal = std::get_if<Result>(&checked)) {
    report(*refusal);
    return bad_usage;
  }

  int status = failure;
  Timer finish{loop, [&] { loop.stop(); }};
  catcher.on_result = [&](const Result& result) {
    report(result);
    status = result.failure ? failure : success;
    loop.post([&] {
      live.line().shut_down();
      // A script's next call knows nothing of the vendor's pauses, so this one sits them out.
      finish.at(display.ready_for_command());
    });
  };
  loop.on_termination([&] { loop.stop(); });
  live.submit(display, std::get<Command>(std::move(checked)));
  loop.run();
  return status;
}

}  // namespace d2m::cli
