"""What the studio says of an edited or corrected form."""

from playwright.sync_api import expect
from test_studio import address, blank, chromium, studio  # noqa: F401


def test_the_verdict_and_the_nearest_point_are_shown(studio):  # noqa: F811
    status = studio.page.get_by_role("status")
    studio.example("Sketch of an arch")
    studio.press("Correct the shape")
    expect(status).to_contain_text("Warning: Unstable")
    studio.settled()
    points = studio.read("live.figure.points")
    pole = max(range(len(points)), key=lambda point: abs(points[point][0]))
    studio.read(f"void live.pull({pole}, [{-points[pole][0]}, {points[pole][1] + 3}], true)")
    expect(status).to_contain_text("Stable in its plane")
    expect(status).to_contain_text("nearest reachable place")
