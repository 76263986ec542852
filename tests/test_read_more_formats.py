"""QTX, NumPy, old Excel, DCamProf, LSPDD, camspec, CL-500A, pbrt, JCAMP-DX, and more of MATLAB."""

import io
import json
import pickle
import struct
import sys
import zlib

import numpy as np
import pytest
import scipy.io
import xlwt

import metamerism as mm

NM = np.arange(400.0, 721, 10)
RGB = np.exp(-(((NM - [[600], [540], [460]]) / 40) ** 2)).round(4) + 0.125
TABLE = np.column_stack([NM, *RGB])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "spectra.dat"


def written(path, text):
    path.write_text(text)
    return path


def listed(values, separator=","):
    return separator.join(f"{value:.10g}" for value in values)


def check(spectra, curves=RGB, names=None, nm=NM):
    assert spectra.wavelengths.tolist() == nm.tolist()
    np.testing.assert_allclose(spectra.values.T, curves, rtol=1e-9)
    assert names is None or spectra.names == names


QTX = f"""[STANDARD_DATA 0]
STD_NAME=Navy, dark
STD_REFLPOINTS=33,
STD_REFLINTERVAL=10,
STD_REFLLOW=400,
STD_R={listed(RGB[0][:20])},
{listed(RGB[0][20:])},
[BATCH_DATA 0]
STD_NAME=Navy, dark
BAT_NAME=Lot 1
BAT_R= {listed(RGB[1], ", ")}
"""


def test_qtx_is_in_percent_however_dark(path):
    check(mm.read_reflectances(written(path, QTX)), RGB[:2] / 100, ("Navy, dark", "Lot 1"))
    with pytest.warns(UserWarning, match="'Lot 2' has no spectrum"):
        assert len(mm.read_spectra(written(path, QTX + "[BATCH_DATA 1]\nBAT_NAME=Lot 2\n"))) == 2


CAMERA = f"""// A camera {{of ours}}
{{ "camera_name": "http://a /* b */", /* in nm */ "ssf_bands": [400, 720, 10], // [1, 2]
  "blue_ssf": [{listed(RGB[2])}],
  "red_ssf": [{listed(RGB[0])}], "green_ssf": [{listed(RGB[1])}] }}"""


def test_dcamprof(path):
    for text in (CAMERA, CAMERA.replace("400, 720, 10", listed(NM))):
        check(mm.read_spectra(written(path, text)), RGB, ("red", "green", "blue"))
    one = {"name": "tile", "bands": [400, 720, 10], "scale": 100, "spectrum": RGB[0].tolist()}
    check(mm.read_reflectances(written(path, json.dumps(one))), RGB[:1] / 100, ("tile",))


def test_lspdd(path):
    records = [
        {
            "id": i + 7,
            "spectraldata": "wavelength,relativeIntensity\r\n" + "\r\n".join(map(listed, rows)),
        }
        for i, rows in enumerate([TABLE[:, [0, 1]], TABLE[:, [0, 2]]])
    ]
    check(mm.read_spectra(written(path, json.dumps(records[0]))), RGB[:1])
    check(mm.read_spectra(written(path, json.dumps(records))), RGB[:2], ("7", "8"))
    with pytest.warns(UserWarning, match="the power of a light"):
        mm.read_reflectances(path)


def cameras(curves=RGB):
    rows = "".join(listed(row, "\t") + "\n" for row in curves)
    return f"Maker 10D\n{rows}Maker 20 D\n{rows}"


def test_camspec(path):
    names = tuple(f"Maker {model} {channel}" for model in ("10D", "20 D") for channel in "RGB")
    check(mm.read_spectra(written(path, cameras()), NM), [*RGB, *RGB], names)
    with pytest.warns(UserWarning, match="400 to 720 nm.*wavelengths="):
        check(mm.read_spectra(path, select=[3, 4, 5]))
    stated = written(path, "400nm-700nm, step 10nm\n\n" + cameras(RGB[:, :31]))
    check(mm.read_spectra(stated, select=slice(3)), RGB[:, :31], nm=NM[:31])


@pytest.mark.parametrize("lux", [range(400, 800, 40), [410.2, 620.5, 380.9]])
def test_a_cl_500a_log(path, lux):
    nm = np.arange(360.0, 781)
    curves = np.outer(lux, np.sin(nm / 300)).round(2) / 1000
    text = "Date, Time, Illuminance, Tcp," + ",".join(f"Spectrum[{i}]" for i in range(421)) + "\n"
    for level, curve in zip(lux, curves, strict=True):
        text += f"2020/1/2,10:00:00,{level},4000,{listed(curve)}\n"
    for given in (None, nm):
        check(mm.read_spectra(written(path, text), given), curves, nm=nm)
    other_meter = written(path, text.replace("Spectrum[", "Band["))
    check(mm.read_spectra(other_meter, nm), curves, nm=nm)
    with pytest.raises(ValueError, match="wavelengths"):
        mm.read_spectra(other_meter)


@pytest.mark.parametrize("per_line", [1, 5, 6, 66])
def test_pbrt(path, per_line):
    stream = TABLE[:, :2].ravel()
    lines = [listed(stream[i : i + per_line], " ") for i in range(0, len(stream), per_line)]
    check(mm.read_spectra(written(path, "\n".join(lines) + "\n")), RGB[:1])
    check(mm.read_spectra(written(path, "# a lamp\n" + " # nm\n".join(lines))), RGB[:1])


def test_spectra_side_by_side_are_not_pbrt(path):
    rows = np.column_stack([NM, RGB[0], NM + 1, RGB[1]])
    written(path, "".join(listed(row, " ") + "\n" for row in rows))
    check(mm.read_spectra(path, select=1), RGB[1:2], nm=NM + 1)


def test_linked_jcamp_blocks(path):
    text = "##TITLE= export\n##BLOCKS= 3\n"
    for title, curve in zip(
        ("tile", "DARK SPECTRUM", "REFERENCE SPECTRUM"), RGB * [[1], [900], [9000]], strict=True
    ):
        points = "".join(f"{nm:g}, {value:.10g}\n" for nm, value in zip(NM, curve, strict=True))
        text += f"##TITLE= {title}\n##YUNITS= Transmission (%)\n##NPOINTS= 33\n{points}##END=\n"
    check(mm.read_reflectances(written(path, text), select=0), RGB[:1] / 100, ("tile",))
    with pytest.warns(UserWarning, match="'DARK SPECTRUM', 'REFERENCE SPECTRUM'"):
        assert len(mm.read_reflectances(path)) == 1
    with pytest.raises(ValueError, match="line 42, 'x"):
        mm.read_spectra(
            written(
                path,
                text.replace(
                    "##TITLE= DARK SPECTRUM\n##YUNITS= Transmission (%)\n##NPOINTS= 33\n400, ",
                    "##TITLE= DARK\n400, 1\n405, x",
                ),
            )
        )


def cxf(spectrum):
    return f"""<CxF><Object Name="a"><ColorValues>{spectrum}</ColorValues></Object>
    <ColorSpecification Id="s"><WavelengthRange StartWL="400" Increment="10"/></ColorSpecification>
    </CxF>"""


def test_cxf_has_a_fixed_scale(pair, path):
    even = '<ReflectanceSpectrum ColorSpecification="s">{}</ReflectanceSpectrum>'
    check(
        mm.read_reflectances(written(path, cxf(even.format(listed(2.5 * RGB[0], " "))))),
        2.5 * RGB[:1],
    )
    assert pair.first.colour(path) == pytest.approx(2.5 * pair.first.colour(mm.Spectra(NM, RGB[0])))
    with pytest.warns(UserWarning, match="too high for the 0 to 1 of CxF3"):
        check(
            mm.read_reflectances(written(path, cxf(even.format(listed(50 * RGB[0], " "))))),
            RGB[:1] / 2,
        )
    points = "".join(f'<SpectralPoint WL="{nm}">{v}</SpectralPoint>' for nm, v in TABLE[::-1, :2])
    check(
        mm.read_reflectances(written(path, cxf(f"<CustomSpectrum>{points}</CustomSpectrum>"))),
        RGB[:1],
    )


def test_tm27_may_declare_absorptance(path):
    points = "".join(
        f'<SpectralData wavelength="{nm}">{v}</SpectralData>' for nm, v in TABLE[:, :2]
    )
    written(
        path, f"<IESTM2714><SpectralQuantity>absorptance</SpectralQuantity>{points}</IESTM2714>"
    )
    with pytest.raises(ValueError, match="absorptance, not reflectance"):
        mm.read_reflectances(path)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (QTX[:-20], "'Lot 1' declares 33 values but holds 30"),
        (QTX.replace("STD_REFLLOW=400,", ""), "REFLLOW.*'missing'"),
        (CAMERA.replace("720", "730"), "red_ssf has 33 values for 34 ssf_bands"),
        (CAMERA.replace("720, 10", "720, 0"), "33 values for inf"),
        (CAMERA.replace("red_ssf", "r"), "no list of numbers under 'red_ssf'"),
        ('{"spectraldata": null}', "record 1 has no table"),
        (cameras(RGB[:, :31]), "6 by 31 numbers come with no wavelengths"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(path, text, reason):
    with pytest.raises(ValueError, match=reason):
        mm.read_spectra(written(path, text))


def saved(path, save, *arrays, **named):
    with path.open("wb") as file:
        save(file, *arrays, **named)
    return path


def test_numpy(path):
    for array in (TABLE, TABLE.T, TABLE.astype(">f8"), np.asfortranarray(TABLE[::-1])):
        check(mm.read_spectra(saved(path, np.save, array)))
    check(mm.read_spectra(saved(path, np.save, RGB), NM))
    check(mm.read_spectra(saved(path, np.save, RGB[0]), NM), RGB[:1])
    records = np.rec.fromarrays(TABLE.T, names="wavelength,r,g,b")
    check(mm.read_spectra(saved(path, np.save, records)), RGB, ("r", "g", "b"))
    for save in (np.savez, np.savez_compressed):
        check(mm.read_spectra(saved(path, save, wl=NM, ssf=RGB, about="a camera")))
        path.write_bytes(path.read_bytes()[:-30])
        with pytest.raises(ValueError, match="cut-short NumPy"):
            mm.read_spectra(path)


@pytest.mark.parametrize(
    ("array", "reason"),
    [
        (np.where(TABLE[5, 1] == TABLE, np.inf, TABLE), "infinite"),
        (TABLE + 1j, "no array of real numbers"),
        (np.ones((4, 5, 33)), "3 dimensions"),
        (RGB, "wavelengths="),
    ],
)
def test_arrays_that_are_refused(path, array, reason):
    with pytest.raises(ValueError, match=reason):
        mm.read_spectra(saved(path, np.save, array))


def test_a_false_shape_claims_no_memory(path):
    data = saved(path, np.save, TABLE).read_bytes()
    path.write_bytes(data.replace(b"(33, 4), }" + b" " * 10, b"(330000000000, 4), }"))
    with pytest.raises(ValueError, match="declares the shape"):
        mm.read_spectra(path)


def test_nothing_is_unpickled(path, monkeypatch):
    opened = []
    monkeypatch.setattr(pickle, "load", lambda *arguments, **_: opened.append(arguments))
    with pytest.raises(ValueError, match="pickled"):
        mm.read_spectra(saved(path, np.save, TABLE.astype(object)))
    with pytest.warns(UserWarning, match="'notes' holds pickled"):
        check(mm.read_spectra(saved(path, np.savez, table=TABLE, notes={"by": "us"})))
    assert opened == []


def old_workbook(path, rows, number_format="General"):
    book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str=number_format)
    book.add_sheet("notes").write(0, 0, "Tiles")
    sheet = book.add_sheet("data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(i).set_cell_error(j, cell)
            else:
                sheet.write(i, j, cell, style if j else xlwt.Style.default_style)
    book.save(path)
    return path


def test_xls(path, monkeypatch):
    rows = [["nm", "a (%)", "b (%)", "c (%)"], *TABLE.tolist()]
    check(mm.read_reflectances(old_workbook(path, rows)), RGB / 100, ("a (%)", "b (%)", "c (%)"))
    check(mm.read_reflectances(old_workbook(path, rows, "0.0%")))
    rows[3][2] = "#DIV/0!"
    with pytest.raises(ValueError, match="sheet 'data', on line 4, '#DIV/0!' is not a number"):
        mm.read_spectra(old_workbook(path, rows))
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ValueError, match="cut-short"):
        mm.read_spectra(path)
    monkeypatch.setitem(sys.modules, "xlrd", None)
    with pytest.raises(ImportError, match=r"metamerism\[xls\]"):
        mm.read_spectra(path)


S = [400, 10, 33]
LAMPS = np.array([(NM, curve, "a lamp") for curve in RGB], [("wl", "O"), ("p", "O"), ("s", "O")])


@pytest.mark.parametrize(
    "variables",
    [
        {"cal": {"T_camera": RGB, "S_camera": S, "M": np.eye(3), "table": np.ones((55, 4))}},
        {"a": {"b": {"wave": NM, "data": RGB.T, "name": "camera"}}},
        {"A": RGB.T, "S": S, "wls": NM},
        {"lamps": LAMPS},
        {"wl": NM, "cells": np.array([*RGB, "a note"], object)},
        {"wl": NM, "ssf": RGB, "photo": np.ones((4, 5, 3)), "names": np.array(["R", "G"], object)},
    ],
)
def test_matlab_structs_and_cells(path, variables):
    scipy.io.savemat(path, variables)
    check(mm.read_spectra(path))


def test_each_struct_has_its_own_wavelengths(path):
    scipy.io.savemat(path, {"a": {"wl": NM, "p": RGB[0]}, "b": {"wl": NM + 5, "p": RGB[1]}})
    check(mm.read_spectra(path, select="b.p"), RGB[1:2], nm=NM + 5)
    scipy.io.savemat(path, {"a_wl": NM, "b_wl": NM + 5, "p": RGB[0]})
    with pytest.raises(ValueError, match="could be a_wl or b_wl"):
        mm.read_spectra(path)


def test_other_variables_are_not_lost_in_silence(path):
    scipy.io.savemat(
        path, {"wl": NM, "tile": RGB[0], "tile_std": RGB[0] / 50, "old": TABLE[::2, :2]}
    )
    with pytest.warns(UserWarning, match="left out.*'tile_std'.*'old'"):
        check(mm.read_spectra(path), RGB[:1])
    check(mm.read_spectra(path, select="old"), RGB[:1, ::2], nm=NM[::2])


@pytest.mark.parametrize("order", [(2, 1, 0), (1, 2, 0), (0, 1, 2), (0, 2, 1)])
def test_a_stack_of_observers(path, order):
    scipy.io.savemat(path, {"cmf": np.stack([RGB, RGB / 2]).transpose(order)})
    spectra = mm.read_spectra(path, NM)
    check(spectra, [*RGB, *RGB / 2])
    assert spectra.names[2:4] == ("cmf 1.3", "cmf 2.1")


def matlab_object(name, kind, compressed):
    """A variable of a class such as string or table, whose content lies elsewhere in the file."""

    def element(code, data):
        return struct.pack("<2I", code, len(data)) + data + bytes(-len(data) % 8)

    reference = io.BytesIO()
    scipy.io.savemat(reference, {"x": np.ones((6, 1), np.uint32)})
    words = b"".join(element(1, word.encode()) for word in (name, "MCOS", kind))
    whole = element(14, element(6, struct.pack("<2I", 17, 0)) + words + reference.getvalue()[128:])
    packed = zlib.compress(whole)
    return struct.pack("<2I", 15, len(packed)) + packed if compressed else whole


@pytest.mark.parametrize("compressed", [False, True])
def test_matlab_strings_and_tables(path, compressed):
    scipy.io.savemat(path, {"table": TABLE})
    strings = b"".join(matlab_object(name, "string", compressed) for name in ("who", "when"))
    path.write_bytes(path.read_bytes() + strings)
    check(mm.read_spectra(path))
    path.write_bytes(path.read_bytes() + matlab_object("results", "table", compressed))
    with pytest.warns(UserWarning, match="'results' is a MATLAB table"):
        check(mm.read_spectra(path))
