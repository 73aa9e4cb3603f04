//! Well-known binary, in its ISO and PostGIS forms, and SpatiaLite's, which differs in its headers.
//! No count in the file is trusted with an allocation, and an arc is the line through its points.

use super::positions::{Geometry, MAX_NESTING};
use crate::table::PathKind;

/// By type code, from 1.
#[rustfmt::skip]
const KINDS: [&str; 17] = [
    "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon",
    "GeometryCollection", "CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve",
    "MultiSurface", "Curve", "Surface", "PolyhedralSurface", "TIN", "Triangle",
];
/// PostGIS flags these in the type code. ISO adds 1000 for z, 2000 for m, and 3000 for both.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;
/// SpatiaLite adds this to the type if the inner vertices are steps in single precision.
const COMPRESSED: u32 = 1_000_000;
/// It flags in the byte order a point that has no box.
const TINY_POINT: u8 = 0x80;

/// `None` unless the bytes are exactly one geometry.
pub(crate) fn parse(bytes: &[u8]) -> Option<Geometry> {
    let mut reader = Reader { rest: bytes, ..Reader::default() };
    reader.geometry(0)?;
    reader.rest.is_empty().then_some(reader.shape)
}

/// A zero, the byte order, the system's ID and a box come first, and a mark ends it.
pub(crate) fn parse_spatialite(bytes: &[u8]) -> Option<Geometry> {
    let [0, order, _, _, _, _, rest @ .., 0xfe] = bytes else { return None };
    let is_big_endian = order & 1 == 0;
    let mut reader = Reader { rest, is_big_endian, is_spatialite: true, ..Reader::default() };
    if order & TINY_POINT != 0 {
        let [dimensions] = reader.little_endian()?;
        let xy = [reader.number()?, reader.number()?];
        return Some(Geometry::point(xy, reader.number().filter(|_| matches!(dimensions, 2 | 4))));
    }
    reader.rest = rest.get(4 * size_of::<f64>()..)?;
    reader.geometry(0)?;
    reader.rest.is_empty().then_some(reader.shape)
}

#[derive(Clone, Copy)]
struct Vertices {
    has_z: bool,
    has_m: bool,
    is_compressed: bool,
}

#[derive(Default)]
struct Reader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    is_spatialite: bool,
    shape: Geometry,
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Option<()> {
        match (self.little_endian()?, self.is_spatialite) {
            ([order @ (0 | 1)], false) => self.is_big_endian = order == 0,
            // These end its box and start each part.
            ([0x7c | 0x69], true) => {}
            _ => return None,
        }
        let code = self.integer()?;
        if code & HAS_SRID != 0 {
            self.shape.srid = Some(self.integer()?);
        }
        let is_compressed = self.is_spatialite && code / COMPRESSED == 1;
        let iso =
            if is_compressed { code - COMPRESSED } else { code & !(HAS_Z | HAS_M | HAS_SRID) };
        let has_z = code & HAS_Z != 0 || matches!(iso / 1000, 1 | 3);
        let has_m = code & HAS_M != 0 || matches!(iso / 1000, 2 | 3);
        let layout = Vertices { has_z, has_m, is_compressed };
        let kind = *KINDS.get((iso as usize % 1000).checked_sub(1)?).filter(|_| iso < 4000)?;
        if !matches!(kind, "Point" | "MultiPoint" | "GeometryCollection") {
            self.shape.other_kind.get_or_insert(kind);
        }
        match kind {
            "Point" => {
                let xy = [self.number()?, self.number()?];
                let z = if has_z { Some(self.number()?) } else { None };
                self.shape.push(xy, z);
                self.rest = self.rest.get(8 * usize::from(has_m)..)?;
                Some(())
            }
            "LineString" | "CircularString" => self.path(PathKind::Line, layout),
            "Polygon" | "Triangle" => (0..self.integer()? as usize)
                .try_for_each(|ring| self.path(PathKind::of_ring(ring), layout)),
            _ if depth == MAX_NESTING => None,
            _ => (0..self.integer()?).try_for_each(|_| self.geometry(depth + 1)),
        }
    }

    fn path(&mut self, kind: PathKind, layout: Vertices) -> Option<()> {
        let (count, mut path) = (self.integer()?, Vec::<[f64; 2]>::new());
        for index in 1..=count {
            let previous = path.last().filter(|_| layout.is_compressed && index < count).copied();
            let mut step = || self.little_endian().map(|it| f64::from(f32::from_le_bytes(it)));
            path.push(match previous {
                Some([x, y]) => [x + step()?, y + step()?],
                None => [self.number()?, self.number()?],
            });
            let z_bytes = usize::from(layout.has_z) * if previous.is_some() { 4 } else { 8 };
            self.rest = self.rest.get(z_bytes + 8 * usize::from(layout.has_m)..)?;
        }
        self.shape.paths.push((kind, path));
        Some(())
    }

    fn integer(&mut self) -> Option<u32> {
        self.little_endian().map(u32::from_le_bytes)
    }

    fn number(&mut self) -> Option<f64> {
        self.little_endian().map(f64::from_le_bytes)
    }

    fn little_endian<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }
}

/// Binary data as a cell. A geometry is written in hexadecimal, so that it can be found as one.
pub(crate) fn binary_cell(bytes: &[u8]) -> String {
    if parse(bytes).is_none() {
        return format!("({} bytes)", bytes.len());
    }
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    "\\x".chars().chain(digits.filter_map(|digit| char::from_digit(digit.into(), 16))).collect()
}
