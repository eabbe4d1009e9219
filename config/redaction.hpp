#pragma once

#include <string>
#include <string_view>

#include "config/settings.hpp"

// Keeps passwords out of messages, wherever a mistake has put them.
namespace d2m {

/// Whether the text names a password or token, even misspelt, or may be a URL with a login.
bool hints_at_secret(std::string_view text);

/// The text with an ellipsis for the password of a "user:password@host".
std::string without_login(std::string_view text);

/// The scheme and host that start the text, with an ellipsis for whatever follows them.
std::string start_of_address(std::string_view text);

/// The message with an ellipsis for whatever it quotes from `source`.
std::string without_quotations(std::string message, std::string_view source);

/// The URL for people: the query of a WebSocket's path often is a login.
std::string without_query(const BrokerUrl& url);

}  // namespace d2m
