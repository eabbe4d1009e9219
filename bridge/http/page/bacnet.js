// Who has called over BACnet, and what they were refused.
import { arrange, byId, counted, element, setText } from "./dom.js";
import { dayAndTime } from "./words.js";

function clientItem({ address, requests, errors, last_seen: seen, last_error: lastError }) {
  const counts = element("small", {}, `${counted(requests, "request")} · ${counted(errors, "error")}`);
  const complaint = lastError ? element("small", { className: "bad" }, `Last error: ${lastError}`) : null;
  const time = element("time", { dateTime: new Date(seen).toISOString() }, dayAndTime.format(seen));
  return element("li", {}, time, element("span", {}, element("b", {}, address), counts, complaint));
}

export function takeBacnetNews({ bacnet }) {
  byId("open-bacnet").hidden = !bacnet;
  if (!bacnet) return setText(byId("bacnet-about"), "This bridge has no [bacnet] in its configuration.");
  const registered = bacnet.bbmd_registered ? ", registered with its BBMD" : "";
  setText(byId("bacnet-about"), `Device ${bacnet.device_instance} at ${bacnet.listen}${registered}`);
  setText(byId("bacnet-counts"), `${counted(bacnet.subscriptions, "subscription")} · ${counted(bacnet.errors, "error")}`);

  const unregistered = bacnet.bbmd_registered === false;
  setText(byId("bacnet-trouble"), unregistered ? "Not registered with its BBMD, so other subnets cannot discover it." : "");
  setText(byId("open-bacnet"), unregistered ? "BACnet: no BBMD" : "BACnet");
  byId("open-bacnet").classList.toggle("bad", unregistered);

  const list = byId("bacnet-clients");
  const items = bacnet.clients.map(clientItem);
  arrange(list, items.map((item, index) => (item.isEqualNode(list.children[index]) ? list.children[index] : item)));
}

export function openBacnet(open) {
  const closing = !open && !byId("bacnet").hidden;
  byId("bacnet").hidden = !open;
  if (open) byId("bacnet-title").focus();
  if (closing) byId("open-bacnet").focus();
}
