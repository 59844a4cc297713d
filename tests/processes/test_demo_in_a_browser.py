import pytest
from playwright.sync_api import expect

from kursblatt.demo.build import PASSWORD

pytestmark = pytest.mark.once


def test_a_suspension_entered_at_the_desk_shows_on_the_site(empty, new_page):
    empty.serve("demo")
    isin = empty.json("/api/v1/muster/announcements?kind=listings")["results"][-1]["isin"]
    page = new_page(empty.url)
    page.goto("/admin/instruments/suspension/add/")
    page.fill("[name=username]", "administrator")
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.fill("[name=isin]", isin)
    page.get_by_label("Parkett").check()
    page.get_by_role("button", name="Speichern und zur Freigabe").click()
    page.get_by_role("button", name="Freigeben").click()
    expect(page.locator(".messagelist")).to_contain_text("Freigegeben")
    page.goto("/")
    expect(page.get_by_role("row").filter(has_text=isin)).to_contain_text("Parkett")
    assert [path.name for path in empty.home.iterdir()] == ["demo"]
