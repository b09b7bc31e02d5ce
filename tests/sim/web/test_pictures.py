"""The map and the triangle of the core in Chromium, on one server."""

import re
from itertools import combinations, pairwise

import pytest

from support.browser import NEEDS_A_BROWSER, cut_off, drop, part, press, press_tab
from support.running import wait_until

pytestmark = NEEDS_A_BROWSER

WINDOWS = [(1400, 900), (800, 900), (1366, 650)]


def measure(page, selector):
    """The middle and the size on the screen of each part that has a size, once the next frame is drawn."""
    boxes = page.evaluate(
        """async selector => {
            await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
            return [...document.querySelectorAll(selector)].map(part => part.getBoundingClientRect().toJSON());
        }""",
        selector,
    )
    return [
        (complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2), complex(box["width"], box["height"]))
        for box in boxes
        if box["width"]
    ]


def middles(page, selector):
    return [middle for middle, _ in measure(page, selector)]


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})


def test_the_map_holds_still_with_its_names_when_a_hub_is_picked_and_the_negotiation_is_in_view(site, expect):
    page = site.open_page("scenario=network&release.policy=look-ahead&arrivals.per_hour=120")
    expect(page.locator(".map .stop")).to_have_count(12)
    whole = {}
    for window in WINDOWS:
        resize(page, *window)
        whole[window] = middles(page, ".map .stop, .hub-name")
    assert len(measure(page, ".hub-name")) == 12

    page.locator(".map .stop", has_text="Kassel").click()
    expect(page.locator("svg.hub .name").first).to_have_text("Kassel")
    press(page, "Next defection")
    expect(part(page, "sentence")).to_contain_text("break-up")
    for window in WINDOWS:
        resize(page, *window)
        assert middles(page, ".map .stop, .hub-name") == pytest.approx(whole[window], abs=0.5)
        expect(part(page, "sentence")).to_be_in_viewport()
    expect(page.locator(".offers tr").nth(1)).to_be_in_viewport(ratio=1)

    announced = sorted(middles(page, "svg.hub :is(.announced, .awaited) rect"), key=lambda middle: middle.real)
    (_, size), *_ = measure(page, "svg.hub .announced rect")
    assert len(announced) > 5
    assert all(abs(behind - ahead) > size.real - 1 for ahead, behind in pairwise(announced))


def test_like_names_are_told_apart_clicked_listed_in_order_and_brought_into_view(site, expect):
    stops = ["Distribution centre North", "Distribution centre South", "Terminal 1 of the harbour"]
    stops += ["Terminal 2 of the harbour", "100", "9"]
    line = [*stops[:2], "10", *stops[2:4], "2", *stops[4:]]
    files = {
        "roads.csv": "from,to,km\n" + "".join(f"{start},{end},80\n" for start, end in pairwise(line)),
        "hubs.csv": "hub,lat,lon\n" + "".join(f"{hub},{48 + 0.6 * k:.1f},9\n" for k, hub in enumerate(line)),
        "trips.csv": "arrival_min,origin,destination\n"
        + "".join(f"{20 * k},{start},{end}\n" for k, (start, end) in enumerate([*pairwise(stops), (9, 100)])),
    }
    page = site.open_page("scenario=network&network.stops=origins")
    drop(page, files)
    press(page, "Run this traffic")
    expect(page.locator(".hub-name")).to_have_count(8)
    assert len(set(page.locator(".hub-name").all_text_contents())) == len(measure(page, ".hub-name")) == 8
    page.locator(".hub-name", has_text="South").click()
    expect(page.locator("svg.hub .name").first).to_have_text(re.compile("^Distrib.*South$"))

    for _ in range(3):
        press(page, "Zoom in")
    far = page.locator(".map .stop", has_text=re.compile("^9$"))
    expect(far).not_to_be_in_viewport()
    page.locator(".hubs").click()
    menu = page.locator(".menuable__content__active")
    listed = ["All hubs", "Stops", "9", "100", *stops[:4], "Junctions", "2", "10"]
    expect(menu.locator(".v-subheader, [role=option]")).to_have_text(listed)
    menu.get_by_role("option", name="9", exact=True).click()
    expect(far).to_be_in_viewport(ratio=1)


def test_the_map_zooms_and_pans_by_buttons_mouse_and_a_pinch(site, expect):
    page = site.open_page("scenario=network")
    expect(page.locator(".map .stop")).to_have_count(12)
    hubs, ((middle, _),) = middles(page, ".map .stop"), measure(page, ".layers")
    press(page, "Zoom in")
    near = middles(page, ".map .stop")
    assert near == pytest.approx([middle + 2 * (hub - middle) for hub in hubs], abs=1)
    assert all(abs(size) < 25 for _, size in measure(page, ".map .stop"))
    page.mouse.move(middle.real, middle.imag)
    page.mouse.down()
    page.mouse.move(middle.real + 30, middle.imag, steps=2)
    page.mouse.up()
    assert middles(page, ".map .stop") == pytest.approx([hub + 30 for hub in near], abs=1)
    press(page, "Show all")
    assert middles(page, ".map .stop") == pytest.approx(hubs, abs=1)

    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})

    def touch(kind, *fingers):
        points = [{"id": number, "x": finger.real, "y": finger.imag} for number, finger in enumerate(fingers)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def pinch(about, *reaches):
        touch("touchStart", about - reaches[0], about + reaches[0])
        for reach in reaches[1:]:
            touch("touchMove", about - reach, about + reach)
        touch("touchEnd")

    held = min(hubs, key=lambda hub: abs(hub - middle))
    pinch(held + 30, 30, 50, 70, 90)  # One finger starts on a hub.
    assert middles(page, ".map .stop") == pytest.approx([held + 30 + 3 * (hub - held - 30) for hub in hubs], abs=2)
    assert page.evaluate("visualViewport.scale") == 1
    pinch(middle, 100, 60, 20)
    assert middles(page, ".map .stop") == pytest.approx(hubs, abs=1)
    assert page.locator("svg.hub").count() == 0
    touch("touchStart", held)
    touch("touchEnd")
    expect(page.locator("svg.hub .name").first).to_have_text("Kassel")


def point_of(page, triangle, payoffs):
    """Where a split lies on the screen: the mean of the triangle's corners, weighted by the payoffs."""
    ((middle, size),) = measure(page, f"{triangle} .edge")
    corners = [middle - size.imag / 2 * 1j, middle - size.conjugate() / 2, middle + size / 2]
    return sum(payoff * corner for payoff, corner in zip(payoffs, corners, strict=True)) / sum(payoffs)


def test_a_student_sets_three_savings_moves_the_split_and_sees_who_would_leave(site, expect):
    page = site.open_page()
    press_tab(page, "One platoon")
    page.get_by_label("Truck 1 saves").fill("0")
    expect(page.locator(".savings")).to_contain_text("A number from 0.01")
    for truck, saving in enumerate((10, 20, 60), 1):
        page.get_by_label(f"Truck {truck} saves").fill(str(saving))
    verdict = part(page, "verdict")
    expect(verdict).to_have_text(re.compile("Trucks 1 and 3 would walk out: .* save €60.00, €6.67 more"))
    expect(page.locator(".subgroups .alarm")).to_have_text([re.compile("1 and 3"), re.compile("2 and 3")])

    page.locator(".splits text", has_text="nucleolus").click()
    expect(verdict).to_contain_text("Stable")
    start, end = point_of(page, ".splits", [40 / 3, 40 / 3, 160 / 3]), point_of(page, ".splits", [5, 5, 70])
    assert middles(page, ".splits circle.ring") == pytest.approx([start], abs=1)
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    page.mouse.move(end.real, end.imag, steps=5)
    page.mouse.up()
    expect(verdict).to_contain_text("Trucks 1 and 2 would walk out: on their own they save €20.00")
    wait_until(lambda: middles(page, ".splits circle.ring") == pytest.approx([end], abs=1))
    page.keyboard.press("ArrowLeft")
    wait_until(lambda: middles(page, ".splits circle.ring")[0].real < end.real - 2)

    for typed, told in (("40, 40", "3, not 2. They must add up to 80."), ("1,2,3", "to 6, and must add up to 80")):
        page.get_by_label("Or type three payoffs").fill(typed)
        expect(page.locator(".payoffs")).to_contain_text(told)
    page.get_by_label("Or type three payoffs").fill("25, 10, 45")
    expect(verdict).to_contain_text("Trucks 2 and 3 would walk out: on their own they save €60.00, €5.00 more")
    assert cut_off(page, 768) == []
    for (a, a_size), (b, b_size) in combinations(measure(page, ".splits text"), 2):
        assert abs((a - b).real) > (a_size + b_size).real / 2 or abs((a - b).imag) > 12


def test_a_negotiation_of_three_shows_its_offer_move_into_the_core(site, expect):
    page = site.open_page("negotiation.rule=even&negotiation.rounds=3&route.max_platoon=3&fleet.saving_spread=0.8")
    resize(page, 1366, 650)
    for number in range(1, 8):
        press(page, "Step")
        expect(page.locator(".talk")).to_contain_text(f"The latest: {number}.")
    expect(page.locator(".talk")).to_contain_text("3 trucks, held by conceding")

    def ring_is_in_the_core():
        return page.evaluate(
            """() => {
                const ring = document.querySelector(".of-three circle.ring");
                const [x, y] = ring.style.translate.split(" ").map(parseFloat);
                const core = document.querySelector(".of-three polygon.core"), point = new DOMPoint(x, y);
                return core.isPointInFill(point) || core.isPointInStroke(point);
            }"""
        )

    assert ring_is_in_the_core()
    press(page, "From the offer")
    expect(page.locator(".moves")).to_contain_text("Move 1 of")
    assert not ring_is_in_the_core()
    assert middles(page, ".of-three circle.ring") == pytest.approx([point_of(page, ".of-three", [1, 1, 1])], abs=1)
    expect(page.locator(".of-three .triangle")).to_be_in_viewport(ratio=1)
    assert [cut_off(page, width) for width in (768, 1366)] == [[]] * 2
