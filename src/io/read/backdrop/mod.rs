//! Reads a backdrop: lines and polygons, or an image.

mod image;
mod placing;
mod shapes;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::bytes::name_of;
use super::request::{Input, Request};
use super::{bytes, formats};
use crate::job::Job;
use crate::scene::{BackdropContent, Dataset, Link};
use crate::table::names::is_among;
use crate::table::{Problem, ReadError, Result};

/// Reads the file at `path`, and moves it into the coordinates of `points`. A notice says if it
/// had to be moved. `link` is what it is for.
pub(super) fn open_placed(
    path: &Path,
    link: Link,
    points: &Dataset,
    job: &Job,
) -> Result<(BackdropContent, Option<String>), ReadError> {
    let read_and_place = || {
        let content = read(path, link, job)?;
        let crs = match &content {
            BackdropContent::Paths(paths) => paths.crs.clone(),
            _ if content.has_y_downward() => None,
            _ => formats::shapefile::read_prj(&|extension| {
                bytes::read_sibling(path, extension, job)
            })?,
        };
        placing::place(content, crs, link, points, job)
    };
    formats::panics::as_damage(read_and_place)
        .map_err(|problem| problem.unless_cancelled(job).in_file(&name_of(path)))
}

/// Whether a file can only be a backdrop: it is an image, or has only lines or large polygons.
pub(crate) fn is_only_backdrop(path: &Path, job: &Job) -> bool {
    let has_only_shapes = || {
        let bytes = bytes::read(path, job).ok().filter(|bytes| may_hold_shapes(bytes))?;
        let (name, total_bytes) = (name_of(path), &Default::default());
        let siblings = |extension: &str| bytes::read_sibling(path, extension, job);
        match formats::read(bytes, Request::new(&name, &siblings, job, total_bytes)).ok()? {
            Input::Table(table) => table.geometry.map(|it| !it.has_points && !it.paths.is_empty()),
            Input::Scene(_) => None,
        }
    };
    let is_image = path
        .extension()
        .is_some_and(|own| is_among(&own.to_string_lossy(), &["png", "jpg", "jpeg"]));
    is_image || path.is_file() && has_only_shapes() == Some(true)
}

/// Saves parsing twice a large table of text whose first rows name no shape.
fn may_hold_shapes(bytes: &[u8]) -> bool {
    let start = bytes[..bytes.len().min(1 << 16)].to_ascii_lowercase();
    let words = [&b"\0"[..], b"polygon", b"linestring"];
    words.iter().any(|word| memchr::memmem::find(&start, word).is_some())
}

fn read(path: &Path, link: Link, job: &Job) -> Result<BackdropContent> {
    if bytes::is_standard_input(path) || path.exists() && !path.is_file() {
        return Err(Problem::invalid(format!(
            "cannot be the {}, which must be a file",
            link.noun()
        )));
    }
    let mut bytes = bytes::read(path, job)?;
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = bytes::gunzip(&bytes, job)?;
    }
    let siblings = |extension: &str| bytes::read_sibling(path, extension, job);
    let shapes = match &bytes[..] {
        [0x89, b'P', b'N', b'G', ..] => return image::png(&bytes, &siblings, job),
        [0xff, 0xd8, ..] => return image::jpeg(&bytes, &siblings, job),
        [0, 0, 0x27, 0x0a, ..] => shapes::shapefile(&bytes, &siblings, job)?,
        [b'P', b'K', ..] if let Some(shapes) = shapes::zipped_shapefile(&bytes, job)? => shapes,
        _ if bytes.starts_with(b"SQLite format 3") => shapes::geopackage(bytes, job)?,
        _ => match bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).trim_ascii_start() {
            text @ [b'{', ..] => shapes::geojson(text, job)?,
            _ => {
                let (name, total_bytes) = (name_of(path), &Default::default());
                let request = Request::new(&name, &siblings, job, total_bytes);
                shapes::of_table(formats::read(bytes, request)?)?
            }
        },
    };
    shapes.finish()
}
