#pragma once

#include "bridge/http/board.hpp"
#include "topics/json.hpp"

// What the page is told, as JSON. Switches are ON and OFF here, however the topics spell them.
namespace d2m::http {

/// One row of the list.
Json summary_of(const Board& board, const Board::Entry& entry);
/// With the latest client first.
Json summary_of(const BacnetStatus& bacnet);
/// The latest hundred between two revisions, oldest first. Of all displays if the id is empty.
Json events_of(const Board& board, const std::string& id, Revision after, Revision up_to);

/// What has happened to one display and on its line after a revision.
Json news_of(const Board& board, const Board::Entry& entry, Revision after);
bool has_news(const Board& board, const Board::Entry& entry, Revision after);

}  // namespace d2m::http
