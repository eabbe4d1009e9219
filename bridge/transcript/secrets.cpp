#include "bridge/transcript/secrets.hpp"

#include "bridge/transcript/replace_all.hpp"
#include "config/library.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

// How much of a secret counts as a piece of it. Within a reply it takes more, since that would spoil a value by chance.
constexpr std::size_t piece_in_junk = 3;
constexpr std::size_t piece_in_reply = 8;
constexpr std::size_t word_in_reply = 6;
constexpr std::size_t shortest_constant_word = 4;
constexpr std::size_t longest_challenge = 64;
constexpr std::size_t run_of_hex = 6;

/// Bytes with a verdict on each. Everything that a display sent is one of these, since a secret may span two reads.
struct Draft {
  enum Verdict : char { junk, reply, hidden, dropped };

  Draft(Bytes text, Verdict verdict) : bytes{std::move(text)}, verdicts(bytes.size(), verdict) {}

  void judge(std::size_t at, std::size_t length, Verdict verdict) {
    for (auto i = at; i < at + length; ++i) verdicts[i] = std::max(verdicts[i], verdict);
  }

  Bytes fair_copy(std::size_t at, std::size_t length) const {
    Bytes copy;
    for (auto i = at; i < at + length; ++i) {
      if (verdicts[i] < hidden) copy += bytes[i];
      if (verdicts[i] == hidden && (i == at || verdicts[i - 1] != hidden)) copy += hidden_mark;
    }
    return copy;
  }

  Bytes bytes;
  std::vector<Verdict> verdicts;
};

/// Letters and digits with their places, whatever a parity bit, letter case or noise in between has done to them.
struct Gist {
  explicit Gist(ByteView bytes) {
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      const auto c = static_cast<char>(bytes[at] & 0x7F);
      if (!is_alphanumeric(c)) continue;
      text += c;
      places.push_back(at);
    }
    text = lower(text);
  }

  std::string text;
  std::vector<std::size_t> places;
};

template <typename Use>
void for_each_place(std::string_view text, std::string_view part, const Use& use) {
  if (part.empty()) return;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) use(at);
}

void hide_pieces(Draft& draft, const std::vector<Draft::Verdict>& before, const Gist& gist, ByteView secret) {
  const auto wanted = Gist{secret}.text;
  for (const auto length : {piece_in_junk, piece_in_reply}) {
    for (std::size_t from = 0; from + length <= wanted.size(); ++from) {
      for_each_place(gist.text, std::string_view{wanted}.substr(from, length), [&](std::size_t at) {
        const auto first = gist.places.begin() + static_cast<std::ptrdiff_t>(at);
        const auto last = first + static_cast<std::ptrdiff_t>(length);
        const auto in_reply = [&](std::size_t place) { return before[place] == Draft::reply; };
        if (length == piece_in_junk ? std::any_of(first, last, in_reply) : !std::all_of(first, last, in_reply)) return;
        std::for_each(first, last, [&](std::size_t place) { draft.judge(place, 1, Draft::hidden); });
      });
    }
  }
}

void hide_words(Draft& draft, const std::set<std::string>& words) {
  const auto text = lower(draft.bytes);
  for (const auto& word : words)
    for_each_place(text, lower(word), [&](std::size_t at) { draft.judge(at, word.size(), Draft::hidden); });
}

/// A binary reply with a mark in it would fail its checksum, and the mark would give away a PIN that is there by
/// chance.
void hide_in(Draft& draft, const Secrets& secrets, bool hex) {
  const auto before = draft.verdicts;
  const Gist gist{draft.bytes};
  for (const auto& proof : secrets.proofs) hide_pieces(draft, before, gist, proof);
  for (const auto& word : secrets.words) hide_pieces(draft, before, gist, word);
  hide_words(draft, secrets.words);
  for (const auto& word : secrets.unsent) {
    const bool in_replies_too = !hex && word.size() >= word_in_reply;
    for_each_place(draft.bytes, word, [&](std::size_t at) {
      if (before[at] == Draft::reply ? in_replies_too : word.size() >= piece_in_junk)
        draft.judge(at, word.size(), Draft::hidden);
    });
  }
}

std::string hidden_in_value(const std::string& value, const Secrets& secrets, bool hex) {
  Draft draft{value, Draft::reply};
  hide_in(draft, secrets, hex);
  return draft.fair_copy(0, value.size());
}

/// Returns whether there is any, other than the lines of a PJLink login.
bool mark_replies(Draft& draft, const Protocol& protocol) {
  bool found = false;
  for (std::size_t at = 0; at < draft.bytes.size();) {
    const auto rest = ByteView{draft.bytes}.substr(at, Framer::longest_frame);
    const auto scan = protocol.scan_reply(rest);
    if (scan.kind == Scan::frame) {
      const auto frame = lower(rest.substr(0, scan.length));
      const bool login = frame.starts_with("pjlink ");
      // Whatever follows in a login's line may be a challenge.
      const std::string_view harmless = frame.starts_with("pjlink erra") ? "pjlink erra" : "pjlink 1";
      draft.judge(at, login ? std::min(frame.size(), harmless.size()) : frame.size(), Draft::reply);
      found = found || !login;
    }
    at += std::max<std::size_t>(scan.length, 1);
  }
  return found;
}

/// On every protocol, since a projector may have been taken for something else.
void hide_challenges(Draft& draft, Secrets& secrets, bool logged_in) {
  const auto text = lower(draft.bytes);
  for (const std::string_view start : {"pjlink 1 ", "pjlink 2 "}) {
    for_each_place(text, start, [&](std::size_t at) {
      const auto from = at + start.size();
      const auto rest = std::string_view{text}.substr(from, longest_challenge);
      const auto challenge = rest.substr(0, rest.find_first_of("\r\n"));
      secrets.proofs.emplace(challenge);
      draft.judge(from, challenge.size(), Draft::hidden);
      if (!logged_in || start != "pjlink 1 ") return;
      draft.bytes[from - 2] = '0';
      draft.judge(from - 1, challenge.size() + 1, Draft::dropped);
    });
  }
}

/// For a challenge whose line is too damaged to be known.
void hide_stray_hex(Draft& draft) {
  std::size_t run = 0;
  for (std::size_t at = 0; at < draft.bytes.size(); ++at) {
    const bool counts = draft.verdicts[at] != Draft::reply && parse_integer(draft.bytes.substr(at, 1), 16);
    run = counts ? run + 1 : 0;
    if (run >= run_of_hex) draft.judge(at + 1 - run_of_hex, run_of_hex, Draft::hidden);
  }
}

void drop_offers_of_sha256(std::vector<Event>& wire) {
  bool within = false;
  std::vector<Event> kept;
  for (auto& event : wire) {
    if (event.kind == Event::sent || event.kind == Event::opened) within = event.bytes == "PJLINK 2\r";
    if (!within) kept.push_back(std::move(event));
  }
  wire = std::move(kept);
}

Bytes all_received(const Transcript& transcript) {
  Bytes bytes;
  for (const auto& step : transcript.steps) {
    for (const auto& event : step.wire) bytes += event.kind == Event::received ? event.bytes : "";
  }
  return bytes;
}

std::vector<std::string> words_in(std::string_view text, bool (*belongs)(char)) {
  std::vector<std::string> words{""};
  for (const char c : text) {
    if (belongs(c)) words.back() += c;
    if (!belongs(c)) words.emplace_back();
  }
  std::erase_if(words, [](const auto& word) { return word.size() < shortest_constant_word; });
  return words;
}

bool is_visible(char c) { return static_cast<unsigned char>(c) > ' '; }
bool continues_word(char c) { return is_visible(c) && !lists(std::string_view{",;:=|"}, c); }

}  // namespace

std::set<std::string> constant_words(const Protocol& protocol, int address) {
  const auto shipped = shipped_protocol(protocol.name);
  const bool is_ours = shipped && shipped->from_templates && protocol.source.starts_with(shipped->source);
  if (is_ours || !file_protocol::is_text_file(protocol)) return {};
  const auto& table = protocol.properties;
  const auto own_part = protocol.wiring->syntax.pattern(table.front().read_code, address).with_code({});
  const auto request = protocol.make_driver(table, {.address = address})->read(table.front()).exchange->request;

  auto words = words_in(replace_all(request, own_part, " "), is_visible);
  for (const auto belongs : {continues_word, is_alphanumeric}) {
    for (auto& word : words_in(own_part, belongs)) {
      const auto holds = [&](const std::string& code) { return code.empty() || code.find(word) != std::string::npos; };
      const auto in_row = [&](const Property& row) { return holds(row.read_code) && holds(row.write_code); };
      if (table.size() > 1 && std::ranges::all_of(table, in_row)) words.push_back(std::move(word));
    }
  }
  std::erase_if(words, [&](const std::string& word) {
    return std::ranges::any_of(
        table, [&](const auto& row) { return lower(row.reply_code).find(lower(word)) != std::string::npos; });
  });
  return {words.begin(), words.end()};
}

bool names_a_secret(std::string_view property) {
  return std::ranges::any_of(split(property, '_'), [](std::string_view word) {
    return is_one_of(lower(word), {"password", "passcode", "passphrase", "pin", "secret", "token"});
  });
}

void hide(Transcript& transcript, Secrets secrets, const Protocol& protocol) {
  Draft whole{all_received(transcript), Draft::junk};
  const bool logged_in = mark_replies(whole, protocol) && !secrets.proofs.empty();
  if (logged_in) {
    transcript.add_note("A login is left out.");
    for (auto& step : transcript.steps) drop_offers_of_sha256(step.wire);
    hide_challenges(whole, secrets, false);
    whole = {all_received(transcript), Draft::junk};
    mark_replies(whole, protocol);
  }
  hide_challenges(whole, secrets, logged_in);
  hide_in(whole, secrets, transcript.hex);
  if (protocol.has_login) hide_stray_hex(whole);

  std::size_t at = 0;
  for (auto& step : transcript.steps) {
    for (auto& event : step.wire) {
      const auto length = event.bytes.size();
      if (event.kind == Event::received) event.bytes = whole.fair_copy(std::exchange(at, at + length), length);
      if (event.kind != Event::sent) continue;
      Draft request{event.bytes, Draft::reply};
      hide_words(request, secrets.words);
      event.bytes = request.fair_copy(0, length);
    }
    if (step.value) step.value = hidden_in_value(*step.value, secrets, transcript.hex);
    for (auto& [name, value] : step.also) value = hidden_in_value(value, secrets, transcript.hex);
    for (const auto& word : secrets.unsent) {
      if (word.size() >= piece_in_junk) step.message = replace_all(step.message, word, hidden_mark);
    }
    step.message = hidden_in_value(step.message, secrets, false);
  }
}

}  // namespace d2m::transcript
