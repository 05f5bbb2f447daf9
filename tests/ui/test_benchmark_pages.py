from dashboard import button, serious_faults, the_map
from playwright.sync_api import expect


def test_an_instance_is_solved_with_no_files(visit, server):
    page = visit(server, "/instance")
    button(page, "Solve").click()
    expect(page.get_by_text("Solving, on one thread")).to_be_visible()
    expect(the_map(page).locator("path.tp-tour")).to_have_count(2)
    assert serious_faults(page, ".st-key-top", ".st-key-page-Instance") == []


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
    expect(other.get_by_text("of 120 solves")).to_have_count(0)
