import os

from hypothesis import HealthCheck, settings

os.environ["SE_OFFLINE"] = "true"  # Selenium must use the chromedriver on PATH

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_setup_options():
    from scripts.chromium import options

    return options()
