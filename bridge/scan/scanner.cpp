#include "bridge/scan/scanner.hpp"

#include <set>

#include "bridge/scan/greeting.hpp"
#include "bridge/scan/prober.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::scan {
namespace {

constexpr Duration time_limit_on_tcp = 44s;
/// A chain is followed until this many addresses in a row are silent.
constexpr int gap_in_chain = 3;
constexpr int longest_followed_chain = 64;

bool answers_lack_address(const Protocol& protocol) {
  if (!file_protocol::is_text_file(protocol)) return false;
  return protocol.properties.front().reply_code.find("{id") == std::string::npos;
}

Finding finding_of(const Inquiry& inquiry) {
  return {.candidate = inquiry.candidate(),
          .on = power_in(inquiry),
          .obstacle = inquiry.rejection().value_or(Rejection{}).reason,
          .to_the_letter = inquiry.answered_to_the_letter()};
}

class Surveyor {
 public:
  Surveyor(Wire& wire, const Search& search, const Progress& progress)
      : search_{search},
        progress_{progress},
        channel_{wire, search,
                 !search.sets_baud() && search.addresses.empty() ? wire.now() + time_limit_on_tcp : never},
        prober_{channel_, search} {}

  Survey run() {
    auto first = search_rounds();
    if (!first && at_login()) first = identify_by_greeting();
    Survey result;
    if (first) {
      result.baud = channel_.setting().baud;
      progress_.found(first->candidate, result.baud);
      result.displays = follow_chain(*first);
    }
    result.symptoms = channel_.symptoms();
    result.symptoms.login = login_;
    result.symptoms.refusing = refusing_;
    return result;
  }

 private:
  std::optional<Finding> search_rounds() {
    const auto rounds = plan_rounds(search_);
    for (const auto& round : rounds) planned_ += round.candidates.size();
    if (!search_.sets_baud() && channel_.connect({})) await_greeting();
    for (const auto& round : rounds) {
      if (must_stop()) break;
      if (round.setting != channel_.setting() || (round.on_new_connection && asked_ > 0))
        channel_.connect(round.setting);
      if (auto first = search_round(round)) return first;
      channel_.note_noise();
    }
    return std::nullopt;
  }

  std::optional<Finding> search_round(const Round& round) {
    for (const auto& candidate : round.candidates) {
      if (must_stop() || !channel_.ensure_open() || at_login()) return std::nullopt;
      progress_.asking(candidate, round.setting.baud, static_cast<double>(asked_++) / static_cast<double>(planned_));
      if (lists(dismissed_, candidate)) continue;
      prober_.probe(candidate);
      if (auto found = confirm_leads()) return found;
    }
    do {
      prober_.await_lead();
      if (auto found = confirm_leads()) return found;
    } while (prober_.has_open_probes() && !must_stop());
    prober_.rest();
    return std::nullopt;
  }

  void await_greeting() {
    channel_.await_greeting(time_for_first_greeting(search_), [this] { return is_login(channel_.opening(), search_); });
  }

  bool at_login() {
    if (login_.empty() && is_login(channel_.opening(), search_)) login_ = channel_.opening();
    return !login_.empty();
  }
  bool must_stop() { return channel_.stopped() || at_login(); }

  std::optional<Finding> identify_by_greeting() {
    auto candidates = greeters(login_, search_);
    if (candidates.empty() || channel_.symptoms().found_telnet) return std::nullopt;
    // A probe may have been taken for the login.
    if (asked_ > 0 && channel_.reconnect()) await_greeting();
    std::vector<Finding> findings;
    for (const auto& candidate : candidates) {
      if (auto found = confirm(candidate)) findings.push_back(std::move(*found));
    }
    // The greeting is proof enough, also of a display that is too busy to say more.
    if (findings.empty()) {
      for (const auto& candidate : candidates) findings.push_back({candidate});
    }
    auto best = choose(findings);
    if (!best.on && is_commonplace(login_) && !lists(usual_tcp_ports(*best.candidate.protocol), search_.tcp->port))
      best.alternatives.emplace_back("any other device that asks for a login in this way");
    return best;
  }

  std::optional<Finding> confirm_leads() {
    if (prober_.leads().empty() || at_login()) return std::nullopt;
    if (asked_ > 1) prober_.let_answers_pass();
    auto leads = prober_.take_leads();
    // An answer that fits several probes is most likely to the last.
    std::ranges::reverse(leads);
    std::optional<Finding> best;
    for (auto& lead : leads) {
      // A display may refuse the wrong dialect in the right one.
      auto dialects = dialects_of(*lead.protocol);
      std::iter_swap(dialects.begin(), std::ranges::find(dialects, lead.dialect));
      for (const auto& dialect : dialects) {
        if (at_login()) return std::nullopt;
        lead.dialect = dialect;
        auto found = confirm(lead);
        if (found && (found->on || !found->obstacle.empty())) return among_look_alikes(*found);
        if (!best) best = std::move(found);
      }
    }
    return best;
  }

  std::optional<Finding> confirm(const Candidate& candidate) {
    const auto& protocol = *candidate.protocol;
    // A greeting may have come too late to be known as one, and comes again only on a new connection.
    const bool may_greet = !protocol.from_templates && (protocol.has_login || prober_.turned_away());
    if (may_greet && channel_.greeting().empty()) channel_.reconnect();
    auto inquiry = prober_.ask(candidate, protocol.scan_rules.probe);
    if (inquiry && inquiry->value() && !inquiry->property().switches_power) {
      if (auto power = prober_.ask(candidate, "power")) inquiry.emplace(std::move(*power));
    }
    if (!inquiry) return std::nullopt;
    if (proves_protocol(*inquiry)) return finding_of(*inquiry);
    if (inquiry->refused()) {
      refusing_.insert(protocol.name);
      if (!search_.sets_baud()) dismissed_.push_back(candidate);
    }
    return std::nullopt;
  }

  /// A port that is one protocol's own needs no telling apart.
  Finding among_look_alikes(const Finding& first) {
    const auto& own = *first.candidate.protocol;
    std::vector findings{first};
    for (const auto& other : search_.protocols) {
      if (own.is_on_lan() || !lists(own.scan_rules.look_alikes, other->name)) continue;
      const Candidate candidate{other, other->dialect, other->addressing.usual};
      const auto inquiry = prober_.ask(candidate, "power", 1);
      if (inquiry && power_in(*inquiry)) findings.push_back(finding_of(*inquiry));
    }
    return choose(findings);
  }

  /// Of protocols that have all been answered, those count whose telling property is stated too.
  Finding choose(std::vector<Finding> findings) {
    std::vector<Finding> told;
    for (const auto& finding : findings) {
      const auto& property = finding.candidate.protocol->scan_rules.tell_by;
      if (findings.size() == 1 || property.empty() || !finding.on) continue;
      const auto inquiry = prober_.ask(finding.candidate, property, 1);
      if (inquiry && inquiry->value()) told.push_back(finding);
    }
    if (!told.empty()) findings = std::move(told);
    // In standby, there may be no more to go by than the form of that one answer.
    if (std::ranges::any_of(findings, &Finding::to_the_letter))
      std::erase_if(findings, std::not_fn(&Finding::to_the_letter));
    auto best = findings.front();
    for (std::size_t i = 1; i < findings.size(); ++i) best.alternatives.push_back(findings[i].candidate.protocol->name);
    return best;
  }

  std::vector<Finding> follow_chain(const Finding& first) {
    std::vector displays{first};
    const auto& protocol = *first.candidate.protocol;
    if (!first.obstacle.empty() || (protocol.is_on_lan() && !first.on)) return displays;

    for (const auto& neighbour : find_neighbours(first.candidate)) {
      if (auto found = confirm(neighbour)) displays.push_back(std::move(*found));
    }
    const auto address_of = [](const Finding& display) { return display.candidate.address; };
    std::ranges::sort(displays, {}, address_of);
    // Every display answers to that one.
    if (displays.size() > 1 && address_of(displays.front()) == protocol.addressing.lone)
      displays.erase(displays.begin());
    // This comes last, because displays in standby may let it use up the time.
    for (auto& display : displays) {
      display.alternatives = first.alternatives;
      read_identity(display);
    }
    return displays;
  }

  std::vector<Candidate> find_neighbours(const Candidate& first) {
    const auto& addressing = first.protocol->addressing;
    prober_.forget_probes();
    if (addressing.none || first.protocol->is_on_lan() || answers_to_any_address(first)) return {};
    auto wanted = addresses_for(*first.protocol, search_);
    std::set<int> asked{first.address};
    for (int highest = first.address; !channel_.stopped();) {
      for (const auto& lead : prober_.leads()) highest = std::max(highest, lead.address);
      const auto reach = std::min({highest + gap_in_chain, longest_followed_chain, addressing.highest});
      for (int address = wanted.back() + 1; search_.addresses.empty() && address <= reach; ++address)
        wanted.push_back(address);
      const auto next = std::ranges::find_if(
          wanted, [&](int address) { return address != addressing.lone && !asked.contains(address); });
      if (next == wanted.end() && !prober_.has_open_probes()) break;
      if (next == wanted.end()) {
        prober_.await_lead();
        continue;
      }
      asked.insert(*next);
      const Candidate candidate{first.protocol, first.dialect, *next};
      progress_.asking(candidate, channel_.setting().baud,
                       static_cast<double>(asked.size()) / static_cast<double>(wanted.size() + 1));
      answers_lack_address(*first.protocol) ? prober_.probe_alone(candidate) : prober_.probe(candidate);
    }
    return prober_.take_leads();
  }

  /// A display without an id of its own may, and would pass for a chain without end.
  bool answers_to_any_address(const Candidate& first) {
    const auto& protocol = *first.protocol;
    if (first.address != protocol.addressing.lone || !answers_lack_address(protocol) || !search_.addresses.empty())
      return false;
    prober_.probe_alone({first.protocol, first.dialect, protocol.addressing.highest});
    return !prober_.take_leads().empty();
  }

  void read_identity(Finding& display) {
    for (const auto* name : {"manufacturer", "model", "serial_number"}) {
      const auto* property = find_property(display.candidate.protocol->properties, name);
      if (property == nullptr || !property->readable()) continue;
      const auto inquiry = prober_.ask(display.candidate, name);
      if (!inquiry) return;
      const auto text = to_text(inquiry->value().value_or(""));
      if (!text.empty()) display.identity.emplace_back(name, text);
    }
  }

  const Search& search_;
  const Progress& progress_;
  Channel channel_;
  Prober prober_;
  std::size_t planned_ = 0;
  std::size_t asked_ = 0;
  Bytes login_;
  std::set<std::string> refusing_;
  /// They were refused with the line to themselves. A text display refuses all others too, and each lead takes seconds.
  std::vector<Candidate> dismissed_;
};

}  // namespace

Survey survey(Wire& wire, const Search& search, const Progress& progress) {
  return Surveyor{wire, search, progress}.run();
}

}  // namespace d2m::scan
