"""The page, in Chromium. These skip where there is none on the path."""

import shutil

import pytest

import desim

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
NAME = "<script>document.title='run'</script><img src=x>"
NO_NETWORK = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def test_it_reads_on_a_phone_prints_on_a4_and_keeps_a_name_as_text(tmp_path):
    from playwright.sync_api import sync_playwright

    scenario = desim.Scenario(NAME, {"long_acting_prep.coverage": {1992: 0.9}}, NAME)
    result = desim.compare(scenario, "Botswana", people=100, replicates=2, until=1996, jobs=1)
    result.report(file := tmp_path / "report.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=NO_NETWORK)
        page, complaints, asked = browser.new_page(viewport={"width": 375, "height": 740}), [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: asked.append(request.url))
        page.goto(file.as_uri())
        assert NAME in page.inner_text("h1") and not page.query_selector("script, img[src=x]")
        assert page.inner_text(".answer") == result.summary()["recommendation"]
        assert page.locator("header img").first.bounding_box()["y"] < 740 / 2
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") in range(1, 6)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        browser.close()
    assert not complaints and [url for url in asked if url[:5] != "data:"] == [file.as_uri()]
