from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from neumann_dash.server.app import create_app
from scripts.chromium import emulate, free_port, settle

HOLD = """
const send = window.fetch, held = new Promise(resolve => window.release = resolve);
window.fetch = async (url, options) => {
  const input = options?.body && JSON.parse(options.body).inputs[0];
  if (input && %s) await held;
  return send(url, options);
};
"""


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
        return WebDriverWait(self.driver, 120, poll_frequency=0.05).until(lambda _: condition())

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def hold(self, condition):
        """Keep back the callbacks whose first `input` meets it, until the script `release()`."""
        self.run(HOLD % condition)

    def find(self, selector):
        return self.duo.wait_for_element(selector, timeout=120)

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

    def paste(self, selector, text):
        """One change, whatever the machine's speed."""
        self.find(selector).send_keys(Keys.CONTROL, "a")
        self.driver.execute_cdp_cmd("Input.insertText", {"text": text})

    def type(self, option, text):
        self.changing(lambda: self.paste(f"#{option}", text))

    def click(self, selector):
        self.changing(self.find(selector).click)

    def labelled(self, within, label):
        path = f"//*[@{within}]//*[self::label or self::button][contains(., '{label}')]"
        found = self.until(lambda: self.driver.find_elements("xpath", path))
        return min(found, key=lambda element: len(element.text))

    def choose(self, menu, label):
        self.find(f"#{menu}").click()
        self.changing(self.labelled("class[contains(., 'dash-dropdown-content')]", label).click)

    def example(self, title):
        self.find("#preset").click()
        self.changing(self.labelled("id='tiles'", title).click)

    def box(self, selector):
        """Its place in the window: left, top, right and bottom."""
        return self.run(
            "const {left, top, right, bottom} = document.querySelector(arguments[0])"
            ".getBoundingClientRect(); return [left, top, right, bottom]",
            selector,
        )

    def graph(self, name, part="data"):
        return self.run(f"return document.querySelector('#{name} .js-plotly-plot').{part}")

    def axes(self, name="eigenvalues"):
        return [self.graph(name, f"layout.{axis}.range") for axis in ("xaxis", "yaxis")]

    def drawn(self, role, graph="eigenvalues"):
        """The traces that play this role."""
        traces = (trace for trace in self.graph(graph) if trace.get("visible", True) is True)
        return [trace for trace in traces if trace.get("meta", {}).get("role") == role]

    def trace(self, graph, name, mode="markers"):
        traces = (t for t in self.graph(graph) if t.get("mode") == mode)
        (found,) = (t for t in traces if t.get("name", "").startswith(name))
        return found

    def dots(self, sign):
        """The solved eigenvalues of one sign, in the order of their norms."""
        points = (p for t in self.drawn("points") for p in zip(t["x"], t["y"], strict=True))
        return [y for _, y in sorted(points) if sign * y > 0]

    def point_at(self, graph, x, y):
        plot = self.find(f"#{graph} .nsewdrag")
        (left, right), (bottom, top) = self.axes(graph)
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

    def print_dialog(self, graph):
        self.find(f"[data-graph={graph}]").click()
        self.find("#print-preview[src]")


@pytest.fixture(scope="session")
def app():
    """One for all tests, since compressing its scripts takes longer than most of them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEUMANN_DASH_MAX_SECONDS", "600")  # a slow machine is only later
        return create_app()


@pytest.fixture
def page(dash_duo, app, monkeypatch):
    # What a busy server puts off would make the tests depend on the machine's load.
    monkeypatch.setattr("neumann_dash.studies.scheduling._waiting_now", lambda: 0.0)
    dash_duo.start_server(app, port=free_port(), start_timeout=120)
    yield Page(dash_duo, dash_duo.server_url)
    assert dash_duo.get_logs() == []
