#include "drivers/nec/requests.hpp"

#include <fmt/core.h>

#include <array>
#include <stdexcept>

#include "model/text.hpp"

namespace d2m::nec {
namespace {

/// A reply with another value may be a late one, with the right one close behind.
constexpr Duration wait_for_right_value = 500ms;

/// How a reply starts. `rr` is the result, which is 00 for success, `#` a hex digit, `d` the next digit of the
/// request's data, and `?` anything, or the end.
using Shape = std::string_view;

struct CommandForm {
  std::string_view code;
  Shape shape;
  bool anonymous = false;  ///< the reply to a write, which does not repeat what was written
  Shape older_shape{};
};

constexpr std::array<CommandForm, 21> command_forms{{
    {"01D6", "02rrD6##########"},
    {"C203D6", "rrC203D6dddd"},
    {"B1", "A1##"},
    {"C216", "C316"},
    {"C217", "C317"},
    {"CA02", "CB02rr##"},
    {"07", "4E##########"},
    {"0C", "rr0C"},
    {"CA32", "CB32####"},
    {"CA33", "CB33rr", true},
    {"CA0B00", "CB0B00##"},
    {"CA0B01", "CB0B01rr", true},
    {"CA0B02", "CB0B02##"},
    {"CA0B03", "CB0B03rr", true},
    {"C210", "C310dddd", false, "rrC210dddd"},
    {"C211", "C311##############"},
    {"C212", "C312rr", true},
    {"C221", "C321dd##############"},
    {"C23D", "C33Ddd############################"},
    {"C23E", "C33Errdd"},
    {"C23F", "C33Frrdddd"},
}};

enum class Fit { no, other_data, refusal, yes };

Fit fit_of(ByteView body, Shape shape, ByteView data) {
  bool refused = false;
  bool other_data = false;
  for (std::size_t at = 0; at < shape.size(); ++at) {
    const char wanted = shape[at];
    if (refused && lists(Shape{"#d?"}, wanted)) break;
    if (at == body.size()) return wanted == '?' ? Fit::yes : Fit::no;
    const bool digit = hex_at(body, at, 1).has_value();
    if (wanted != '?' && !(lists(Shape{"#dr"}, wanted) ? digit : wanted == body[at])) return Fit::no;
    if (wanted == 'r' && body[at] != '0') refused = true;
    if (wanted != 'd' || data.empty()) continue;
    other_data = other_data || data.front() != body[at];
    data.remove_prefix(1);
  }
  return refused ? Fit::refusal : other_data ? Fit::other_data : Fit::yes;
}

/// One request, and how its reply is known.
struct Question {
  Kind kind;
  int id;
  std::string body;
  std::size_t data_at;
  std::vector<std::string> shapes;
  Manner manner;
  bool anonymous = false;

  Fit fit(const Frame& reply) const {
    if (static_cast<char>(reply.kind) != static_cast<char>(kind) + 1) return Fit::no;
    for (const auto& shape : shapes) {
      const auto found = fit_of(upper(reply.body), shape, ByteView{body}.substr(std::min(data_at, body.size())));
      if (found != Fit::no) return found;
    }
    return Fit::no;
  }
};

bool is_null(const Frame& reply) { return reply.kind == Kind::command_reply && upper(reply.body) == null_message; }

Step busy() { return Outcome{Outcome::not_now, "the display is busy"}; }

Step put(const Question& question, Requests::TakeBody take, std::function<Step()> on_null = busy) {
  // A setting can be read, so a reply with another value need not be waited out.
  const bool setting = question.kind == Kind::set && question.manner.repeatable;
  const auto match = [question, setting](ByteView bytes, const Frames&) {
    const auto reply = parse(bytes);
    if (reply.id != question.id) return Match::no;
    if (is_null(reply)) return Match::garbled;
    const auto fit = question.fit(reply);
    if (fit == Fit::other_data) return setting ? Match::part : Match::no;
    return fit == Fit::no ? Match::no : Match::last;
  };
  return ask({.request = encode({question.kind, question.id, question.body}),
              .match = match,
              .repeatable = question.manner.repeatable,
              .quiet_after = question.manner.quiet_after,
              .ends_when_quiet = setting ? wait_for_right_value : Duration{},
              .anonymous = question.anonymous},
             [question, take = std::move(take), on_null = std::move(on_null)](const Frames& frames) -> Step {
               const auto reply = parse(frames.back());
               if (is_null(reply)) return on_null();
               const auto fit = question.fit(reply);
               if (fit == Fit::refusal)
                 return Outcome{Outcome::refused, "the display does not support this, at present or at all"};
               if (fit == Fit::other_data) {
                 return Outcome{Outcome::refused, fmt::format("the display acknowledged {}, not {}",
                                                              reply.body.substr(12, 4), question.body.substr(4))};
               }
               return take ? take(reply.body) : Step{Outcome::ok};
             });
}

Question command_question(int id, const std::string& body, Manner manner) {
  const auto* form = std::ranges::find_if(command_forms, [&](const auto& each) { return body.starts_with(each.code); });
  if (form == command_forms.end()) throw std::invalid_argument{"the driver knows no such command"};
  Question question{Kind::command, id, body, form->code.size(), {std::string{form->shape}}, manner, form->anonymous};
  if (!form->older_shape.empty()) question.shapes.emplace_back(form->older_shape);
  return question;
}

}  // namespace

Step Requests::get(const std::string& code, std::function<Step(const Parameter&)> take) const {
  return put({Kind::get, id_, code, code.size(), {"rr" + code + "##########"}},
             [take = std::move(take)](ByteView body) {
               return take({hex_at(body, 8, 4).value_or(0), hex_at(body, 12, 4).value_or(0)});
             });
}

Step Requests::set(const std::string& body, Manner manner) const {
  return put({Kind::set, id_, body, 4, {"rr" + body.substr(0, 4) + "??????dddd"}, manner}, {});
}

Step Requests::command(const std::string& body, TakeBody take, Manner manner) const {
  const auto question = command_question(id_, body, manner);
  if (body.starts_with("01D6") || body.starts_with("C203D6")) return put(question, std::move(take));
  return put(question, std::move(take), [display = *this] { return display.explain_null_message(); });
}

/// It means busy, or an unknown command. Every model knows the question for power, so that tells which.
Step Requests::explain_null_message() const {
  return command("01D6", [](ByteView body) -> Step {
    if (hex_at(body, 12, 4) != 1) return Outcome{Outcome::not_now, "the display is asleep or in standby"};
    return Outcome{Outcome::refused, "the display did not understand the command"};
  });
}

}  // namespace d2m::nec
