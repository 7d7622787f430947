"""The search page in headless Chromium."""

import shutil

import pytest

from bsnlp.faq.reading import SAMPLE
from tests.faq.serving import serving

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=30_000)

MARKUP = "🐉 <img src=x onerror=alert(1)> <b>Gnijezdo</b> &amp; " + "x" * 200
KEY = "s3cret"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "faq.csv"
    path.write_bytes(SAMPLE.read_bytes() + f"{MARKUP},{MARKUP},{MARKUP}\n".encode())
    with serving(path, "--title", "<i>Pomoć</i>", BSNLP_API_KEY=KEY) as (_, address):
        yield address


@pytest.fixture
def page(browser, address):
    """A phone-sized page. Each test also checks that it raised no error and called no other host."""
    page = browser.new_page(viewport={"width": 360, "height": 640}, extra_http_headers={"X-API-Key": KEY})
    errors, urls = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: urls.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert not errors
    assert all(url.startswith(address) for url in urls)


def test_typing_searches_highlights_and_moves_by_keyboard(page):
    page.keyboard.type("promjena lozinke")
    expect(page.locator(".question").first).to_have_text("Kako promijeniti lozinku?")
    expect(page.locator(".question mark").nth(1)).to_have_text("lozinku")
    expect(page.locator(".answer").nth(1)).to_be_hidden()
    for key in "ArrowDown", "ArrowDown", "Enter":
        page.keyboard.press(key)
    expect(page.locator(".answer").nth(1)).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#query")).to_be_focused()
    page.fill("#query", "glavni grad Perua")
    expect(page.get_by_role("status")).to_contain_text("Nismo pronašli odgovor")
    expect(page.locator("details")).to_have_count(0)


def test_markup_stays_text_and_fits_a_phone(page):
    page.fill("#query", "<b>gnijezdo</b><img src=x onerror=alert(1)>")
    expect(page.locator(".answer").first).to_have_text(MARKUP)
    page.reload()
    expect(page.locator(".question").first).to_have_text(MARKUP)
    assert "Gnijezdo" in page.locator(".question mark").all_text_contents()
    expect(page.locator("h1")).to_have_text("<i>Pomoć</i>")
    expect(page.locator("img, b, i")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_asks_for_the_key(page):
    page.set_extra_http_headers({})
    page.context.set_extra_http_headers({})
    page.fill("#query", "lozinka")
    page.get_by_label("API ključ").fill(KEY)
    expect(page.locator("details").first).to_be_visible()
