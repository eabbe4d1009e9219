#pragma once

#include <list>
#include <optional>

#include "bridge/http/board.hpp"
#include "bridge/http/message.hpp"

namespace d2m::http {

/// Answers "what has changed since this cursor?", and holds the question while nothing has.
class Feeds {
 public:
  Feeds(Board& board, Agenda& agenda, std::string bridge_name);

  /// About all displays if the id is empty. Without a cursor of this run, the answer starts from nothing.
  void ask(const std::string& id, std::string_view cursor, const Reply& reply);
  void changed();

 private:
  struct Question {
    std::string id;
    Revision after;
    Revision removal_seen;
    TimePoint expires;
    Reply reply;
  };

  /// False if the question stays open.
  bool settle(const Question& question);
  std::optional<Response> fleet_news(const Question& question) const;
  std::optional<Response> display_news(const Question& question) const;
  std::string cursor_at(Revision revision) const;
  void settle_all();
  void keep_house();

  Board& board_;
  Agenda& agenda_;
  std::string bridge_name_;
  std::string run_;  ///< starts each cursor
  std::list<Question> open_;
  bool settling_soon_ = false;
  bool housekeeping_soon_ = false;
};

}  // namespace d2m::http
