//! The points in well-known binary, in its ISO and PostGIS forms. Other shapes are stepped over
//! unbuilt unless they are asked for, and no count in the file is trusted with an allocation.

use super::positions::{Geometry, MAX_NESTING};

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

/// `None` unless the bytes are exactly one geometry.
pub(crate) fn parse(bytes: &[u8]) -> Option<Geometry> {
    let mut reader =
        Reader { rest: bytes, is_big_endian: false, shape: Geometry::default(), paths: None };
    reader.geometry(0)?;
    reader.rest.is_empty().then_some(reader.shape)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PathKind {
    Line,
    OuterRing,
    Hole,
}

impl PathKind {
    /// A polygon's first ring is its outer one.
    pub fn of_ring(index: usize) -> Self {
        if index == 0 { Self::OuterRing } else { Self::Hole }
    }
}

type Paths = Vec<(PathKind, Vec<[f64; 2]>)>;

/// The lines and rings of one geometry. An arc is taken as the line through its points.
pub(crate) fn parse_paths(bytes: &[u8]) -> Option<Paths> {
    let mut reader = Reader {
        rest: bytes,
        is_big_endian: false,
        shape: Geometry::default(),
        paths: Some(Vec::new()),
    };
    reader.geometry(0)?;
    reader.paths.filter(|_| reader.rest.is_empty())
}

struct Reader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    shape: Geometry,
    /// `None` if they are not wanted.
    paths: Option<Paths>,
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Option<()> {
        self.is_big_endian = match self.little_endian()? {
            [0] => true,
            [1] => false,
            _ => return None,
        };
        let code = self.integer()?;
        if code & HAS_SRID != 0 {
            self.shape.srid = Some(self.integer()?);
        }
        let iso = code & !(HAS_Z | HAS_M | HAS_SRID);
        let has_z = code & HAS_Z != 0 || matches!(iso / 1000, 1 | 3);
        let has_m = code & HAS_M != 0 || matches!(iso / 1000, 2 | 3);
        let position_bytes = 8 * (2 + usize::from(has_z) + usize::from(has_m));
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
            "LineString" | "CircularString" => self.path(PathKind::Line, position_bytes),
            "Polygon" | "Triangle" => (0..self.integer()? as usize)
                .try_for_each(|ring| self.path(PathKind::of_ring(ring), position_bytes)),
            _ if depth == MAX_NESTING => None,
            _ => (0..self.integer()?).try_for_each(|_| self.geometry(depth + 1)),
        }
    }

    fn path(&mut self, kind: PathKind, bytes_each: usize) -> Option<()> {
        let length = (self.integer()? as usize).checked_mul(bytes_each)?;
        let (positions, rest) = self.rest.split_at_checked(length)?;
        if self.paths.is_some() {
            let position = |bytes| {
                self.rest = bytes;
                Some([self.number()?, self.number()?])
            };
            let path = positions.chunks_exact(bytes_each).map(position).collect::<Option<_>>()?;
            self.paths.as_mut()?.push((kind, path));
        }
        self.rest = rest;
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
