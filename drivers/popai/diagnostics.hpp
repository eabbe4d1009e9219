#pragma once

#include <list>
#include <vector>

#include "drivers/driver.hpp"

namespace d2m::popai {

/// The ids that a display mentions and the table lacks. The protocol gives them neither names nor types.
class Diagnostics {
 public:
  /// The readings that a stated value makes; none if there are too many ids already.
  std::vector<Reading> take(const std::string& code, ByteView value);
  /// Ends one read of the diagnostic group, and returns the rows that have now been away for too long.
  std::vector<const Property*> end_round();

  bool has(const std::string& code) const;
  std::int64_t present() const;

 private:
  struct Entry {
    Property row;
    std::size_t width = 0;  ///< of its last value
    int rounds_unseen = 0;

    bool is_present() const;
  };

  std::list<Entry> entries_;
};

}  // namespace d2m::popai
