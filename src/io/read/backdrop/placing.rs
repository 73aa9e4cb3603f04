//! Moves a backdrop from its own coordinate system into that of the points.

use rayon::prelude::*;

use crate::crs::{Crs, Transformer, Units};
use crate::geometry::{Bounds, Point, distance};
use crate::job::Job;
use crate::limits::MAX_VERTICES;
use crate::scene::{BackdropContent, BackdropPaths, Dataset, Link, PlacedImage, Placement};
use crate::table::{Problem, Result};

/// A segment is halved until its middle is off the straight line by less than this share of its length.
const MAX_BEND: f64 = 1e-3;
/// One that is still bent after this many halvings jumps across the map's edge.
const MAX_HALVINGS: usize = 10;
/// An image is moved exactly at every this many pixels along a row, and evenly between them.
const EXACT_STEP: usize = 16;
/// The places along each side of an image from which its new extent is found.
const EXTENT_SAMPLES: u32 = 32;

/// The content in the points' coordinates, and a notice if it had to be moved. `crs` is what its
/// file says.
pub(super) fn place(
    content: BackdropContent,
    crs: Option<Crs>,
    link: Link,
    points: &Dataset,
    job: &Job,
) -> Result<(BackdropContent, Option<String>)> {
    let noun = link.noun();
    let refusal = |cause: String| Problem::invalid(format!("cannot be the {noun}: {cause}"));
    let checked = |content: BackdropContent, notice| match content.mismatch(points) {
        Some(mismatch) => Err(refusal(mismatch)),
        None => Ok((content, notice)),
    };
    let is_on_globe = Bounds::new([-360.0, -90.1], [360.0, 90.1]).encloses(&content.bounds());
    // GeoJSON that names no system should be in degrees, but many files are not.
    let is_unnamed_degrees =
        || is_on_globe && !content.has_y_downward() && content.mismatch(points).is_some();
    let from = crs.or_else(|| is_unnamed_degrees().then(Crs::wgs84));
    let to = points.crs.clone().or_else(|| points.geographic.then(Crs::wgs84));
    let is_known = |crs: &Crs| crs.units() != Units::Unknown;
    let Some((from, to)) = from.filter(is_known).zip(to.filter(is_known)) else {
        return checked(content, None);
    };
    let is_same = from == to || from.epsg_code().is_some_and(|code| Some(code) == to.epsg_code());
    // Degrees that claim to be WGS 84 by default, but cannot be, are in some other system.
    if is_same || from.units() == Units::Degrees && !is_on_globe {
        return checked(content, None);
    }
    let (from_name, to_name) = (from.name(), to.name());
    let (Some(from), Some(to)) = (from.system(), to.system()) else {
        return Err(refusal(format!(
            "it is in {from_name}, and the points are in {to_name}, and civd cannot convert between \
             those; save one of them in the other's coordinates"
        )));
    };
    let transformer = Transformer { from: &from, to: &to };
    if is_identity(&transformer, &content.bounds()) {
        return checked(content, None);
    }
    let moved = match content {
        BackdropContent::Paths(paths) => {
            move_paths(paths, &transformer, job)?.map(BackdropContent::Paths)
        }
        BackdropContent::Image(image) => {
            move_image(&image, &transformer, job)?.map(BackdropContent::Image)
        }
    };
    let moved = moved.ok_or_else(|| {
        refusal(format!("it is in {from_name}, and no part of it has a place in {to_name}"))
    })?;
    let caveat = transformer.caveat().map_or(String::new(), |caveat| format!("; {caveat}"));
    checked(moved, Some(format!("the {noun} was moved from {from_name} into {to_name}{caveat}")))
}

/// Two texts often describe one system.
fn is_identity(transformer: &Transformer, bounds: &Bounds<2>) -> bool {
    let is_still = |at: Point<2>| {
        transformer.apply(at).is_some_and(|moved| distance(moved, at) <= 1e-6 * bounds.side())
    };
    transformer.from.is_wgs84_degrees() && transformer.to.is_wgs84_degrees()
        || (0..4).all(|index| is_still(bounds.corner(index)))
}

/// `None` if nothing is left.
fn move_paths(
    paths: BackdropPaths,
    transformer: &Transformer,
    job: &Job,
) -> Result<Option<BackdropPaths>> {
    let mut moved = BackdropPaths { crs: paths.crs, ..BackdropPaths::default() };
    let mut vertices = 0;
    let lines = paths.lines.into_iter().map(|line| (line, false));
    for (path, is_ring) in lines.chain(paths.rings.into_iter().map(|ring| (ring, true))) {
        let mut pieces = vec![Vec::new()];
        let mut previous = None;
        for &at in &path {
            job.check()?;
            let vertex = transformer.apply(at).map(|moved| Vertex { at, moved });
            let count = pieces.len() + pieces.last().map_or(0, Vec::len);
            match (previous, vertex) {
                (Some(from), Some(to)) => add_segment(transformer, from, to, 0, &mut pieces),
                (None, Some(first)) if pieces.len() == 1 => pieces[0].push(first.moved),
                (_, vertex) => pieces.push(vertex.map(|it| it.moved).into_iter().collect()),
            }
            vertices += (pieces.len() + pieces.last().map_or(0, Vec::len)).saturating_sub(count);
            if vertices > 2 * MAX_VERTICES {
                return Err(Problem::invalid("has too many long lines to be moved; simplify it"));
            }
            previous = vertex;
        }
        // A ring that the map's edge cuts has no inside any more.
        let kept = if is_ring && pieces.len() == 1 { &mut moved.rings } else { &mut moved.lines };
        kept.extend(pieces.into_iter().filter(|piece| piece.len() > 1));
    }
    Ok(Some(moved).filter(|moved| !moved.lines.is_empty() || !moved.rings.is_empty()))
}

#[derive(Clone, Copy)]
struct Vertex {
    at: Point<2>,
    moved: Point<2>,
}

/// Follows a straight line as it bends, and starts a new piece where it jumps.
fn add_segment(
    transformer: &Transformer,
    from: Vertex,
    to: Vertex,
    depth: usize,
    pieces: &mut Vec<Vec<Point<2>>>,
) {
    let between = |a: Point<2>, b: Point<2>| [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
    let at = between(from.at, to.at);
    let is_straight = |moved: Point<2>| {
        let length = distance(from.moved, to.moved);
        // Rounding bends the shortest segments.
        distance(moved, between(from.moved, to.moved))
            <= MAX_BEND * length + 1e-9 * (1.0 + distance(moved, [0.0; 2]))
    };
    match transformer.apply(at) {
        Some(moved) if is_straight(moved) => {
            pieces.last_mut().into_iter().for_each(|it| it.push(to.moved))
        }
        Some(moved) if depth < MAX_HALVINGS => {
            add_segment(transformer, from, Vertex { at, moved }, depth + 1, pieces);
            add_segment(transformer, Vertex { at, moved }, to, depth + 1, pieces);
        }
        _ => pieces.push(vec![to.moved]),
    }
}

/// An upright image of as many pixels, each taken from the nearest of the old ones.
fn move_image(
    image: &PlacedImage,
    transformer: &Transformer,
    job: &Job,
) -> Result<Option<PlacedImage>> {
    let samples = (0..=EXTENT_SAMPLES).flat_map(|x| (0..=EXTENT_SAMPLES).map(move |y| [x, y]));
    let pixel = |sample: [u32; 2]| {
        [0, 1].map(|axis| {
            f64::from(sample[axis]) * f64::from(image.size[axis]) / f64::from(EXTENT_SAMPLES)
        })
    };
    let bounds =
        Bounds::of(samples.filter_map(|it| transformer.apply(image.user_from_pixel(pixel(it)))));
    let [across, down] = [0, 1].map(|axis| bounds.extent()[axis] / f64::from(image.size[axis]));
    if !(across > 0.0 && down > 0.0) {
        return Ok(None);
    }
    let corner = [bounds.min[0], bounds.max[1]];
    let (back, [width, height]) = (transformer.reversed(), image.size.map(|it| it as usize));
    let mut pixels = vec![[0; 4]; image.pixels.len()];
    pixels.par_chunks_mut(width).enumerate().try_for_each(|(row, pixels)| {
        let source = |column: usize| {
            let at =
                [corner[0] + across * (column as f64 + 0.5), corner[1] - down * (row as f64 + 0.5)];
            back.apply(at).map(|at| image.pixel_from_user(at))
        };
        for (step, pixels) in pixels.chunks_mut(EXACT_STEP).enumerate() {
            let ends = source(step * EXACT_STEP).zip(source((step + 1) * EXACT_STEP));
            let Some((start, end)) = ends else { continue };
            for (index, pixel) in pixels.iter_mut().enumerate() {
                let share = index as f64 / EXACT_STEP as f64;
                let [x, y] = [0, 1].map(|axis| start[axis] + share * (end[axis] - start[axis]));
                if (0.0..width as f64).contains(&x) && (0.0..height as f64).contains(&y) {
                    *pixel = image.pixels[y as usize * width + x as usize];
                }
            }
        }
        job.check()
    })?;
    let placement = Some(Placement { corner, across: [across, 0.0], down: [0.0, -down] });
    Ok(Some(PlacedImage { size: image.size, pixels, placement }))
}
