#pragma once

#include <list>

#include "bridge/scan/channel.hpp"
#include "bridge/scan/inquiry.hpp"

namespace d2m::scan {

/// What a read has stated about power, if anything.
std::optional<bool> power_in(const Inquiry& inquiry);

/// Whether only a display of the candidate's protocol can have answered so.
bool proves_protocol(const Inquiry& inquiry);

/// Sends reads: probes, which overlap and give leads, and questions that have the line to themselves.
class Prober {
 public:
  Prober(Channel& channel, const Search& search) : channel_{channel}, search_{search} {}

  /// Goes on without waiting for a slow answer.
  void probe(const Candidate& candidate);
  /// For where an answer does not say whose it is: waits about as long as the last question took.
  void probe_alone(const Candidate& candidate);
  /// Until the open probes have expired, or there is a new lead.
  void await_lead();
  /// Until a display has given up on what it has heard.
  void rest();
  /// Also until slow answers to the probes have passed.
  void let_answers_pass();

  /// One read with the line to itself, repeated once. Nothing if there is no answer.
  std::optional<Inquiry> ask(const Candidate& candidate, const std::string& property, int attempts = 2);

  bool has_open_probes() const { return !probes_.empty(); }
  /// The candidates whose probe got something, in the order of that.
  const std::vector<Candidate>& leads() const { return leads_; }
  std::vector<Candidate> take_leads() { return std::exchange(leads_, {}); }
  void forget_probes();
  /// Whether a driver has refused to go on.
  bool turned_away() const { return turned_away_; }

 private:
  struct Probe {
    Inquiry inquiry;
    TimePoint expires;
  };

  /// Returns when the request should be through the wire.
  TimePoint start_probe(const Candidate& candidate);
  /// Lets the open probes hear what comes, and notes those that get something as leads.
  void listen(TimePoint until, const std::function<bool()>& done = {});
  /// Sends the inquiry's next request, if it has one, and returns when that should be through the wire.
  std::optional<TimePoint> send(Inquiry& inquiry);
  Duration patience_with(const Candidate& candidate) const;

  Channel& channel_;
  const Search& search_;
  std::list<Probe> probes_;
  std::vector<Candidate> leads_;
  Duration answer_time_{};
  bool turned_away_ = false;
};

}  // namespace d2m::scan
