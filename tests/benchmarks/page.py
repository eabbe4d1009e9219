"""The status page with 5,000 displays beside 50, and what HTTP clients cost a command."""

import contextlib
import socket
import statistics
import subprocess
import time
from urllib.parse import urlsplit

from browser import chromium
from fleet import start_fleet
from programs import Site
from rig import NO_DELAY, Stopwatch, percentile, resident_mb

LOAD = """async count => {
  while (!document.querySelector('#list-note').textContent.includes(count)) await new Promise(requestAnimationFrame);
  return performance.now();
}"""
# From a key in the search field to the frame after it has been painted.
TYPE = """async text => {
  const search = document.querySelector('#search'), start = performance.now();
  search.value = text;
  search.dispatchEvent(new Event('input'));
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""


def measure_page(browser, url, count):
    page, loads = browser.new_page(), []
    for _ in range(7):
        page.goto(url)
        loads.append(page.evaluate(LOAD, f"{count:,}"))
    keys = [page.evaluate(TYPE, text) for text in ["d", "d4", "d42", "d4", "d", ""] * 10]
    page.close()
    return statistics.median(loads), statistics.median(keys)


@contextlib.contextmanager
def stalled_clients(url):
    """They ask for the metrics and never read."""
    with contextlib.ExitStack() as clients:
        for _ in range(60):
            client = clients.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port)))
            client.sendall(b"GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n" * 3)
        time.sleep(8)
        yield


@contextlib.contextmanager
def scraper(url):
    with subprocess.Popen(["curl", "--silent", f"{url}metrics?[1-2000]"], stdout=subprocess.DEVNULL) as curl:
        yield
        assert curl.poll() is None
        curl.terminate()


def command_times(watch):
    samples = [watch.milliseconds() for _ in range(1000)]
    return percentile(samples, 50), percentile(samples, 99)


def compare(what, unit, figures, baseline):
    pairs = [
        f"{mine:.1f} ms {name} ({mine / other:.2f}x)" for name, mine, other in zip(unit, figures, baseline, strict=True)
    ]
    print(f"{what}: {', '.join(pairs)}")


if __name__ == "__main__":
    with chromium() as browser:
        few = None
        for count in (50, 5000):
            with Site(NO_DELAY + "max_queued_messages 0\n") as site:
                bridge, _ = start_fleet(site, count, "http.listen = 0")
                url = bridge.expect("the status page is at ")
                figures = measure_page(browser, url, count)
                few = few or figures
                compare(f"page with {count}", ("to load", "a key"), figures, few)
                if count == 50:
                    continue
                watch, memory = Stopwatch(site, "d999"), resident_mb(bridge)
                alone = command_times(watch)
                compare("commands alone", ("median", "p99"), alone, alone)
                with scraper(url):
                    compare("  beside scrapes without a pause", ("median", "p99"), command_times(watch), alone)
                with stalled_clients(url):
                    compare("  beside 60 stalled clients", ("median", "p99"), command_times(watch), alone)
                    print(f"  memory then: {resident_mb(bridge) / memory:.2f}x the {memory:.1f} MB before")
