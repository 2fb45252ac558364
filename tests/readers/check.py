"""VTK and NumPy read our files, and we read NumPy's, in a locale with a decimal comma.

Usage: check.py EXCHANGE, where EXCHANGE is the program built from exchange.cpp.
"""

import csv
import itertools
import os
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

ODD_NAME = "é & <b> \"x\" 'y'"
SHAPES = {"2": (5, 3), "3": (5, 3, 2)}
TYPES = ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"]


def write_arrays(folder, shape):
    (folder / "given").mkdir(parents=True)
    (folder / "copied").mkdir()
    random = np.random.default_rng(1)
    for n, (kind, end, order) in enumerate(itertools.product(TYPES, "<>", "CF")):
        dtype = np.dtype(end + kind)
        bits = random.bytes(np.prod(shape) * dtype.itemsize)
        array = np.frombuffer(bits, dtype).reshape(shape, order=order)
        with (folder / "given" / f"{n}.npy").open("wb") as file:
            np.lib.format.write_array(file, array, version=(1 + n % 3, 0))
    halves = np.arange(1 << 16, dtype="u2").view("f2")
    np.save(folder / "given" / "halves.npy", halves.reshape((-1,) + (4,) * (len(shape) - 1)))


def check_arrays(folder):
    for given in (folder / "given").iterdir():
        with np.errstate(invalid="ignore"):
            expected = np.load(given).astype(float)
        assert_array_equal(np.load(folder / "copied" / given.name), expected, strict=True)


def read_vti(path):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def points(image, name):
    return vtk_to_numpy(image.GetPointData().GetArray(name))


def check_fields(folder, shape):
    number = sum(10**axis * x for axis, x in enumerate(np.indices(shape)))
    density = 1 + 1e-3 * number
    assert_allclose(np.load(folder / f"{ODD_NAME}.npy"), density, rtol=1e-15)
    assert_allclose(np.load(folder / "slice.npy"), density[2], rtol=1e-15)
    for *site, value in np.loadtxt(folder / "density.csv", delimiter=",", skiprows=1):
        assert_allclose(value, density[tuple(map(int, site))], rtol=1e-15)
    (row,) = csv.DictReader((folder / "bins.csv").read_text().splitlines())
    assert row == {"position": "0.5", "ratio": "1.25", "error": "0.001", "wavevectors": "1200"}

    image = read_vti(folder / "start.vti")
    assert image.GetDimensions() == (*shape, 1)[:3]
    assert_allclose(points(image, "density")[7], 1.012, rtol=1e-15)
    assert_allclose(points(image, "density"), density.ravel("F"), rtol=1e-15)
    velocity = [(1e-4 * n, -0.01, 0) for n in number.ravel("F")]
    assert_allclose(points(image, "velocity"), velocity, atol=1e-16)
    assert image.GetPointData().GetArray("solid") is None
    assert image.GetPointData().GetScalars().GetName() == "density"
    assert image.GetPointData().GetVectors().GetName() == "velocity"

    image = read_vti(folder / "walled.vti")
    solid = np.indices(shape)[1].ravel("F") == 2
    assert_array_equal(points(image, "solid"), solid)
    assert_array_equal(points(image, "density") == 0, solid)
    assert_array_equal(points(image, "velocity")[solid, 0], 0.02)

    image = read_vti(folder / "box.vti")
    box = np.roll(density, -1, range(len(shape)))[(slice(2),) * len(shape)].ravel("F")
    assert (image.GetOrigin(), image.GetSpacing()) == ((1.5, 2, 0), (0.5, 0.5, 0.5))
    assert_allclose(points(image, ODD_NAME), box, rtol=1e-15)
    assert_allclose(points(image, "pair").T, [box, box, 0 * box], rtol=1e-15)


def check_series(folder):
    frames = list(ElementTree.parse(folder / f"{ODD_NAME}.pvd").iter("DataSet"))
    assert [frame.get("timestep") for frame in frames] == ["0", "1", "2"]
    densities = [points(read_vti(folder / frame.get("file")), "density") for frame in frames]
    assert_array_equal(densities[2], np.load(folder / "last.npy").ravel("F"))
    return densities[1]


def check_colloids(folder):
    (frame,) = ElementTree.parse(folder / "colloids.pvd").iter("DataSet")
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(folder / frame.get("file")))
    reader.Update()
    colloids = reader.GetOutput()
    assert (frame.get("timestep"), colloids.GetNumberOfVerts()) == ("7", 2)
    assert_array_equal(vtk_to_numpy(colloids.GetPoints().GetData()), [[6, 1.5, 0], [3.25, 1.5, 0]])
    assert_array_equal(points(colloids, "radius"), [0.75, 1])
    assert_array_equal(points(colloids, "velocity"), [[0.01, 0.02, 0], [0, 0, 0]])
    assert_array_equal(points(colloids, "spin"), [[0, 0, 0], [0, 0, 0.03]])


def check_checkpoint(folder, density):
    """Reads it as docs/checkpoints.md describes it."""
    first, seal, rest = (folder / "run.checkpoint").read_bytes().split(b"\n", 2)
    length, checksum = map(int, seal.split())
    header, data = rest[:length], rest[length:-4]
    assert first == b"fluctlb checkpoint 6"
    assert zlib.crc32(header) == checksum
    assert zlib.crc32(data) == int.from_bytes(rest[-4:], "little")
    values = {line.split()[0]: line.split(" ", 2)[2] for line in header.decode().splitlines()}
    assert (values["model.collision.tau_shear"], values["run.time"]) == ("0.75", "1")
    count = int(values["populations"].split()[1])  # They are the last array.
    stored = np.frombuffer(data, "<f8")[-count:].reshape(-1, density.size)
    assert_allclose(stored.sum(0) + float(values["run.reference_density"]), density, rtol=1e-15)


def main():
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        for dimension, shape in SHAPES.items():
            write_arrays(root / dimension, shape)
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", root / "de_DE"], check=True)
        german = os.environ | {"LOCPATH": name, "LC_ALL": "de_DE"}
        assert subprocess.check_output([sys.argv[1], root], env=german) == b"0,5\n"
        check_colloids(root)
        for dimension, shape in SHAPES.items():
            check_arrays(root / dimension)
            check_fields(root / dimension, shape)
            check_checkpoint(root / dimension, check_series(root / dimension))


if __name__ == "__main__":
    main()
