"""Spectral images and pictures, written here by the libraries of their formats."""

import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from PIL import Image

import metamerism as mm
from metamerism._io.formats import hdf5
from metamerism._io.images import named, raster
from optional import OpenEXR, h5py, needs_tifffile, tifffile
from test_images import COLOURS, NM, PIXELS, SYSTEM, save_envi

COUNTS = np.round(PIXELS * 10_000).astype(np.uint16)
PLANES = np.moveaxis(COUNTS, 2, 0)


def pixels_of(cube):
    return cube.values.T.reshape(*cube.shape, -1)


def save_hdf5(path, matlab=False, options=None, **arrays):
    with h5py.File(path, "w", userblock_size=512 * matlab) as file:
        for name, array in arrays.items():
            data = np.atleast_2d(array).T if matlab else array
            made = file.create_dataset(name, data=data, **options or {})
            if matlab:
                made.attrs["MATLAB_class"] = np.bytes_("double")
    if matlab:
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_npz(path, save=np.savez, **arrays):
    with path.open("wb") as file:
        save(file, **arrays)


def save_exr(path, channels):
    planes = {name: np.ascontiguousarray(one, np.float32) for name, one in channels.items()}
    OpenEXR.File({"type": OpenEXR.scanlineimage}, planes).write(str(path))


def save_deep_png(path, pixels):
    """Pillow cannot write 16-bit colour."""
    height, width, count = pixels.shape
    rows = b"".join(b"\0" + row.astype(">u2").tobytes() for row in pixels)
    head = struct.pack(">2I5B", width, height, 16, {3: 2, 4: 6}[count], 0, 0, 0)
    chunks = [b"IHDR" + head, b"IDAT" + zlib.compress(rows), b"IEND"]
    framed = (
        struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks
    )
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def save_folder(path, name="toy_{i}.png"):
    path.mkdir()
    Image.new("RGB", (5, 4)).save(path / "toy_RGB.png")
    for i, (nm, plane) in enumerate(zip(NM, PLANES, strict=True), 1):
        Image.fromarray(plane).save(path / name.format(i=i, nm=nm))


def save_pages(path):
    with tifffile.TiffWriter(path) as file:
        for plane in PLANES:
            file.write(plane)


NAMED = {
    "MATLAB 7": lambda path, **arrays: scipy.io.savemat(
        path, arrays, appendmat=False, do_compression=True
    ),
    "MATLAB struct": lambda path, **arrays: scipy.io.savemat(path, {"s": arrays}, appendmat=False),
    "MATLAB 7.3": lambda path, **arrays: save_hdf5(path, True, **arrays),
    "HDF5": save_hdf5,
    "packed HDF5": lambda path, **arrays: save_hdf5(path, False, {"compression": "gzip"}, **arrays),
    "npz": save_npz,
    "packed npz": lambda path, **arrays: save_npz(path, np.savez_compressed, **arrays),
}


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("save", NAMED.values(), ids=NAMED)
def test_named_arrays(tmp_path, monkeypatch, save, axis, large):
    for module in (named, raster) if large else ():
        monkeypatch.setattr(module, "MAX_BYTES", 1000)
    if large:
        monkeypatch.setattr(hdf5, "MAX_BYTES", 1000)
    path, cube = tmp_path / "scene", np.moveaxis(PIXELS, 2, axis)
    save(path, cube=np.asfortranarray(cube), bands=NM, rgb=COLOURS, mask=np.ones((4, 5)))
    assert np.array_equal(pixels_of(mm.read_reflectances(path)), PIXELS)
    path = tmp_path / "bare"
    save(path, ref=cube)
    assert np.array_equal(pixels_of(mm.read_reflectances(path, NM)), PIXELS)
    with pytest.raises(ValueError, match="holds no wavelengths"):
        mm.read_reflectances(path)


@pytest.mark.parametrize("save", NAMED.values(), ids=NAMED)
def test_choices_among_named_arrays(tmp_path, save):
    path = tmp_path / "scene"
    save(path, wl=NM, dull=PIXELS / 2, rad=PIXELS)
    with pytest.raises(ValueError, match=r"cubes .*dull and .*rad; choose"):
        mm.read_reflectances(path)
    assert np.array_equal(pixels_of(mm.read_reflectances(path, select=0)), PIXELS / 2)
    with pytest.warns(UserWarning, match="declared as radiance"):
        mm.read_reflectances(path, select=1)
    save(path, wl=NM, tiles=PIXELS[0], photo=np.ones((9, 9, 4)))
    assert np.array_equal(mm.read_reflectances(path).values, PIXELS[0].T)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(ValueError, match=r"cut.short"):
        mm.read_reflectances(path)


def test_an_axis_that_is_not_singled_out(tmp_path):
    path = tmp_path / "a.npy"
    np.save(path, np.full((31, 4, 31), 0.5))
    with pytest.warns(UserWarning, match="the last axis is taken"):
        mm.read_reflectances(path, NM)
    np.save(path, np.full((31, 31, 4), 0.5))
    with pytest.raises(ValueError, match="which way 31 wavelengths run"):
        mm.read_reflectances(path, NM)
    tall = np.random.default_rng(0).random((31, 8, 31))
    tifffile.imwrite(tmp_path / "a.tif", tall)
    with pytest.warns(UserWarning, match="the last axis is taken"):
        assert np.array_equal(pixels_of(mm.read_reflectances(tmp_path / "a.tif", NM)), tall)


def test_a_vector_that_is_not_named_as_wavelengths(tmp_path):
    np.savez(tmp_path / "a.npz", cube=np.full((6, 40, 31), 0.5), x=np.arange(400, 440))
    assert mm.read_reflectances(tmp_path / "a.npz", NM).shape == (6, 40)
    with pytest.warns(UserWarning, match="x is taken for its wavelengths"):
        mm.read_reflectances(tmp_path / "a.npz")


def test_the_names_in_a_folder(tmp_path):
    save_folder(tmp_path / "a", "toy_{nm:.0f}nm.png")
    (tmp_path / "a/toy_550nm.png").rename(tmp_path / "a/toy_550nm (1).png")
    with pytest.warns(UserWarning, match=r"missing after toy_540nm|left out.*toy_550nm") as doubts:
        mm.read_reflectances(tmp_path / "a", scale=10_000)
    assert len(doubts) == 2
    (tmp_path / "b").mkdir()
    for exposure, nm in ((100, 400), (90, 550), (70, 700)):
        Image.new("L", (2, 2), 9).save(tmp_path / f"b/{exposure}ms_{nm}.png")
    with pytest.raises(ValueError, match="do not show the order"):
        mm.read_reflectances(tmp_path / "b", [400, 550, 700], scale=255)


@pytest.mark.parametrize(
    "save",
    [
        lambda path: tifffile.imwrite(path, PLANES, byteorder=">"),
        lambda path: tifffile.imwrite(path, PLANES, compression="lzw"),
        lambda path: tifffile.imwrite(
            path, COUNTS, photometric="minisblack", planarconfig="contig"
        ),
        lambda path: tifffile.imwrite(path, PLANES, planarconfig="separate", bigtiff=True),
        lambda path: tifffile.imwrite(path, COUNTS, photometric="minisblack"),
        save_pages,
        save_folder,
        pytest.param(lambda path: save_folder(path, "{i}.tif"), marks=needs_tifffile),
    ],
)
def test_tiff_and_folders(tmp_path, save):
    save(tmp_path / "scene")
    cube = mm.read_reflectances(tmp_path / "scene", NM, scale=10_000)
    assert pixels_of(cube) == pytest.approx(COUNTS / 10_000)
    with pytest.raises(ValueError, match="give the value of white"):
        mm.read_reflectances(tmp_path / "scene", NM)


def test_what_a_folder_holds(run):
    save_folder(Path("toys"), "toy_{nm:.0f}nm.png")
    assert "400 to 700 nm" in run("spectra toys --scale 10000")
    run("forecast D65 A toys --scale 10000 -o t.npz")
    with np.load("t.npz") as saved:
        assert saved["colour"] == pytest.approx(COLOURS, rel=1e-3)
    assert "is also an input" in run(
        "forecast D65 A toys --scale 10000 --plot toys/toy_400nm.png", 2
    )
    Image.new("L", (5, 4)).save("toys/toy_500nm.png")
    assert "toy_500nm.png has another size or depth" in run("spectra toys", 2)


@pytest.mark.parametrize("name", ["w{:.0f}nm", "T.{:.0f},000000nm"])
def test_spectral_exr(tmp_path, name):
    channels = {name.format(nm): PIXELS[..., i] for i, nm in enumerate(NM)}
    save_exr(tmp_path / "a.exr", channels | {"S0.550nm": COLOURS[..., 1], "R": COLOURS[..., 0]})
    assert SYSTEM.colour(tmp_path / "a.exr") == pytest.approx(COLOURS, rel=1e-6)
    save_exr(tmp_path / "a.exr", {f"S0.{nm:.0f}nm": PIXELS[..., i] for i, nm in enumerate(NM)})
    with pytest.warns(UserWarning, match="declared as radiance"):
        mm.read_reflectances(tmp_path / "a.exr")


def test_files_that_unpack_too_far(tmp_path):
    shape = (4096, 4096, 31)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("cube", shape, "f8", compression="gzip")
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive, archive.open("c.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
    save_exr(tmp_path / "a.exr", {f"w{nm:.0f}nm": PIXELS[..., 0] for nm in NM})
    window, wide = struct.pack("<4i", 0, 0, 4, 3), struct.pack("<4i", 0, 0, 2**22, 3)
    (tmp_path / "a.exr").write_bytes((tmp_path / "a.exr").read_bytes().replace(window, wide))
    for name, cause in (("a.h5", "1 GB"), ("a.npz", "declares the shape"), ("a.exr", "1 GB")):
        with pytest.raises(ValueError, match=cause):
            mm.read_reflectances(tmp_path / name, NM)


def test_hdf5_packed_as_netcdf_does(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["cube"] = COUNTS.astype(np.int16) - 5000
        file["cube"].attrs.update(scale_factor=1e-4, add_offset=0.5, wavelengths=NM)
    assert pixels_of(mm.read_reflectances(tmp_path / "a.h5")) == pytest.approx(COUNTS / 10_000)


def test_hdf5_that_points_to_other_files(tmp_path):
    PIXELS.tofile(tmp_path / "other")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("cube", PIXELS.shape, "f8", external=tmp_path / "other")
    with pytest.raises(ValueError, match="no numeric vectors"):
        mm.read_reflectances(tmp_path / "a.h5", NM)


def without(path, key):
    lines = path.read_text().splitlines()
    path.write_text("\n".join(line for line in lines if not line.startswith(key)) + "\n")
    return path


def added(path, line):
    path.write_text(path.read_text() + line + "\n")


@pytest.mark.parametrize(
    "change",
    [
        lambda a: without(a, "byte order"),
        lambda a: added(without(a, "wavelength"), f"Wavelengths = {NM}"),
        lambda a: added(without(a, "wavelength"), f"wavelength = {NM.tolist()}"),
        lambda a: added(
            without(a, "wavelength"),
            "band names = {" + ", ".join(f"Band 1 ({nm / 1000} µm)" for nm in NM) + "}",
        ),
        lambda a: a.with_suffix(".img").rename(a.with_suffix(".cue")),
        lambda a: added(a, "description = {reflectance, from radiance}"),
    ],
)
def test_envi_as_others_write_it(tmp_path, change):
    change(save_envi(tmp_path / "a.hdr"))
    for path in tmp_path.iterdir():
        assert SYSTEM.colour(path) == pytest.approx(COLOURS)


def test_only_the_bands_that_are_used_count(tmp_path):
    stored = np.concatenate([PIXELS, np.full((4, 5, 5), 0.5)], axis=2)
    stored[..., -1], stored[2, 2, -2] = -9999, -9999
    nm = [*NM, 790, 950, 950, 1000, 1400]
    path = save_envi(tmp_path / "a.hdr", stored, wavelength=nm, data_ignore_value=-9999)
    short = mm.ColourSystem("D65", wavelengths=NM)
    assert short.colour(path) == pytest.approx(short.colour(PIXELS))
    assert np.isfinite(SYSTEM.colour(path)).all()


@pytest.mark.parametrize(
    "fields",
    [
        {"data_gain_values": [1e-4] * 31, "reflectance_scale_factor": 10_000},
        {"data_reflectance_gain_values": [1e-4] * 31, "reflectance_scale_factor": 100},
        {"data_reflectance_gain_values": [1e-4] * 31, "data_gain_values": [3] * 31},
        {"data_gain_values": [1e-4] * 31, "reflectance_scale_factor": 1},
    ],
)
def test_gains_and_a_scale_are_not_both_applied(tmp_path, fields):
    cube = mm.read_reflectances(save_envi(tmp_path / "a.hdr", COUNTS, **fields))
    assert pixels_of(cube) == pytest.approx(COUNTS / 10_000)


@pytest.mark.parametrize(
    ("values", "fields", "doubt"),
    [
        (PIXELS, {"data_units": "W/m2/sr/nm"}, "declared as radiance"),
        (PIXELS, {"bbl": [int(not 480 <= nm <= 610) for nm in NM]}, "480 to 610 nm"),
        (np.where(NM == 550, -1, PIXELS), {"data_ignore_value": -1}, r"visible \(550 nm"),
        (np.where(NM == 550, np.nan, PIXELS), {}, r"visible \(550 nm"),
        (100 * PIXELS, {"reflectance_scale_factor": 10_000}, "all but black"),
        (PIXELS, {"data_gain_values": [1e-4] * 31}, "all but black"),
        (COUNTS, {"data_gain_values": [3] * 31, "reflectance_scale_factor": 1e4}, "another unit"),
    ],
)
def test_doubtful_cubes(tmp_path, values, fields, doubt):
    with pytest.warns(UserWarning, match=doubt):
        cube = mm.read_reflectances(save_envi(tmp_path / "a.hdr", values, **fields))
    assert np.isfinite(cube.values).all()


@pytest.mark.parametrize("scale", [100, 10_000])
def test_a_stale_scale(tmp_path, scale):
    path = save_envi(tmp_path / "a.hdr", reflectance_scale_factor=scale)
    with pytest.raises(ValueError, match="all but black"):
        mm.read_reflectances(path)
    assert np.array_equal(pixels_of(mm.read_reflectances(path, scale="fraction")), PIXELS)


def test_an_envi_library(tmp_path):
    COUNTS[0, :2].astype("<u2").tofile(tmp_path / "a.sli")
    (tmp_path / "a.hdr").write_text(
        "ENVI\nsamples = 31\nlines = 2\nbands = 1\ndata type = 12\ninterleave = BSQ\n"
        "file type = ENVI Spectral Library\nreflectance scale factor = 10000\n"
        f"spectra names = {{Grün 18%, Slate}}\nwavelength = {NM}\n",
        "utf-8",
    )
    for name in ("a.hdr", "a.sli"):
        found = mm.read_reflectances(tmp_path / name)
        assert found.names == ("Grün 18%", "Slate")
        assert found.values == pytest.approx(COUNTS[0, :2].T / 10_000)


def colours_read(run, words):
    out = run(f"forecast D65 A {words} -o t.npz")
    with np.load("t.npz") as saved:
        return saved["colour"], out


def test_linear_pictures(run):
    counts = np.round(COLOURS * 500).astype(np.uint16)
    save_deep_png("a.png", counts)
    tifffile.imwrite("a.tif", np.moveaxis(counts, 2, 0), photometric="rgb", planarconfig="separate")
    save_exr("a.exr", dict(zip("RGB", np.moveaxis(counts, 2, 0), strict=True)))
    layers = ("beauty.R", "beauty.G", "beauty.B")
    save_exr("b.exr", dict(zip(layers, np.moveaxis(counts, 2, 0), strict=True)) | {"Z": PLANES[0]})
    for name in ("a.png", "a.tif", "a.exr", "b.exr"):
        assert colours_read(run, f"{name} --scale 50000")[0] == pytest.approx(counts / 500)
    assert "value of white as --scale" in run("measure D65 A a.png", 2)
    alpha = np.full((4, 5, 1), 65535)
    alpha[1, 2] = 0
    save_deep_png("a.png", np.concatenate([counts, alpha], axis=2))
    expected = np.where(alpha, counts / 500, np.nan)
    assert colours_read(run, "a.png --scale 50000")[0] == pytest.approx(expected, nan_ok=True)


def test_eight_bits_are_srgb(run):
    Image.fromarray(np.array([[[119, 119, 119], [200, 100, 50]]], np.uint8)).save("a.png")
    colours, _ = colours_read(run, "a.png")
    assert colours[0, 0] == pytest.approx(0.18447 * SYSTEM.white, rel=1e-4)
    assert colours[0, 1] == pytest.approx([28.95, 21.62, 5.67], abs=0.02)
    assert "not XYZ" in run("forecast D65 A a.png --observer lms-2@32", 2)
    Image.new("L", (2, 2)).save("a.png")
    assert "has 3 channels, but the picture has 1" in run("forecast D65 A a.png", 2)
