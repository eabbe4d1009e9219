"""Targets and timelines on the status page."""

import json
from zoneinfo import ZoneInfo

from browser import accessibility_faults, control, expect
from hours import desire, expect_target, hours_from_now, schedule
from programs import eventually
from user import User

MARKUP = "<img src=x onerror=alert(1)>"


def start_shop(site):
    """Two displays within their hours, and one without any. Returns the page's address, a user, and closing time."""
    hours, _, closing = hours_from_now(-2, 6)
    site.tables["office"] = schedule("office", hours, "power = 'ON', input = 'hdmi2'")
    site.add_display("door", "samsung-mdc", "schedule = 'office'\nwatts = 140\ninput_names = { hdmi2 = 'Player' }")
    site.add_display("till", "samsung-mdc", "schedule = 'office'")
    site.add_display("stock", "samsung-mdc")
    user, url = User(site), site.start_page()
    for display in ("door", "till"):
        expect_target(user, display, reached=True)
    return url, user, closing


def row(page, name):
    return page.get_by_role("row", name=name)


def test_it_shows_each_target_and_who_is_off_it(site, new_page):
    url, _, closing = start_shop(site)
    page = new_page(timezone_id="Asia/Tokyo")
    page.goto(url + "#door")
    edge = f"{closing.astimezone(ZoneInfo('Asia/Tokyo')):%a %H:%M}"
    expect(row(page, "door")).to_contain_text(f"Target: on · schedule office · next edge {edge}")
    expect(row(page, "stock")).not_to_contain_text("Target")
    target = page.get_by_role("region", name="Target")
    expect(target).to_contain_text(f"Reached Schedule office · next edge {edge}")
    expect(target.get_by_role("listitem")).to_have_text(["Power: On", "Input: Player"])
    page.get_by_text("Readings").click()
    expect(control(page, "Next edge")).to_contain_text(edge)
    expect(control(page, "Estimated energy")).to_contain_text("kWhAn estimate")
    expect(page.get_by_role("button", name="0 Off target")).to_be_visible()

    site.displays["door"].type("input hdmi1")
    expect(target).to_contain_text("A change stands")
    expect(target.get_by_role("listitem").last).to_contain_text("Changed since")
    expect(row(page, "door").locator("mark")).to_have_text("Off target")
    page.get_by_label("Search").fill("off target")
    expect(page.locator("#rows a")).to_have_text(["door"])
    page.get_by_label("Search").fill("office")
    expect(page.locator("#rows a")).to_have_text(["door", "till"])
    page.get_by_role("button", name="1 Off target").click()
    expect(page.locator("#rows a")).to_have_text(["door"])
    page.locator("#display").get_by_text("Timeline").click()
    expect(page.locator("#events li > span")).to_have_text(
        ["Input: Player → HDMI 1at the display", "Input: HDMI 1 → Playerby its schedule"]
    )


def test_a_lock_is_shown_until_it_is_withdrawn_and_the_page_is_plain_without_targets(site, new_page):
    site.add_display("d", "samsung-mdc")
    user, page = User(site), new_page(timezone_id="UTC")
    page.goto(site.start_page() + "#d")
    expect(control(page, "Volume")).to_contain_text("50")
    signs = page.get_by_text("target").or_(page.locator("mark")).locator("visible=true")
    expect(signs).to_have_count(0)

    desire(user, "all", volume=20, locked=True, until="2099-03-01T11:00:00+01:00")
    expect(row(page, "d").last).to_contain_text("Target: locked · desired state of all · until Mar 1, 2099, 10:00")
    expect(page.locator("#target-values li")).to_have_text(["Volume: 20Locked"])
    expect(control(page, "Volume")).to_contain_text("Locked")
    expect(control(page, "Mute")).not_to_contain_text("Locked")
    control(page, "Volume").get_by_role("slider").fill("35")
    expect(control(page, "Volume").get_by_role("alert")).to_contain_text("locked by the desired state of all")
    expect(page.locator("#results .status")).to_have_text(["Overridden"])
    expect(control(page, "Volume").get_by_role("slider")).to_have_value("20")

    desire(user, "all")
    expect(signs).to_have_count(0)


def test_a_display_that_keeps_leaving_its_target_is_a_problem(site, new_page):
    display = site.add_display("d", "samsung-mdc")
    user, page = User(site), new_page()
    page.goto(site.start_page() + "#d")
    desire(user, "d", input="hdmi2", locked=True)
    expect_target(user, "d", reached=True)

    def fight():
        display.type("input hdmi1")
        return user.latest.get("display2mqtt/d/problem_cause/state") == "off_target"

    eventually(fight, pause=0.2)
    expect(row(page, "d").locator("mark")).to_have_text("Stays off target")
    expect(page.locator("#trouble")).to_contain_text("something keeps changing it")


def test_the_fleets_timeline_is_bounded_and_works_by_keyboard(site, new_page):
    site.add_display("d", "samsung-mdc", f"name = '{MARKUP}'").type("temperature 80")
    user, page = User(site), new_page()
    url = site.start_page()
    user.expect("display2mqtt/d/problem_cause/state", "too_hot")
    page.goto(url)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Timeline")).to_be_focused()
    events = page.locator("#fleet-events li > span")
    expect(events).to_have_text([f"{MARKUP} Too hot"])
    site.displays["d"].type("temperature 40")
    expect(events).to_have_text([f"{MARKUP} Recoveredwas: Too hot", f"{MARKUP} Too hot"])
    user.publish("display2mqtt/d/set", json.dumps({"__proto__": MARKUP}))
    expect(events.first).to_contain_text(f"proto {MARKUP} failed")
    expect(page.locator("main img")).to_have_count(0)

    # An answer has at most 100.
    for last in (1080, 1160, 1240):
        for volume in range(last - 79, last + 1):
            user.publish("display2mqtt/d/volume/set", str(volume))
        expect(events.first).to_contain_text(f"Volume {last} failed")
    expect(events).to_have_count(200)
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="Timeline")).to_be_focused()
    page.keyboard.press("Enter")
    page.locator("#fleet-events a").first.click()
    expect(page.get_by_role("heading", name=MARKUP)).to_be_focused()
    expect(page.locator("#events li")).to_have_count(100)


def test_targets_and_timelines_fit_a_phone_and_a_desk_and_pass_axe(site, new_page):
    url, user, _ = start_shop(site)
    desire(user, "door", volume=20, locked=True)
    site.displays["till"].type("input hdmi1")
    expect_target(user, "till", changed=["input"])
    for width, scheme in [(320, "dark"), (1280, "light")]:
        page = new_page(viewport={"width": width, "height": 800}, color_scheme=scheme, has_touch=width < 500)
        for place, ready in [("", "#rows .aim"), ("#door", "#target small"), ("#/timeline", "#fleet-events li")]:
            page.goto(url + place)
            expect(page.locator(ready).first).to_be_visible()
            assert accessibility_faults(page) == []
