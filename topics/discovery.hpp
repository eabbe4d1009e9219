#pragma once

#include <map>
#include <optional>
#include <string>

#include "model/booleans.hpp"
#include "model/display_state.hpp"
#include "topics/names.hpp"

namespace d2m {

/// Home Assistant's device discovery: its topics and documents.
struct Discovery {
  /// Each component's platform, by key.
  using Components = std::map<std::string, std::string>;

  /// A document that the broker holds.
  struct Held {
    std::string identifier;  ///< of its device
    bool ours = false;       ///< this bridge wrote it
    Components components;
  };

  /// Whose document a topic is for.
  struct Subject {
    std::string owner;
    bool apart = false;
  };

  Topics topics;
  std::string prefix;
  Booleans booleans;
  std::string version;

  std::string status_topic() const { return prefix + "/status"; }
  std::string filter() const { return prefix + "/device/+/config"; }
  /// The owner is an id, or `Topics::bridge()`. Base topics such as `a/b` and `a_b` give the same usual topic, so each
  /// also has one `apart`.
  std::string topic_of(std::string_view owner, bool apart = false) const;
  /// The reverse of topic_of, if the topic is one that this bridge could have.
  std::optional<Subject> subject_of(std::string_view topic) const;
  std::string identifier_of(std::string_view owner) const { return topics.base + "/" + std::string{owner}; }

  /// Home Assistant removes a component only if it sees it once with nothing but its platform, as those in `dropped`.
  std::string document(const DisplayState& display, const Components& dropped = {}) const;
  /// With as many components as fit into that many bytes, the everyday ones first. Empty if none does.
  std::string reduced_document(const DisplayState& display, const Components& dropped, std::size_t room) const;
  std::string bridge_document() const;

  Components components_of(const DisplayState& display) const;
  Components components_of(const DisplayState& display, const Property& property) const;
  Held read(std::string_view payload) const;
};

}  // namespace d2m
