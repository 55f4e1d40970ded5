"""docs/tutorial.md, step by step, on a site that has just been started."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.support import fill
from tests.servers import migrated, serving

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text("utf-8")
LIVES, PROFILE = re.findall(r"(?:^    \S.*\n)+", TUTORIAL, re.MULTILINE)


def follow(page, *names):
    for name in names:
        page.locator("main :is(a, button):visible", has_text=re.compile(f"^{name}$")).first.click()


def type_the_lives(page):
    follow(page, "Bench")
    for number, life in enumerate(LIVES.split(), 1):
        expect(page.locator("#bench h2").first).to_have_text(f"Specimen {number}")
        page.locator("[name=cycles]").press_sequentially(life)
        page.keyboard.press("Enter")
    expect(page.locator("#bench h2").first).to_have_text("Specimen 11")


def test_the_tutorial(page, tmp_path):
    env = migrated(tmp_path, "published", "examples")  # what the first start loads
    with serving(env, command="start") as (site, server):
        page.goto(f"{site}/sign-in/")
        fill(page, username="admin", password=re.search(r"once: (\S+)", server.printed)[1])
        follow(page, "Sign in", "New batch")
        page.wait_for_url("**/batches/new/")
        page.click("[data-field=geometry] button")
        dialog = page.locator("dialog")
        expect(dialog).to_be_visible()
        fill(dialog, notch="semicircular", outer_diameter_mm="15", notch_radius_mm="0.5")
        dialog.get_by_role("button", name="Save").click()
        expect(dialog).to_have_count(0)
        fill(page, code="T1", lot="steel 45 (E)", loading="bending", stress_ratio="-1")
        fill(page, base_cycles="3e6", first_stress_mpa="180", staircase_step_mpa="5")
        follow(page, "Save")
        type_the_lives(page)
        expect(page.locator(".tile-value")).to_have_text("177.5 MPa")

        follow(page, "More", "Make its hardened twin")
        page.wait_for_url("**/batches/new/*")
        fill(page, code="T2", treatment="roller burnishing 1.0 kN", notch_made="after")
        fill(page, first_stress_mpa="265")
        follow(page, "Save", "Residual stress")
        page.wait_for_url("**/stress/")
        follow(page, "Paste a profile")
        page.wait_for_url("**/measurements/new/*")
        fill(page, place="smooth surface", profile=PROFILE)
        follow(page, "Save", "T2")
        expect(page.locator(".verdict")).to_contain_text("Predicted gain")
        type_the_lives(page)
        follow(page, "Overview")
        expect(page.locator(".tile-value").nth(1)).to_have_text("85 MPa")

        follow(page, "Sign off")
        page.get_by_role("button", name="Sign off").click()
        follow(page, "Report", "Save the report")
        page.get_by_role("button", name="Save the report").click()
        expect(page.locator("main")).to_contain_text("give the same answer")

        page.goto(f"{site}/predict/")
        follow(page, "A typed part")
        page.wait_for_url("**/predict/?typed")
        fill(page, notch="fillet", outer_diameter_mm="40", section_diameter_mm="30")
        fill(page, notch_radius_mm="2", roughness_rz_um="10", hardening="profile")
        fill(page, ultimate_mpa="900", yield_mpa="700", loading="bending", stress_ratio="-1")
        fill(page, profile=PROFILE, place="coupon", witness_thickness_mm="10")
        page.get_by_label("The notch is made first").check()
        fill(page, witness_treated_faces="1", layer="plastic", moment_amplitude_nm="200")
        expect(page.locator(".live-sketch")).to_contain_text("Ø30")
        page.press("[name=moment_amplitude_nm]", "Enter")
        for figure in re.search(r"carry (\S+) MPa.* factor of (\S+)\.", TUTORIAL).groups():
            expect(page.locator("main")).to_contain_text(figure)

        page.goto(f"{site}/choose-treatment/")
        fill(page, material="Example steel (synthetic)")
        follow(page, "Calculate")
        expect(page.locator(".ranking").first.locator("tbody tr").last).to_contain_text("peening")
