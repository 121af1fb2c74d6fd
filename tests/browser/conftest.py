from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from neumann_dash.server.app import create_app
from scripts.chromium import emulate, free_port, settle


class Page:
    """The page as a user meets it. Every action waits until the page has settled."""

    def __init__(self, duo, address):
        self.duo, self.driver, self.address = duo, duo.driver, address
        emulate(self.driver)
        saving = {"behavior": "allow", "downloadPath": duo.download_path}  # else it asks about .py
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)

    def open(self, query=""):
        self.driver.get(f"{self.address}/?{query}" if query else self.address + "/")
        self.settle()

    def settle(self):
        settle(self.driver)

    def until(self, condition):
        return WebDriverWait(self.driver, 60, poll_frequency=0.05).until(lambda _: condition())

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.duo.wait_for_element(selector, timeout=60)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0]).innerText", selector)

    def value(self, option):
        return self.find(f"#{option}").get_attribute("value")

    @property
    def query(self):
        return self.run("return decodeURIComponent(location.search.slice(1))")

    def changing(self, action):
        """Do something that changes the state, and wait for its answer."""
        before = self.query
        action()
        self.until(lambda: self.query != before)
        self.settle()

    def type(self, option, text):
        """As a paste: one change, whatever the machine's speed."""
        self.find(f"#{option}").send_keys(Keys.CONTROL, "a")
        self.changing(lambda: self.driver.execute_cdp_cmd("Input.insertText", {"text": text}))

    def click(self, selector):
        self.changing(self.find(selector).click)

    def choose(self, menu, label):
        self.find(f"#{menu}").click()
        self.find(".dash-dropdown-content label")
        self.changing(self.driver.find_element("xpath", f"//label[contains(., '{label}')]").click)

    def graph(self, name, part="data"):
        return self.run(f"return document.querySelector('#{name} .js-plotly-plot').{part}")

    def trace(self, graph, name, mode="markers"):
        (found,) = (
            t for t in self.graph(graph) if t["name"].startswith(name) and t["mode"] == mode
        )
        return found

    def point_at(self, graph, x, y):
        plot = self.find(f"#{graph} .nsewdrag")
        axes = self.graph(graph, "layout")
        (left, right), (bottom, top) = axes["xaxis"]["range"], axes["yaxis"]["range"]
        across = ((x - left) / (right - left) - 0.5) * plot.rect["width"]
        down = (0.5 - (y - bottom) / (top - bottom)) * plot.rect["height"]
        return ActionChains(self.driver).move_to_element_with_offset(
            plot, round(across), round(down)
        )

    def click_at(self, graph, x, y):
        self.point_at(graph, x, y).perform()
        self.find(f"#{graph} .hovertext")
        self.changing(ActionChains(self.driver).click().perform)

    def download(self, selector, name):
        path = Path(self.duo.download_path) / name
        self.find(selector).click()
        self.until(lambda: path.exists() and path.stat().st_size)
        content = path.read_bytes()
        path.unlink()
        return content


@pytest.fixture
def page(dash_duo):
    dash_duo.start_server(create_app(), port=free_port(), start_timeout=15)
    yield Page(dash_duo, dash_duo.server_url)
    assert dash_duo.get_logs() == []
