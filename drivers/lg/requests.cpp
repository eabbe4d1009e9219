#include "drivers/lg/requests.hpp"

#include <fmt/core.h>

#include "model/text.hpp"

namespace d2m::lg {
namespace {

/// An acknowledgement of another value may be a late one, with the right one close behind.
constexpr Duration patience_with_other_value = 500ms;

ByteView after_sub_command(const Reply& reply, ByteView code) {
  return trim(reply.data.substr(std::min(sub_command(code).size(), reply.data.size())));
}

Outcome refusal(const Reply& reply, ByteView code, ByteView sent) {
  const auto reason = fields_in(reply.data);
  auto message = fmt::format("the display answered NG {}", reply.data);
  if (reason == Fields{3}) return {Outcome::not_now, message + " (busy)"};
  // Some models repeat the data of the request where others give a reason, and that must not cost a property.
  const bool repeated = reason == fields_in(sent) || reason == fields_in(sub_command(code));
  if (reason == Fields{2} && !repeated) return {Outcome::unsupported, message + " (not supported)"};
  return {Outcome::refused, std::move(message)};
}

Match judge_acknowledgement(const Setting& setting, ByteView data) {
  if (data.empty() || fold(data) == fold(setting.data)) return Match::last;
  const auto stated = fields_in(data);
  const auto sent = fields_in(setting.data);
  if (stated.empty() || stated.size() != sent.size()) return Match::no;
  if (stated == sent || (setting.equivalent && setting.equivalent(stated.front()))) return Match::last;
  return setting.readable ? Match::part : Match::no;
}

}  // namespace

Exchange Requests::exchange(const std::string& code, ByteView data, std::function<Match(ByteView)> judge) const {
  return {encode(Request{code, id_, data}, id_digits_),
          [id = id_, code, judge = std::move(judge)](ByteView bytes, const Frames&) {
            const auto reply = parse_reply(bytes);
            if (reply.id != id || reply.letter != code[1]) return Match::no;
            if (!reply.accepted) return Match::last;
            const auto rest = after_sub_command(reply, code);
            // A sub-command without data is another command's one byte: `a 01 OK00x` is power.
            const bool ours = lower(reply.data).starts_with(sub_command(code)) && rest.empty() == reply.data.empty();
            return ours ? judge(rest) : Match::no;
          }};
}

Step Requests::get(const std::string& code, Expected expected, const Bytes& query) const {
  auto request = exchange(
      code, query, [fits = std::move(expected.fits)](ByteView data) { return fits(data) ? Match::last : Match::no; });
  request.anonymous = expected.anonymous;
  return ask(std::move(request), [code, query, take = std::move(expected.take)](const Frames& frames) -> Step {
    const auto reply = parse_reply(frames.back());
    return reply.accepted ? take(after_sub_command(reply, code)) : refusal(reply, code, query);
  });
}

Step Requests::set(const Setting& setting) const {
  auto request =
      exchange(setting.code, setting.data, [setting](ByteView data) { return judge_acknowledgement(setting, data); });
  request.repeatable = setting.repeatable;
  request.anonymous = setting.anonymous;
  request.quiet_after = setting.quiet_after;
  request.ends_when_quiet = patience_with_other_value;
  return ask(std::move(request), [setting](const Frames& frames) -> Step {
    const auto reply = parse_reply(frames.back());
    if (!reply.accepted) return refusal(reply, setting.code, setting.data);
    const auto data = after_sub_command(reply, setting.code);
    if (judge_acknowledgement(setting, data) == Match::last) return Outcome::ok;
    return Outcome{Outcome::refused, fmt::format("the display acknowledged {}, not {}", data, setting.data)};
  });
}

}  // namespace d2m::lg
