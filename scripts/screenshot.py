"""Takes the pictures in docs/images from the page as it is now."""

from pathlib import Path

from .chromium import browser, emulate, serving, settle

IMAGES = Path(__file__).parent.parent / "docs" / "images"
# File name -> the page's query, and the element to take.
PICTURES = {
    "page": ("rho_max=1&rho=0.5", ".page"),
    "convergence": ("tab=convergence&rho_max=4&rho=3", ".pairs"),
}


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with serving() as (address, _), browser() as driver:
        emulate(driver)
        for name, (query, selector) in PICTURES.items():
            driver.get(f"{address}/?{query}")
            settle(driver)
            driver.find_element("css selector", selector).screenshot(str(IMAGES / f"{name}.png"))


if __name__ == "__main__":
    main()
