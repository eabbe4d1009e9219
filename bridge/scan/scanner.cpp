#include "bridge/scan/scanner.hpp"

#include <list>
#include <set>

#include "bridge/scan/inquiry.hpp"

namespace d2m::scan {
namespace {

/// Probes do not wait for each other's reply timeouts: an answer that comes several probes later still counts.
constexpr Duration between_probes = 250ms;
/// Long enough for a display to give up on the half frame that it saw in foreign requests.
constexpr Duration rest = 2200ms;
constexpr Duration time_limit_on_tcp = 29s;
/// A chain is followed until this many addresses in a row are silent.
constexpr int gap_in_chain = 3;
constexpr int longest_followed_chain = 64;

const Property& power_of(const Candidate& candidate) { return *find_property(candidate.protocol->properties, "power"); }

std::optional<bool> power_in(const Inquiry& inquiry) {
  const auto* on = inquiry.value() ? std::get_if<bool>(&*inquiry.value()) : nullptr;
  return on != nullptr ? std::optional{*on} : std::nullopt;
}

/// A refusal in a protocol's own framing proves that protocol, but any device may say "ERR".
bool proves_protocol(const Inquiry& inquiry) {
  const bool framed = !inquiry.candidate().protocol->from_templates;
  return inquiry.rejection() || power_in(inquiry) || (framed && (inquiry.refused() || inquiry.value()));
}

bool is_promising(const Inquiry& inquiry) {
  return proves_protocol(inquiry) || inquiry.refused() || (inquiry.answered() && !inquiry.over());
}

class Surveyor {
 public:
  Surveyor(Wire& wire, const Search& search, const Progress& progress)
      : search_{search},
        progress_{progress},
        channel_{wire, search,
                 !search.sets_baud() && search.addresses.empty() ? wire.now() + time_limit_on_tcp : never} {}

  Survey run() {
    const auto rounds = plan_rounds(search_);
    for (const auto& round : rounds) planned_ += round.candidates.size();
    for (const auto& round : rounds) {
      if (round.baud != channel_.baud()) channel_.connect(round.baud);
      if (const auto first = search_round(round)) {
        progress_.found(first->candidate, round.baud);
        return {follow_chain(*first), round.baud, channel_.symptoms()};
      }
      channel_.note_noise();
      if (channel_.stopped()) break;
    }
    return {.symptoms = channel_.symptoms()};
  }

 private:
  struct Probe {
    Inquiry inquiry;
    TimePoint expires;
  };

  std::optional<Finding> search_round(const Round& round) {
    for (const auto& candidate : round.candidates) {
      if (channel_.stopped()) return std::nullopt;
      progress_.asking(candidate, round.baud, static_cast<double>(asked_++) / static_cast<double>(planned_));
      probe(candidate);
      if (auto found = confirm_leads()) return found;
    }
    do {
      listen(last_expiry(), [this] { return !leads_.empty(); });
      if (auto found = confirm_leads()) return found;
    } while (!probes_.empty() && !channel_.stopped());
    listen(channel_.last_sent() + rest);
    return std::nullopt;
  }

  std::optional<Finding> confirm_leads() {
    if (leads_.empty()) return std::nullopt;
    if (asked_ > 1) listen(channel_.last_sent() + rest);
    std::optional<Finding> best;
    for (auto lead : std::exchange(leads_, {})) {
      // A display may refuse the wrong dialect in the right one.
      auto dialects = dialects_of(*lead.protocol);
      std::iter_swap(dialects.begin(), std::ranges::find(dialects, lead.dialect));
      for (const auto& dialect : dialects) {
        lead.dialect = dialect;
        auto found = confirm(lead);
        if (found && (found->on || !found->obstacle.empty())) return found;
        if (!best) best = std::move(found);
      }
    }
    return best;
  }

  std::vector<Finding> follow_chain(const Finding& first) {
    std::vector displays{first};
    if (!first.obstacle.empty()) return displays;

    for (const auto& neighbour : find_neighbours(first.candidate)) {
      if (auto found = confirm(neighbour)) displays.push_back(std::move(*found));
    }
    // This comes last, because displays in standby may let it use up the time.
    for (auto& display : displays) read_identity(display);
    const auto address_of = [](const Finding& display) { return display.candidate.address; };
    std::ranges::sort(displays, {}, address_of);
    // Every display answers to that one.
    if (displays.size() > 1 && address_of(displays.front()) == first.candidate.protocol->addressing.lone)
      displays.erase(displays.begin());
    return displays;
  }

  std::vector<Candidate> find_neighbours(const Candidate& first) {
    const auto& addressing = first.protocol->addressing;
    probes_.clear();
    leads_.clear();
    auto wanted = addresses_for(*first.protocol, search_);
    std::set<int> asked{first.address};
    for (int highest = first.address; !addressing.none && !channel_.stopped();) {
      for (const auto& lead : leads_) highest = std::max(highest, lead.address);
      const auto reach = std::min({highest + gap_in_chain, longest_followed_chain, addressing.highest});
      for (int address = wanted.back() + 1; search_.addresses.empty() && address <= reach; ++address)
        wanted.push_back(address);
      const auto next = std::ranges::find_if(
          wanted, [&](int address) { return address != addressing.lone && !asked.contains(address); });
      if (next == wanted.end() && probes_.empty()) break;
      if (next == wanted.end()) {
        listen(last_expiry(), [this, known = leads_.size()] { return leads_.size() > known; });
        continue;
      }
      asked.insert(*next);
      const Candidate candidate{first.protocol, first.dialect, *next};
      progress_.asking(candidate, channel_.baud(),
                       static_cast<double>(asked.size()) / static_cast<double>(wanted.size() + 1));
      probe(candidate);
    }
    return std::exchange(leads_, {});
  }

  /// Asks for the power state, and goes on without waiting for a slow answer.
  void probe(const Candidate& candidate) {
    if (!channel_.ensure_open()) return;
    auto& added = probes_.emplace_back(Probe{{candidate, power_of(candidate), channel_.greeting()}});
    const auto through = send(added.inquiry).value_or(channel_.now());
    added.expires = through + patience_with(candidate);
    listen(through + between_probes);
  }

  std::optional<Finding> confirm(const Candidate& candidate) {
    // A greeting may have come too late to be known as one, and comes again only on a new connection.
    if ((candidate.protocol->has_login || turned_away_) && channel_.greeting().empty())
      channel_.connect(channel_.baud());
    const auto inquiry = ask(candidate, power_of(candidate));
    if (!inquiry || !proves_protocol(*inquiry)) return std::nullopt;
    return Finding{candidate, power_in(*inquiry), {}, inquiry->rejection().value_or(Rejection{}).reason};
  }

  void read_identity(Finding& display) {
    for (const auto* name : {"manufacturer", "model", "serial_number"}) {
      const auto* property = find_property(display.candidate.protocol->properties, name);
      if (property == nullptr || !property->readable()) continue;
      const auto inquiry = ask(display.candidate, *property);
      if (!inquiry) return;
      const auto text = to_text(inquiry->value().value_or(""));
      if (!text.empty()) display.identity.emplace_back(name, text);
    }
  }

  /// One read with the line to itself, repeated once. Nothing if there is no answer.
  std::optional<Inquiry> ask(const Candidate& candidate, const Property& property) {
    probes_.clear();
    for (int attempt = 0; attempt < 2 && !channel_.stopped() && channel_.ensure_open(); ++attempt) {
      Inquiry inquiry{candidate, property, channel_.greeting()};
      listen(channel_.last_sent() + inquiry.pause());
      for (auto deadline = long_ago; !inquiry.over() && channel_.is_open() && !channel_.stopped();) {
        if (const auto through = send(inquiry)) deadline = *through + patience_with(candidate);
        if (channel_.now() >= deadline) break;
        const auto bytes = channel_.receive(std::min(deadline, channel_.now() + between_probes));
        bytes.empty() ? inquiry.hear_silence() : inquiry.hear(bytes);
      }
      listen(channel_.now() + inquiry.pause());
      if (inquiry.over()) return inquiry;
      listen(channel_.last_sent() + candidate.protocol->pacing.resend_delay + inquiry.pause());
    }
    return std::nullopt;
  }

  /// Lets the open probes hear what comes, and notes those that get something as leads.
  void listen(TimePoint until, const std::function<bool()>& done = {}) {
    do {
      const auto bytes = channel_.receive(std::min(until, channel_.now() + between_probes));
      probes_.remove_if([&](Probe& open) {
        bytes.empty() ? open.inquiry.hear_silence() : open.inquiry.hear(bytes);
        const bool lead = is_promising(open.inquiry);
        turned_away_ = turned_away_ || open.inquiry.rejection();
        if (lead) leads_.push_back(open.inquiry.candidate());
        return lead || open.expires <= channel_.now();
      });
    } while (channel_.now() < until && !channel_.stopped() && !(done && done()));
  }

  /// Sends the inquiry's next request, if it has one, and returns when that should be through the wire.
  std::optional<TimePoint> send(Inquiry& inquiry) {
    const auto request = inquiry.take_request();
    return request ? std::optional{channel_.now() + channel_.send(*request)} : std::nullopt;
  }

  TimePoint last_expiry() const {
    auto last = long_ago;
    for (const auto& open : probes_) last = std::max(last, open.expires);
    return last;
  }

  Duration patience_with(const Candidate& candidate) const {
    return search_.tcp ? candidate.protocol->tcp_reply_timeout : candidate.protocol->serial_reply_timeout;
  }

  const Search& search_;
  const Progress& progress_;
  Channel channel_;
  std::list<Probe> probes_;
  std::vector<Candidate> leads_;
  std::size_t planned_ = 0;
  std::size_t asked_ = 0;
  bool turned_away_ = false;
};

}  // namespace

Survey survey(Wire& wire, const Search& search, const Progress& progress) {
  return Surveyor{wire, search, progress}.run();
}

}  // namespace d2m::scan
