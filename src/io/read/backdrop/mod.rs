//! Reads a backdrop: lines and polygons, or an image.

mod image;
mod shapes;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use super::bytes;
use super::bytes::name_of;
use crate::job::Job;
use crate::scene::{Backdrop, BackdropContent, Dataset, Scene};
use crate::table::{Problem, ReadError, Result};

/// Reads the backdrop at `path`, and checks that it is in the coordinates of `points`.
pub(crate) fn open_backdrop(
    path: &Path,
    points: &Dataset,
    job: &Job,
) -> Result<Backdrop, ReadError> {
    let checked = |content: BackdropContent| match content.mismatch(points) {
        Some(mismatch) => Err(Problem::invalid(format!("cannot be the backdrop: {mismatch}"))),
        None => Ok(content),
    };
    let content = super::formats::panics::as_damage(|| read(path, job))
        .and_then(checked)
        .map_err(|problem| problem.unless_cancelled(job).in_file(&name_of(path)))?;
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    Ok(Backdrop { path, opacity: Backdrop::usual_opacity(), content: Some(Arc::new(content)) })
}

/// Reads the backdrop that the scene in the file `scene_path` names. If that fails the scene is
/// left as it is, and a notice says why.
pub(crate) fn restore_backdrop(scene: &mut Scene, scene_path: &Path, job: &Job) -> Option<String> {
    let wanted = scene.backdrop.as_mut()?;
    match open_backdrop(&wanted.file_for(scene_path), &scene.points, job) {
        Ok(found) => {
            *wanted = Backdrop { opacity: wanted.opacity, ..found };
            None
        }
        Err(error) => Some(format!("the scene's backdrop is not shown: {error}")),
    }
}

/// Whether a file's name is that of an image, which can only be a backdrop.
pub(crate) fn is_image(path: &Path) -> bool {
    path.extension().is_some_and(|own| {
        ["png", "jpg", "jpeg"].iter().any(|ending| own.eq_ignore_ascii_case(ending))
    })
}

fn read(path: &Path, job: &Job) -> Result<BackdropContent> {
    if bytes::is_standard_input(path) || path.exists() && !path.is_file() {
        return Err(Problem::invalid("cannot be the backdrop, which must be a file"));
    }
    let mut bytes = bytes::read(path, job)?;
    if bytes.starts_with(b"\x1f\x8b") {
        bytes = bytes::gunzip(&bytes, job)?;
    }
    let siblings = |extension: &str| bytes::read_sibling(path, extension, job);
    let shapes = match &bytes[..] {
        [0x89, b'P', b'N', b'G', ..] => return image::png(&bytes, &siblings, job),
        [0xff, 0xd8, ..] => return image::jpeg(&bytes, &siblings, job),
        [0, 0, 0x27, 0x0a, ..] => shapes::shapefile(&bytes, siblings("prj")?, job)?,
        [b'P', b'K', ..] => shapes::zipped_shapefile(&bytes, job)?,
        _ if bytes.starts_with(b"SQLite format 3") => shapes::geopackage(bytes, job)?,
        _ => match bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).trim_ascii_start() {
            text @ [b'{', ..] => shapes::geojson(text, job)?,
            _ => {
                return Err(Problem::invalid(
                    "cannot be the backdrop, which must be GeoJSON, a shapefile, a GeoPackage, a PNG or a JPEG",
                ));
            }
        },
    };
    shapes.finish()
}
