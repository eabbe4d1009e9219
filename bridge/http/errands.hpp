#pragma once

#include "bridge/http/message.hpp"
#include "bridge/site/site.hpp"
#include "topics/names.hpp"

namespace d2m::http {

/// Hands a request to the site as an order, and answers it with all its results.
void run_errand(Site& site, const CommandTopic& topic, const Request& request, const Reply& reply);

}  // namespace d2m::http
