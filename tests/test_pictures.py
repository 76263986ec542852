"""Pictures with matplotlib, and the page in a real browser."""

import io
import pickle
import shutil

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.path import Path

import metamerism as mm

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def pixels(ax):
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())[..., :3].astype(int)


@pytest.mark.parametrize("space", ["ab", "xy", "uv"])
def test_an_outline_holds_the_body_and_no_more(space):
    pair = mm.Mismatch("D65", "FL11")
    body = pair.body(reflectance=0.2, method=mm.Adaptive(0.1))
    weights = np.random.default_rng(0).dirichlet([0.5] * 3, (40, len(body.faces)))
    xyz = np.einsum("kfv,fvc->kfc", weights, body.vertices[body.faces]).reshape(-1, 3)
    points = {
        "ab": pair.second.lab(xyz)[:, 1:],
        "xy": xyz[:, :2] / xyz.sum(axis=1, keepdims=True),
        "uv": xyz[:, :2] * [4, 9] / (xyz @ [1, 15, 3])[:, None],
    }[space]
    ax = mm.plot(body, space)
    outline, middle = ax.patches[0].get_xy(), points.mean(axis=0)
    assert Path(middle + 1.01 * (outline - middle)).contains_points(points).all()
    assert np.ptp(outline, axis=0) == pytest.approx(np.ptp(points, axis=0), rel=0.01)
    assert ax.get_aspect() == 1


@pytest.mark.parametrize("space", ["xyz", "lab", "ab", "xy", "uv"])
def test_bodies_of_every_dimension(coarse, space):
    bodies = [
        coarse.body(reflectance=0.3),
        coarse.body(reflectance=1),
        coarse.second.solid(luminance=40),
        coarse.body(reflectance=0.5, method=mm.HalfSpace(500)),
    ]
    ax = mm.plot(bodies, space)
    assert len(ax.get_legend().texts) == len(bodies)
    for body in bodies:
        alone = mm.plot(body, space)
        drawn = pixels(alone).copy()
        for artist in [*alone.collections, *alone.patches, *alone.lines]:
            artist.set_visible(False)
        changed = (pixels(alone) != drawn).any(axis=-1).sum()
        assert changed > (2000 if body.dimension > 1 else 10)
    assert len(mm.view(bodies, space).data) >= len(bodies)


def test_many_bodies_differ_in_colour_and_the_legend_hides_none(coarse):
    body = coarse.body(reflectance=0.5)
    ax = mm.plot({f"_lamp ${i}$": body for i in range(24)}, "ab")
    pixels(ax)
    legend = ax.get_legend()
    assert len({handle.get_color() for handle in legend.legend_handles}) == 24
    assert not legend.get_window_extent().overlaps(ax.get_window_extent())
    assert legend.get_window_extent().x1 <= ax.figure.bbox.x1


@pytest.mark.parametrize("space", ["xyz", "lab"])
def test_the_side_that_faces_the_viewer_is_the_one_drawn(coarse, space):
    ax = coarse.second.solid("exact").plot(space=space, color="red")
    surface = ax.collections[0]
    for turn in (ax.invert_xaxis, lambda: ax.view_init(-20, 100), ax.invert_xaxis):
        turn()
        culled, windings = pixels(ax), surface.windings
        surface.windings = 0 * windings
        assert (np.abs(pixels(ax) - culled).max(axis=2) > 10).mean() < 0.002
        surface.windings = windings
    pickle.loads(pickle.dumps(ax.figure)).savefig(io.BytesIO())


def test_titles(pair):
    assert pair.body(colour=[20, 20, 20]).plot(space="ab").get_title() == "D65 → A (cie1931)"
    arrays = mm.Mismatch(pair.first.matrix, pair.second.matrix[:, :2])
    assert arrays.body(colour=[20, 20, 20]).plot().get_title() == "array → array"


def test_smooth_spectra_are_curves(coarse, pair):
    smooth = mm.Mismatch(coarse.first, "A", max_slope=0.005).body(reflectance=0.5)
    ax = smooth.plot_reflectances([0, 1])
    assert [line.get_drawstyle() for line in ax.lines] == ["default"] * 2
    assert [text.get_text() for text in ax.get_legend().texts] == ["vertex 0", "vertex 1"]
    assert pair.body(reflectance=0.5).plot_reflectances(0).lines[0].get_drawstyle() == "steps-mid"


@pytest.mark.parametrize("lab", [[76, 0, 0], [45, 70, 55]])
def test_a_forecast_is_drawn_inside_its_body(coarse, lab):
    body, real = coarse.body(lab=lab), coarse.forecast(lab=lab)
    ax = mm.plot([body, real], "ab")
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "any surface",
        "95% of real surfaces",
    ]
    outer, inner = (patch.get_xy() for patch in ax.patches)
    assert Path(outer).contains_points(0.98 * inner + 0.02 * inner.mean(axis=0)).all()
    points = np.random.default_rng(0).multivariate_normal(real.centre, 3 * real.covariance, 20_000)
    held = coarse.second.lab(points[real.contains(points)])[:, 1:]
    assert np.ptp(inner, axis=0) == pytest.approx(np.ptp(held, axis=0), rel=0.12)
    assert len(mm.view([body, real]).data) == 2
    with pytest.raises(ValueError, match="the forecast of one colour, not of 99"):
        mm.plot(coarse.forecast(reflectance="ces99"))


def test_a_small_figure_keeps_its_legend_inside(coarse):
    _, ax = plt.subplots(figsize=(4, 3), layout="constrained")
    mm.plot(dict.fromkeys(range(32), coarse.body(reflectance=0.5)), "xy", ax)
    pixels(ax)
    legend = ax.get_legend()
    assert legend.texts[-1].get_text() == f"and {33 - len(legend.texts)} more"
    assert all(ax.figure.bbox.contains(*corner) for corner in legend.get_window_extent().corners())


def test_every_way_to_save_a_page_keeps_its_panel(tmp_path, monkeypatch):
    body = mm.Mismatch("D65", "TL84", max_slope=0.02).body(reflectance=0.5, method=mm.Adaptive(0.5))
    page, opened, text = mm.view(body), [], io.StringIO()
    assert page.layout.title.subtitle.text.endswith(f"max_slope=0.02: ΔE {body.delta_e:.1f}")
    monkeypatch.setattr("webbrowser.open", opened.append)
    page.write_html(tmp_path / "a.html", auto_open=True, include_plotlyjs="directory")
    pickle.loads(pickle.dumps(page)).write_html(text, {"scrollZoom": False}, include_plotlyjs=False)
    for saved in (text.getvalue(), (tmp_path / "a.html").read_text("utf-8")):
        assert 'panel.id = "spectrum"' in saved
        assert '"displaylogo": false' in saved
    assert '"scrollZoom": false' in text.getvalue()
    assert opened == [(tmp_path / "a.html").as_uri()]
    assert (tmp_path / "plotly.min.js").exists()


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--enable-unsafe-swiftshader"]
        )


@pytest.mark.parametrize("space", ["ab", "lab"])
def test_the_page_in_a_browser(browser, coarse, tmp_path, space):
    name = "</script><b>$x$ %{y} & co"
    body = coarse.body(reflectance=0.5)
    mm.view({name: body, "dark": coarse.body(reflectance=0.1)}, space).write_html(
        tmp_path / "p.html"
    )
    page, trouble = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith("http") and trouble.append(request))
    page.goto((tmp_path / "p.html").as_uri())
    page.wait_for_selector("#spectrum .gtitle")
    assert page.locator(".legendtext").all_text_contents() == [name, "dark"]

    page.locator(".legendtoggle").nth(1).click()
    figure = "document.querySelector('.plotly-graph-div')"
    page.wait_for_function(f"{figure}.data[2].visible == 'legendonly'")

    page.evaluate(f"void {figure}.on('plotly_hover', e => window.seen = e.points[0].customdata)")
    box = page.locator(".plotly-graph-div").bounding_box()
    for down in np.linspace(0.45, 0.05, 60):
        page.mouse.move(box["width"] * 0.42, box["height"] * down)
        page.wait_for_timeout(120)
        if page.evaluate("document.getElementById('spectrum').data.length"):
            break
    page.wait_for_timeout(500)
    seen = page.evaluate("[1, 2, 3, 7].map(i => window.seen[i])")
    spectrum = np.array(page.evaluate("document.getElementById('spectrum').data[0].y"))
    assert coarse.first.colour(spectrum) == pytest.approx(0.5 * coarse.first.white, abs=0.01)
    assert coarse.second.colour(spectrum) == pytest.approx(seen[:3], abs=0.01)
    label = page.locator(".hovertext").text_content()
    assert name in label
    assert f"ΔE {seen[3]:.1f} from the sample" in label
    assert page.locator("#spectrum .gtitle").text_content() == name
    assert trouble == []
