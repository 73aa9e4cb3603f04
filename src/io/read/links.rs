//! Reads the files that a scene uses beside its points: a backdrop, a boundary and places.

use super::backdrop::open_placed;
use super::{Input, name_of};
use crate::crs::{Crs, Transformer, Units};
use crate::format::counted;
use crate::job::Job;
use crate::limits::MAX_DRAWN_PLACES;
use crate::scene::{Backdrop, BackdropContent, Boundary, Dataset, Link, LinkedFile, Scene};
use crate::table::{Problem, ReadError};
use std::path::Path;
use std::sync::Arc;

/// Reads a file into the scene, in the coordinates of its points. Returns any notices.
pub(crate) fn link_file(
    scene: &mut Scene,
    link: Link,
    path: &Path,
    job: &Job,
) -> Result<Vec<String>, ReadError> {
    let points = scene.points.whole();
    if link == Link::Places {
        let (places, mut notices) = open_places(path, points, job)?;
        if places.len() > MAX_DRAWN_PLACES {
            notices.push(format!(
                "only the first {} in view are drawn",
                counted(MAX_DRAWN_PLACES, "place")
            ));
        }
        scene.places = Some(LinkedFile::new(path, places));
        return Ok(notices);
    }
    let (content, notice) = open_placed(path, link, points, job)?;
    match (link, content) {
        (Link::Backdrop, content) => {
            let LinkedFile { path, content } = LinkedFile::new(path, content);
            let opacity =
                scene.backdrop.as_ref().map_or(Backdrop::usual_opacity(), |it| it.opacity);
            scene.backdrop = Some(Backdrop { path, opacity, content });
        }
        (_, BackdropContent::Paths(paths)) if !paths.rings.is_empty() => {
            scene.boundary = Some(LinkedFile::new(path, Boundary { rings: paths.rings }));
        }
        _ => {
            let problem = Problem::invalid("cannot be the boundary, since it has no polygons");
            return Err(problem.in_file(&name_of(path)));
        }
    }
    Ok(Vec::from_iter(notice))
}

/// Reads a file that the scene in the file `scene_path` names. If that fails the scene is left as it
/// is, and a notice says why.
pub(crate) fn restore_link(
    scene: &mut Scene,
    link: Link,
    scene_path: &Path,
    job: &Job,
) -> Vec<String> {
    let Some(path) = scene.linked_file(link, scene_path) else { return Vec::new() };
    let verb = if link == Link::Boundary { "used" } else { "shown" };
    link_file(scene, link, &path, job)
        .unwrap_or_else(|error| vec![format!("the scene's {} is not {verb}: {error}", link.noun())])
}

/// Places to ask about, one for each row, in the coordinates of `points`. Returns any notices too.
pub(crate) fn open_places(
    path: &Path,
    points: &Dataset,
    job: &Job,
) -> Result<(Dataset, Vec<String>), ReadError> {
    let (name, has_z) = (name_of(path), points.z.is_some());
    let invalid = |cause: String| Problem::Invalid(cause).in_file(&name);
    let (mut places, mut notices) = match super::open(path, None, job)? {
        Input::Scene(text) => {
            let scene = Scene::parse("the scene", &text).map_err(|it| invalid(it.to_string()))?;
            (Arc::unwrap_or_clone(scene.points), Vec::new())
        }
        Input::Table(table) => table.query_points(has_z, job)?.into_dataset_from(table.into()),
    };
    if has_z && places.z.is_none() {
        return Err(invalid("the points have a z, and these places do not".into()));
    }
    notices.extend(move_into_system_of(points, &mut places).map_err(invalid)?);
    Ok((places, notices.iter().map(|notice| format!("places: {notice}")).collect()))
}

/// Only if the two are in different units, or are projected in different ways. Returns a notice.
fn move_into_system_of(points: &Dataset, places: &mut Dataset) -> Result<Option<String>, String> {
    let crs_of = |set: &Dataset| set.crs.clone().or_else(|| set.geographic.then(Crs::wgs84));
    let Some((from, to)) = crs_of(places).zip(crs_of(points)) else { return Ok(None) };
    let is_same = from == to
        || from.epsg_code().is_some_and(|code| Some(code) == to.epsg_code())
        || from.units() == Units::Degrees && (to.units() == Units::Degrees || !places.geographic);
    let Some((source, target)) = from.system().zip(to.system()).filter(|_| !is_same) else {
        return Ok(None);
    };
    let (transformer, from, to) =
        (Transformer { from: &source, to: &target }, from.name(), to.name());
    for (index, at) in places.xy.iter_mut().enumerate() {
        let lost = || format!("place {} is in {from}, and has no position in {to}", index + 1);
        *at = transformer.apply(*at).ok_or_else(lost)?;
    }
    let caveat = transformer.caveat().map_or(String::new(), |caveat| format!("; {caveat}"));
    Ok(Some(format!("they were moved from {from} into {to}{caveat}")))
}
