import re
from urllib.parse import urlencode

from dashboard import as_csv, button, choose, open_settings, serious_faults, the_map, upload
from helpers import scattered
from playwright.sync_api import expect


def test_an_instance_is_solved_with_no_files(visit, server):
    page = visit(server, "/instance")
    button(page, "Solve").click()
    expect(page.get_by_text("Solving, on one thread")).to_be_visible()
    expect(the_map(page).locator("path.tp-tour")).to_have_count(2)
    assert serious_faults(page, ".st-key-top", ".st-key-page-Instance") == []


def test_an_instance_keeps_its_choice_and_results_and_may_score_nothing(visit, server):
    page = visit(server, "/instance?instance=p6.2.a")
    expect(page.get_by_text("This instance has no plan")).to_be_visible()
    page.goto(server.url + "/instance?instance=p5.2.a")
    expect(page.get_by_text("No place can be reached")).to_be_visible()
    choose(page, "Tmax", "7.5 (p5.2.c)")
    expect(page.get_by_role("heading", name="Instance p5.2.c")).to_be_visible()
    button(page, "Solve").click()
    expect(page.get_by_text("The results on this machine.")).to_be_visible()
    expect(page).to_have_url(re.compile("trial="))
    page.reload()
    expect(page.get_by_text("The results on this machine.")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="ABF, tightened (10 s)")).to_contain_text(
        "Proved the best"
    )
    with page.expect_download() as download:
        button(page, "The tours as CSV").click()
    assert download.value.path().read_text("utf-8-sig").startswith("Tour,Score,Length,Limit")


def test_a_trip_is_solved_with_abf_beside_the_default_method(page):
    upload(page, as_csv(scattered(6)), "six.csv")
    expect(page.get_by_role("heading", name="six", exact=True)).to_be_visible()
    open_settings(page, "Research")
    button(page, "Solve with the paper's model").click()
    panel = page.locator(".st-key-abf-panel")
    expect(panel).to_contain_text(re.compile(r"has [\d,]+ variables"))
    expect(panel.get_by_role("row").filter(has_text="Proved the best")).to_have_count(2)
    with page.expect_download() as download:
        panel.get_by_role("button", name="LP").first.click()
    assert "time_passes_18" in download.value.path().read_text()
    panel.get_by_role("button", name="Close").click()
    expect(panel).to_have_count(0)


def test_a_batch_survives_its_tab(visit, server):
    page = visit(server, "/batch")
    expect(page.get_by_text("toplanner bench --sets").first).to_be_visible()
    button(page, "Run").click()
    expect(page.get_by_text("of 120 solves")).to_be_visible()
    page.close()
    other = visit(server, "/batch")
    expect(other.get_by_text("Table 2: medium instances proved")).to_be_visible()
    expect(other.get_by_test_id("stHeader")).to_be_hidden()  # Our styles have arrived.
    assert serious_faults(other, ".st-key-page-Benchmarks") == []
    button(other, "Stop").click()
    expect(other.get_by_text("of 120 solves;")).to_have_count(0)
    (own,) = (server.home / "runs").glob("*.jsonl")
    other.goto(f"{server.url}/batch?{urlencode({'run': own.stem})}")
    expect(other.get_by_text(re.compile(r"stopped after \d+ of 120 solves"))).to_be_visible()
    with other.expect_download() as download:
        button(other, "The results file").click()
    assert download.value.path().read_bytes() == own.read_bytes()
    button(other, "Resume").click()
    button(other, "Stop").click()
    expect(button(other, "Resume")).to_be_visible()
