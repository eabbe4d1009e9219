import functools
import http.client
import http.server
import json
import signal
from urllib.parse import urlsplit

import pytest
from browser import accessibility_faults, control, expect, start_office
from programs import PROGRAM, PROTOCOLS, eventually

TOKEN = "0123456789abcdef"


def names(page):
    return page.locator("#rows a")


def test_the_list_puts_problems_first_and_follows_the_displays(site, new_page):
    url, page, asked = start_office(site), new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(url)
    expect(page.locator("#rows mark:visible")).to_have_text(["Cannot connect", "Too hot", "No signal"])
    expect(names(page).nth(3)).to_have_text("Auditorium")
    expect(page.get_by_role("row", name="Boardroom").get_by_role("cell")).to_have_text(
        ["On", "DisplayPort 1", "OK", "25 °C"]
    )

    site.displays["window"].type("temperature 40")
    page.get_by_role("button", name="2 Problems").click()
    expect(names(page)).to_have_text(["Car park entrance", "Studio"])
    page.get_by_role("button", name="11 Displays").click()
    page.get_by_label("Search").fill("FLOOR sec")
    expect(names(page)).to_have_text(["Lift lobby", "Training room"])
    page.get_by_label("Search").fill("nothing like it")
    expect(page.get_by_text("No display matches.")).to_be_visible()
    assert [other for other in asked if not other.startswith(url)] == []


def test_a_group_is_switched_after_a_question_and_every_result_counts(site, new_page):
    page = new_page()
    page.goto(start_office(site))
    page.get_by_label("Group", exact=True).select_option("public")
    page.get_by_role("button", name="Group on").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#group-result")).to_be_empty()
    page.get_by_role("button", name="Group off").click()
    expect(page.get_by_role("dialog")).to_contain_text("Switch off the 5 displays of public?")
    page.get_by_role("button", name="Switch off").click()
    expect(page.locator("#group-result")).to_contain_text("4 of 5 displays confirmed off. Car park entrance: ")
    expect(page.get_by_role("button", name="4 Standby")).to_be_visible()
    assert "power OFF" not in site.displays["menu-1"].output()


def test_controls_show_what_the_display_confirmed_and_the_wire_shows_how(site, new_page):
    display = site.add_display("d", "k-ascii")
    messages, page = site.watch(), new_page()
    page.goto(site.start_page() + "#d")
    volume = control(page, "Volume").get_by_role("slider")
    expect(volume).to_have_value("50")
    volume.fill("25")
    expect(page.locator("#results li").first).to_contain_text("Volume 25Confirmed")
    expect(page.locator("#wire .sent", has_text="6B 30 31 73 50 30 32 35 0D")).to_be_visible()
    expect(page.locator("#wire")).to_contain_text("volume = 25")
    eventually(
        lambda: any(m.topic == "display2mqtt/d/result" and json.loads(m.payload)["value"] == 25 for m in messages)
    )

    site.publish("display2mqtt/d/input/set", "hdmi2")
    expect(control(page, "Input").get_by_role("combobox")).to_have_value("hdmi2")
    expect(page.locator("#results li").first).to_contain_text("Input HDMI 2")
    page.get_by_text("More settings").click()
    control(page, "Key").get_by_role("button", name="Menu").click()
    display.expect("key menu")
    control(page, "Date").get_by_role("textbox").fill("13-40")
    control(page, "Date").get_by_role("button").click()
    expect(control(page, "Date").get_by_role("alert")).to_contain_text("MM-DD")

    display.type("power OFF")
    expect(control(page, "Power").get_by_role("button", name="Off")).to_have_attribute("aria-pressed", "true")
    volume.fill("90")
    expect(control(page, "Volume").get_by_role("alert")).to_contain_text("standby")
    expect(volume).to_have_value("25")
    expect(page.locator("#wire .unanswered").first).to_contain_text("no answer to")


def test_the_demo_serves_a_control_for_each_property_of_each_protocol(site, new_page):
    demo = site.start(PROGRAM, "demo", "--broker", f"mqtt://127.0.0.1:{site.port}")
    url, page = "http://127.0.0.1:" + demo.expect("  http://127.0.0.1:"), new_page()
    page.goto(url)
    for protocol in PROTOCOLS:
        page.get_by_role("link", name=protocol, exact=True).click()
        expect(page.locator("#about")).to_contain_text(protocol)
        info = json.loads(site.retained()[f"display2mqtt/{protocol}/info"])
        expect(page.locator(".control")).to_have_count(len(info["properties"]))
        assert "undefined" not in page.locator("#display").text_content()
    expect(page.get_by_role("row", name="shop-window")).to_contain_text("schedule opening · next edge")


def test_it_works_by_keyboard_alone(site, new_page):
    page = new_page()
    page.goto(start_office(site))
    expect(names(page)).to_have_count(11)
    page.keyboard.press("/")
    page.keyboard.type("menu board")
    for key in ["Tab"] * 4 + ["ArrowDown", "Enter"]:
        page.keyboard.press(key)
    expect(page.get_by_role("heading", name="Menu board 2")).to_be_focused()
    volume = control(page, "Volume").get_by_role("slider")
    expect(control(page, "Volume")).to_contain_text("50")
    for key in ["Tab"] * 5 + ["ArrowRight"] * 6:
        page.keyboard.press(key)
    site.displays["menu-2"].expect("volume 56")
    expect(control(page, "Volume")).not_to_have_attribute("aria-busy", "true")
    expect(volume).to_have_value("56")
    expect(volume).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="Menu board 2")).to_be_focused()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_fits_a_phone_and_a_desk_and_passes_axe(site, new_page, scheme):
    url = start_office(site)
    for width in (320, 1280):
        page = new_page(viewport={"width": width, "height": 800}, color_scheme=scheme, has_touch=width < 500)
        for place, ready in [("", "Too hot"), ("#training", "get power"), ("#car-park", "connection refused")]:
            page.goto(url + place)
            expect(page.get_by_text(ready).first).to_be_visible()
            assert accessibility_faults(page) == []
        dark = page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(14, 18, 24)"
        assert dark == (scheme == "dark")


def test_names_and_words_from_the_wire_stay_text(site, new_page):
    markup = "<img src=x onerror=alert(1)>"
    keys = f"name = '{markup}'\narea = '<i>a</i>'\ninput_names = {{ digital1 = '<u>i</u>' }}"
    site.add_display("d", "pjlink", keys).type(f"model {markup}")
    page = new_page()
    page.goto(site.start_page() + "#d")
    expect(page.locator("#rows small")).to_have_text(f"<i>a</i> · {markup}")
    expect(page.locator("#name")).to_have_text(markup)
    site.publish("display2mqtt/d/model/get", "now")
    expect(page.locator("#wire")).to_contain_text(f"model {markup}")
    site.publish("display2mqtt/d/set", json.dumps({"<b>": markup, "__proto__": "constructor"}))
    expect(page.locator("#results")).to_contain_text(f"<b> {markup}")
    expect(page.locator("main :is(img, i, u)")).to_have_count(0)


def test_it_says_when_it_is_out_of_date_and_recovers(site, new_page):
    site.add_display("first", "lg")
    url, page = site.start_page(), new_page()
    page.goto(url + "#first")
    expect(names(page)).to_have_text(["first"])
    site.broker.stop()
    expect(page.locator("#connection")).to_have_text("No broker")
    site.bridge.stop()
    expect(page.locator("#connection")).to_have_text("Bridge not answering")

    site.start_broker()
    site.add_display("second", "lg")
    site.start_page(f"listen = {urlsplit(url).port}")
    expect(names(page)).to_have_text(["first", "second"])
    config = site.folder / "site.toml"
    config.write_text(config.read_text().replace(site.tables["first"], ""))
    site.bridge.process.send_signal(signal.SIGHUP)
    expect(names(page)).to_have_text(["second"])
    expect(page.get_by_text("This bridge has no such display.")).to_be_visible()


def test_commands_that_wait_do_not_stop_the_page(site, new_page):
    display = site.add_display("d", "lg", options=["--standby", "--warmup", "6s"])
    page = new_page()
    page.goto(site.start_page() + "#d")
    control(page, "Power").get_by_role("button", name="On").click()
    page.get_by_text("More settings").click()
    levels = ["Volume", "Brightness", "Backlight", "Contrast", "Sharpness", "Saturation", "Tint"]
    for label in levels:
        control(page, label).get_by_role("slider").fill("11")
    for label in levels:
        display.expect(f"{label.lower()} 11")
        expect(page.locator("#results")).to_contain_text(f"{label} 11Confirmed")


def test_five_thousand_displays_keep_the_document_small(site, new_page):
    chains = site.start(PROGRAM, "simulate", "--protocol", "samsung-mdc", "--listen", "127.0.0.1:0", "--count", "50",
                        "--address", ",".join(str(address) for address in range(1, 101)))  # fmt: skip
    eventually(lambda: chains.output().count("\n") == 50)
    for line, words in enumerate(chains.output().splitlines()):
        for address in range(1, 101):
            name = f"d{line * 100 + address}"
            site.tables[name] = (
                f"[displays.{name}]\nprotocol = 'samsung-mdc'\nport = '{words.split()[-1]}'\naddress = {address}\n"
                "poll_status = 60\npoll_diagnostics = 600\npoll_settings = 600\n"
            )
    page = new_page()
    page.goto(site.start_page())
    expect(page.get_by_role("button", name="5,000 On")).to_be_visible()
    expect(page.locator("#list-note")).to_have_text("100 of 5,000 displays")
    assert page.locator("*").count() < 1500
    page.get_by_role("button", name="Show more").click()
    expect(names(page)).to_have_count(200)
    page.get_by_label("Search").fill("d4999")
    expect(names(page)).to_have_text(["d4999"])


def test_the_token_is_asked_for_once(site, new_page):
    site.add_display("d", "lg")
    page = new_page()
    page.goto(site.start_page(f"listen = 0\ntoken = '{TOKEN}'") + "#d")
    for token, hint in [("wrong", "in the configuration"), (TOKEN, "not accepted")]:
        expect(page.get_by_role("dialog")).to_contain_text(hint)
        expect(names(page)).to_have_count(0)
        page.get_by_label("Token", exact=True).fill(token)
        page.keyboard.press("Enter")
    expect(names(page)).to_have_text(["d"])
    page.reload()
    expect(control(page, "Volume")).to_contain_text("50")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_another_site_can_neither_command_nor_frame_nor_pose_as_the_page(site, browser, serve):
    display = site.add_display("d", "lg")
    url = site.start_page()
    site.write("index.html", f'<form method="post" enctype="text/plain" action="{url}api/displays/d/set">'
               """<input name='{"power":"OFF","id":"' value='"}'><button>Go</button></form>"""
               f'<iframe src="{url}"></iframe>')  # fmt: skip
    port = serve(functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.folder))
    page = browser.new_page()
    page.goto(f"http://127.0.0.1:{port}/")
    assert page.frames[1].url.startswith("chrome-error:")
    page.evaluate("url => fetch(url, {method: 'POST', mode: 'no-cors', body: 'OFF'})", url + "api/displays/d/power/set")
    page.get_by_role("button").click()
    expect(page.locator("body")).to_contain_text("requests from other sites are refused")
    assert page.goto(url.replace("127.0.0.1", "rebound.test")).status == 403
    page.close()
    assert "power" not in display.output()


def test_it_works_under_the_prefix_of_a_trusted_proxy(site, new_page, serve):
    display = site.add_display("d", "lg")
    bridge = urlsplit(site.start_page(f"listen = 0\ntoken = '{TOKEN}'\ntrusted_proxy = '127.0.0.2'")).netloc

    class Ingress(http.server.BaseHTTPRequestHandler):
        def forward(self):
            assert self.path.startswith("/api/hassio_ingress/key/")
            connection = http.client.HTTPConnection(bridge, source_address=("127.0.0.2", 0))
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            connection.request(self.command, self.path.removeprefix("/api/hassio_ingress/key"), body, self.headers)
            response = connection.getresponse()
            self.send_response_only(response.status)
            for name, value in response.getheaders():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(response.read())

        do_GET = do_POST = forward

    page = new_page()
    page.goto(f"http://home.test:{serve(Ingress)}/api/hassio_ingress/key/")
    page.get_by_role("link", name="d", exact=True).click()
    control(page, "Mute").get_by_role("button", name="On").click()
    display.expect("mute ON")
    expect(page.locator("#results")).to_contain_text("Confirmed")
