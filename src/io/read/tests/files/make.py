"""Writes this folder's files with the libraries that users write them with.

Needs numpy, pyarrow, pyogrio, shapely and xlwt. Every file holds the same three towns.
"""
import datetime, decimal, gzip, json, os, tempfile, zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
import xlwt
from pyogrio.raw import write

os.chdir(os.path.dirname(os.path.abspath(__file__)))
XY = np.array([[8.5417, 47.3769], [-46.6333, -23.5505], [6.0241, 47.2378]])
NAMES = np.array(["Zürich", "São Paulo", "Besançon"], dtype=object)
PEOPLE = np.array([4, 120, 1])
POINTS = shapely.to_wkb(shapely.points(XY))
LINES = shapely.to_wkb([shapely.LineString(XY)] * 3)


def layer(path, geometry, kind, crs="EPSG:4326", **options):
    write(path, geometry, [NAMES, PEOPLE], ["name", "people"], geometry_type=kind, crs=crs, **options)


def pack(name, folder):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in sorted(os.listdir(folder)):
            archive.write(f"{folder}/{member}", f"map/{member}")


with tempfile.TemporaryDirectory() as folder:
    layer(f"{folder}/towns.shp", POINTS, "Point", encoding="cp1252")
    layer(f"{folder}/roads.shp", LINES, "LineString")
    pack("shapefiles.zip", folder)
with tempfile.TemporaryDirectory() as folder:
    path = f"{folder}/map.gpkg"
    layer(path, LINES, "LineString", layer="roads")
    layer(path, POINTS, "Point", layer="towns")
    open("one-layer.gpkg.gz", "wb").write(gzip.compress(open(path, "rb").read(), mtime=0))
    high = shapely.to_wkb([shapely.MultiPoint(np.c_[XY, PEOPLE]), None, shapely.MultiPoint()], flavor="iso")
    layer(path, high, "MultiPoint Z", "EPSG:3857", layer="site plan")
    open("two-layers.gpkg.gz", "wb").write(gzip.compress(open(path, "rb").read(), mtime=0))

plain = pa.table({
    "name": NAMES, "people": pa.array(PEOPLE, pa.uint32()), "lat": XY[:, 1], "lon": XY[:, 0],
    "day": [datetime.date(2024, 2, 29), None, None],
    "time": pa.array([datetime.datetime(2024, 2, 29, 13, 5), None, None], pa.timestamp("ns")),
    "price": [decimal.Decimal("-0.05"), None, None], "tags": [["a", "b"], [], None],
})
small = dict(store_schema=False, write_statistics=False)
for method in ["snappy", "gzip", "lz4", "brotli"]:
    pq.write_table(plain.select([0, 1, 2, 3]), f"{method}.parquet", compression=method, **small)
pq.write_table(plain, "zstd.parquet", compression="zstd", **small)
pq.write_table(plain.select([0, 1, 2, 3]), "zstd-v2.parquet", compression="zstd", data_page_version="2.0", row_group_size=2, **small)
for name, encoding, geometry in [("wkb", "WKB", POINTS), ("native", "point", [{"x": x, "y": y} for x, y in XY])]:
    geo = {"primary_column": "geom", "columns": {"geom": {"encoding": encoding}}}
    if name == "native":
        geo["columns"]["geom"]["crs"] = {"type": "ProjectedCRS", "base_crs": {"type": "GeographicCRS"}}
    table = pa.table({"name": NAMES, "people": PEOPLE, "geom": geometry})
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), f"geo-{name}.parquet", compression="none")
rows = pa.table({"x": np.zeros(5_000_001), "y": np.zeros(5_000_001)})
pq.write_table(rows, "too-many-rows.parquet", max_rows_per_page=10**7, **small)

np.save("rows.npy", XY)
np.save("fortran-big-endian.npy", np.asfortranarray(XY.astype(">f8")))
np.save("contour.npy", np.array([[[-3, 4]], [[5, -6]]], dtype="<i2"))
np.save("axes.npy", np.array([np.arange(9), np.arange(9) ** 2], dtype="<f4") / 2)
kinds = np.dtype([("name", "U9"), ("people", "u1"), ("lat", "f8"), ("lon", "f8")], align=True)
np.save("records.npy", np.array(list(zip(NAMES, PEOPLE, XY[:, 1], XY[:, 0])), dtype=kinds))
np.save("objects.npy", NAMES)
np.savez_compressed("arrays.npz", people=PEOPLE, points=XY)

book = xlwt.Workbook()
book.add_sheet("Notes").write(0, 0, "Read me")
sheet = book.add_sheet("Towns")
for row, cells in enumerate([["name", "people", "lat", "lon"], *zip(NAMES, PEOPLE.tolist(), XY[:, 1], XY[:, 0])]):
    for column, cell in enumerate(cells):
        sheet.write(row + 2, column + 1, cell)
book.save("towns.xls")

# SpatiaLite, with tables of its own beside the layer.
with tempfile.TemporaryDirectory() as folder:
    options = {"SPATIALITE": "YES", "INIT_WITH_EPSG": "NO"}
    squares = shapely.to_wkb(shapely.multipolygons([[it] for it in shapely.box(*(XY - 0.25).T, *(XY + 0.25).T)]))
    for name, geometry, kind in [("towns", POINTS, "Point"), ("squares", squares, "MultiPolygon")]:
        path = f"{folder}/{name}.sqlite"
        layer(path, geometry, kind, driver="SQLite", dataset_options=options, layer_options={"COMPRESS_GEOM": "YES"})
        with open(path, "rb") as plain, open(f"{name}.sqlite.gz", "wb") as packed:
            packed.write(gzip.compress(plain.read(), mtime=0))

# Too many values to read whole: 150 columns and a long list, with the axes last.
rows = 9000
wide = {f"gene{number}": np.full(rows, number + 0.5) for number in range(150)}
wide["embedding"] = pa.FixedSizeListArray.from_arrays(np.zeros(rows * 768, "f4"), 768)
wide |= {"x": np.resize(XY[:, 0], rows), "y": np.resize(XY[:, 1], rows)}
pq.write_table(pa.table(wide), "wide.parquet", write_statistics=False, store_schema=False)
