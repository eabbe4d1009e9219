#include <fmt/core.h>

#include "drivers/file_protocol/file_protocol.hpp"
#include "drivers/file_protocol/replies.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

using Texts = std::vector<std::string>;

/// A request as this display reads it.
struct Request {
  int id;
  std::string line;
  Replies replies;
};

/// Reads the same file as the driver, so it shows that a file is consistent, not that it is right.
class FileSimulator final : public SimulatedDisplay {
 public:
  FileSimulator(const Wiring& wiring, const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)}, syntax_{wiring.syntax} {
    if (wiring.login != nullptr) gate_ = wiring.login->make_gate({options().username, options().password});
    for (const auto& property : properties) {
      const auto form = details_of(property).form;
      if (property.type == Type::text)
        preset(property.name, form == RowDetails::mac       ? "02:00:00:00:00:01"
                              : form == RowDetails::version ? "1.2.3"
                                                            : "SIMULATED");
      if (property.type == Type::level) preset(property.name, rounded(property, level_of(property.name)));
    }
    if (moves_address("set_id")) preset("set_id", number(address()));
  }

  Bytes greeting() override { return gate_ ? gate_->greeting() : ""; }

  Bytes refuse_for_now(ByteView bytes) override {
    return through_gate(bytes, [this](const Request& request) {
      const auto concerns = [&](const Property& row) { return reads(row, request) || writes(row, request); };
      const auto row = std::ranges::find_if(table(), concerns);
      return row == table().end() || request.id == syntax_.broadcast_id ? Texts{} : not_now(*row, request);
    });
  }

  /// As a BenQ W1100 does: padded, with a line ending for a terminator, and a refusal without its start.
  Bytes reworded(Bytes reply) override {
    if (syntax_.spelling != Spelling::loose || gate_ ||
        !is_one_frame([this](ByteView head) { return syntax_.scan_reply(head); }, reply) ||
        lists(syntax_.unterminated, reply))
      return reply;
    Bytes line{syntax_.reply_line(reply)};
    const bool refusal = Replies{syntax_, address()}.refusal(table().front(), line).has_value();
    if (refusal && std::ranges::any_of(line, is_alphanumeric) && line.starts_with(syntax_.reply_start))
      line.erase(0, syntax_.reply_start.size());
    if (const auto sign = line.find('=', syntax_.reply_start.size()); sign != Bytes::npos) line.insert(sign + 1, " ");
    if (syntax_.value_width > 0) return lower(line) + " \r\n";
    return syntax_.reply_prefix + line + " " +
           (lists(syntax_.reply_terminator, '\r') ? syntax_.reply_terminator : "\r\n");
  }

  Bytes behind_prompt(ByteView request) override {
    return !syntax_.is_binary() && request.ends_with('\r') ? fmt::format(">{}\r\r\n", trim(request))
                                                           : SimulatedDisplay::behind_prompt(request);
  }

 private:
  Bytes answer(ByteView bytes, TimePoint now) override {
    return through_gate(bytes, [&](const Request& request) { return obey(request, now); });
  }

  /// It is deaf, unless its power has a word for this time.
  Bytes answer_while_warming(ByteView bytes, TimePoint /*now*/) override {
    if (!is_on()) return {};
    return through_gate(bytes, [this](const Request& request) -> Texts {
      const auto& power = table().front();
      const auto& telling = details_of(power).phase ? *details_of(power).phase : power;
      if (std::ranges::count(read_codes_of(telling), warming, &Option::token) == 0) return {};
      if (reads(telling, request)) return statement(telling, request, std::string{warming});
      return reads(power, request) ? statement(power, request, true) : not_now(power, request);
    });
  }

  bool moves_address(std::string_view name) const {
    const auto* row = find_property(table(), name);
    return name == "set_id" && row != nullptr && row->type == Type::level && row->command_line_only;
  }

  void changed(std::string_view name, TimePoint now) override {
    if (moves_address(name)) set_address(static_cast<int>(level_of(name)));
    const auto* signal = name == "power" ? find_property(table(), "signal") : nullptr;
    if (signal != nullptr && signal->type == Type::choice && lists(signal->tokens(), "off"))
      store(signal->name, is_on() ? signal->options.front().token : "off", now);
  }

  Bytes notify(const Property& changed) override {
    const auto& text = details_of(changed).unasked;
    const auto& options = unasked_codes_of(changed);
    const auto& present = value(changed.name);
    if (text.empty() || (!options.empty() && std::ranges::count(options, to_text(present), &Option::token) == 0))
      return {};
    const auto notice = syntax_.pattern(text, address());
    const auto line = Codes{syntax_, changed, notice, options}.line_with(present);
    // One notice may speak of two properties.
    for (const auto& row : table()) {
      const auto also = &row != &changed ? Replies{syntax_, address()}.announced(row, line) : std::nullopt;
      if (also && !row.readable() && !row.writable()) store(row.name, *also, long_ago);
    }
    return syntax_.reply_frame(line, address());
  }

  Bytes through_gate(ByteView bytes, const std::function<Texts(const Request&)>& respond) {
    auto [reply, admitted] = gate_ ? gate_->admit(bytes) : logins::Gate::Verdict{{}, Bytes{bytes}};
    std::vector ids{address()};
    for (const auto& shared : {syntax_.lone_id, syntax_.broadcast_id}) {
      if (shared && !lists(ids, *shared)) ids.push_back(*shared);
    }
    for (const int id : ids) {
      const auto line = admitted.empty() ? std::nullopt : syntax_.line_of_request(admitted, id);
      if (!line) continue;
      for (const auto& said : respond({id, *line, {syntax_, id, *line}})) reply += syntax_.reply_frame(said, id);
      if (!reply.empty()) return reply + syntax_.prompt;
    }
    return reply;
  }

  Texts obey(const Request& request, TimePoint now) {
    const auto& power = table().front();
    const auto is_request = [&](const std::string& text) {
      return request.replies.pattern(text).match(request.line).has_value();
    };
    // A bare terminator brings up the prompt.
    if (request.line.empty() || std::ranges::any_of(syntax_.prepare, is_request))
      return first_of(&Answers::accepted, power, request);
    std::optional<Texts> refusal;
    for (const auto& property : table()) {
      const bool asked = reads(property, request);
      if (!asked && !writes(property, request)) continue;
      const bool awake =
          is_on() || property.command_line_only || (asked ? property.polled_in_standby : property.switches_power);
      if (asked && awake && can_state(property) && (is_on() || !syntax_.silent_in_standby))
        return state_of(property, request);
      const auto wanted = asked || !awake || lacks(property) ? std::nullopt : wanted_by(property, request);
      if (wanted && set(property, *wanted, now)) return acknowledgement(property, *wanted, request);
      if (!refusal || !lacks(property))
        refusal = lacks(property) ? unsupported(property, request)
                  : awake         ? refused(property, request)
                                  : not_now(property, request);
    }
    if (!is_on() && syntax_.silent_in_standby) return {};
    if (const auto& phase = details_of(power).phase; phase && reads(*phase, request))
      return statement(*phase, request, is_on());
    const bool surely_ours =
        (syntax_.format > 1 && !syntax_.has_addresses) || std::ranges::any_of(syntax_.forms.any_request, is_request);
    return refusal.value_or(surely_ours ? unsupported(power, request) : Texts{});
  }

  bool can_state(const Property& property) const {
    return will_state(property) && !has_no_code(property, value(property.name));
  }

  static bool reads(const Property& property, const Request& request) {
    return property.readable() && request.replies.pattern(property.read_code).match(request.line);
  }

  static bool writes(const Property& property, const Request& request) {
    const auto fits = [&](const std::string& text) {
      return request.replies.pattern(text).match(request.line).has_value();
    };
    return property.writable() &&
           (fits(property.write_code) || std::ranges::any_of(property.own_writes, fits, &Option::code));
  }

  std::optional<Value> wanted_by(const Property& property, const Request& request) const {
    if (details_of(property).toggles) return value(property.name) != Value{true};
    for (const auto& [token, text] : property.own_writes) {
      const auto own = request.replies.pattern(text);
      const auto code = own.match(request.line);
      if (code && lists(property.tokens(), token)) return property.value_of(property.code_of(token));
      const auto parts = code && property.is(Handling::channel) ? own.number_in(*code) : std::nullopt;
      if (parts) return property.parse(fmt::format("{}.{}", *parts / 100, *parts % 100));
    }
    const auto write = request.replies.pattern(property.write_code);
    const auto code = write.match(request.line);
    if (!code) return std::nullopt;
    if (property.is(Handling::channel)) return property.parse(*code);
    if (!write.has_value()) return property.tokens().empty() ? std::optional<Value>{""} : std::nullopt;
    return Codes{syntax_, property, write, property.options}.value_of(*code);
  }

  static Value rounded(const Property& property, std::int64_t level) {
    const auto size = std::max<std::int64_t>(property.rounding, 1);
    return std::max(level - level % size, property.min);
  }

  bool set(const Property& property, const Value& wanted, TimePoint now) {
    if (property.type == Type::text) {
      store(property.name, wanted, now);
      return true;
    }
    if (property.type != Type::level) return apply_code(property, property.code_of(wanted), now);
    const auto level = std::get<std::int64_t>(wanted);
    return level >= property.min && level <= property.max &&
           apply_level(property, std::get<std::int64_t>(rounded(property, level)), now);
  }

  Texts acknowledgement(const Property& property, const Value& wanted, const Request& request) const {
    if (syntax_.silent_writes) return {};
    auto lines =
        property.switches_power || property.takes_input_names ? first_of(&Answers::wait, property, request) : Texts{};
    const auto reply = request.replies.pattern(property.reply_code);
    if (const auto& stating = details_of(property).write_replies; !stating.empty()) {
      const auto answer =
          syntax_.pattern(stating.front(), moves_address(property.name) ? address() : request.id, request.line);
      lines.push_back(Codes{syntax_, property, answer, property.options}.line_with(
          property.type == Type::action ? wanted : value(property.name)));
    } else if (const auto accepted = first_of(&Answers::accepted, property, request); !accepted.empty()) {
      lines.push_back(accepted.front());
    } else if (own_write(property, to_text(wanted)) != nullptr && reply.is_bare()) {
      lines.push_back(upper(syntax_.as_reply(request.line)));
    } else if (property.type == Type::action) {
      lines.push_back(reply.with_code(property.code_of(wanted)));
    } else {
      lines.push_back(line_stating(property, request, value(property.name)));
    }
    return lines;
  }

  /// Rows with one read share a reply if each has its place in it, and otherwise have one each.
  Texts state_of(const Property& asked, const Request& request) const {
    auto lines = statement(asked, request, value(asked.name));
    for (const auto& row : table()) {
      const bool own_reply =
          syntax_.format > 1 && row.read_code == asked.read_code && row.reply_code != asked.reply_code;
      if (own_reply && can_state(row)) lines.push_back(line_stating(row, request, value(row.name)));
    }
    return lines;
  }

  Texts statement(const Property& property, const Request& request, const Value& stated) const {
    auto lines = syntax_.acknowledges_reads ? first_of(&Answers::accepted, property, request) : Texts{};
    lines.push_back(line_stating(property, request, stated));
    return lines;
  }

  std::string line_stating(const Property& property, const Request& request, const Value& stated) const {
    const auto& others = details_of(property).other_replies;
    const bool other_form = syntax_.reply_form > 0 && syntax_.reply_form <= others.size();
    const auto reply = request.replies.pattern(other_form ? others[syntax_.reply_form - 1] : property.reply_code);
    if (details_of(property).count == 0)
      return Codes{syntax_, property, reply, read_codes_of(property)}.line_with(stated);
    std::string whole(reply.width(), '0');
    const auto put = [&](const Property& row, const Value& own) {
      const auto& place = details_of(row);
      auto code = Codes{syntax_, row, reply, read_codes_of(row)}.code_of(own, place.count);
      code.resize(place.count, '0');
      whole.resize(std::max(whole.size(), place.first + place.count), '0');
      for (std::size_t i = 0; i < code.size(); ++i) {
        auto& digit = whole[place.first + i];
        const auto bits = [](char c) { return parse_integer({&c, 1}, 16).value_or(0); };
        digit = place.flags ? fmt::format("{:X}", bits(digit) | bits(code[i])).front() : code[i];
      }
    };
    for (const auto& row : table()) {
      const bool beside = &row != &property && row.read_code == property.read_code && details_of(row).count > 0;
      if (beside && !has_no_code(row, value(row.name))) put(row, value(row.name));
    }
    put(property, stated);
    return reply.with_code(whole);
  }

  static Texts first_of(Replies::Patterns kind, const Property& property, const Request& request) {
    const auto patterns = request.replies.patterns(kind, property);
    return patterns.empty() ? Texts{} : Texts{request.replies.pattern(patterns.front()).with_code("0")};
  }
  static Texts refused(const Property& property, const Request& request) {
    auto lines = first_of(&Answers::refused, property, request);
    return lines.empty() ? first_of(&Answers::not_now, property, request) : lines;
  }
  static Texts not_now(const Property& property, const Request& request) {
    auto lines = first_of(&Answers::not_now, property, request);
    return lines.empty() ? refused(property, request) : lines;
  }
  static Texts unsupported(const Property& property, const Request& request) {
    auto lines = first_of(&Answers::unsupported, property, request);
    return lines.empty() ? refused(property, request) : lines;
  }

  const Syntax& syntax_;
  std::unique_ptr<logins::Gate> gate_;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const Wiring& wiring, const PropertyTable& table,
                                                 SimulatorOptions options) {
  return std::make_unique<FileSimulator>(wiring, table, std::move(options));
}

}  // namespace d2m::file_protocol
