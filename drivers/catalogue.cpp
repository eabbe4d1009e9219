#include "drivers/catalogue.hpp"

#include "drivers/adnotam/adnotam.hpp"
#include "drivers/iiyama_sicp/iiyama_sicp.hpp"
#include "drivers/k_ascii/k_ascii.hpp"
#include "drivers/lg/lg.hpp"
#include "drivers/nec/nec.hpp"
#include "drivers/philips_sicp/philips_sicp.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "drivers/popai/popai.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "model/text.hpp"

namespace d2m {

const std::vector<const Protocol*>& protocols() {
  static const std::vector<const Protocol*> all{
      &adnotam::protocol(), &iiyama_sicp::protocol(), &k_ascii::protocol(),
      &lg::protocol(),      &nec::protocol(),         &philips_sicp::protocol(),
      &pjlink::protocol(),  &popai::protocol(),       &samsung_mdc::protocol(),
  };
  return all;
}

const Protocol* find_protocol(std::string_view name) {
  for (const auto* protocol : protocols()) {
    if (fold(protocol->name) == fold(name)) return protocol;
  }
  return nullptr;
}

}  // namespace d2m
