"""In Chromium: agreements under two rules, a walk-out, and a liar's negotiation."""

import re

from support.browser import NEEDS_A_BROWSER, cut_off, part, pick, press, total

pytestmark = NEEDS_A_BROWSER


def test_a_walk_out_is_shown_beside_two_rules_hubs(site, expect):
    page = site.open_page("scenario=agreements&lying.share=1")
    press(page, "Next defection")
    expect(part(page, "walk-out")).to_contain_text(re.compile(r"00:00: .* proposed to .*\s+.* walked out on "))
    expect(page.locator(".prospects .alarm").first).to_contain_text("let down")
    first = part(page, "walk-out").text_content()
    press(page, "Next defection")
    expect(part(page, "walk-out")).not_to_have_text(first)
    press(page, "Earlier")
    expect(part(page, "walk-out")).to_have_text(first)

    pick(page, "Second rule, same trucks", "shapley")
    expect(part(page, "hub").last).to_contain_text("shapley so far")
    for column, hub in enumerate(part(page, "hub").all(), 1):
        expect(hub).to_contain_text(f"{total(page, 'walk-outs', column).text_content()} walk-out")
    page.set_viewport_size({"width": 1366, "height": 650})
    expect(page.locator(".prospects")).to_be_in_viewport(ratio=1)
    expect(part(page, "hub").last).to_be_in_viewport(ratio=1)

    for _ in range(2):
        press(page, "Step")
    expect(part(page, "lies")).to_contain_text("go by the declarations")
    assert cut_off(page, 800) == cut_off(page, 1400) == []


def test_a_networks_hub_shows_its_own_walk_outs(site, expect):
    page = site.open_page("scenario=network&release.policy=agreements&negotiation.rule=even")
    pick(page, "Hub", "Kassel")
    press(page, "Next defection")
    expect(part(page, "walk-out")).to_contain_text("to leave Kassel for")
    expect(part(page, "hub")).to_have_count(2)
    expect(part(page, "hub").first.locator(".let-down").first).to_be_visible()
    assert cut_off(page, 800) == []
