//! Where each territory's number or name goes: well inside it, near its points, and clear of the rest.

use crate::diagram::{Grid, Groups};
use crate::geometry::{
    Bounds, Loop, Point, add, distance, distance_to_loop, loop_contains, signed_area,
};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::font;
use rayon::prelude::*;

/// The height of the text, in units.
const TEXT_SIZE: f32 = 11.5;
/// Half the height of the rounded plate behind it.
const HALF_HEIGHT: f32 = 9.0;
/// A territory too narrow for a whole plate gets one of this scale, which hides less of it.
const SMALL: f32 = 0.72;
/// Positions are tried on a lattice with this many across each part of a territory.
const TRIED_ACROSS: u32 = 22;
/// How far a plate keeps from each point of a small scene.
const DOT_ROOM: f32 = 7.0;
/// A longer name is cut short. The legend has more of it.
const MAX_CHARACTERS: usize = 24;

/// In pixels from the bottom left corner of the plot.
#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub group: usize,
    pub text: String,
    pub plate: Bounds<2>,
    /// The height of the text, in units.
    pub text_size: f32,
}

/// A position inside a territory, and how far it is from the outline.
struct Candidate {
    position: Point<2>,
    clearance: f64,
}

/// A territory with no room gets no label. One with no room for its name gets its number.
pub(super) fn lay_out(
    groups: &Groups,
    outlines: &[Vec<Loop>],
    grid: &Grid,
    unit: f32,
) -> Vec<Label> {
    let plot = Bounds::new([0.0; 2], grid.size().map(f64::from));
    let area =
        |group: usize| outlines[group].iter().map(|corners| signed_area(corners)).sum::<f64>();
    // Small territories have the least choice, so they choose first.
    let mut order: Vec<usize> =
        (0..outlines.len()).filter(|&group| !outlines[group].is_empty()).collect();
    order.sort_by_cached_key(|&group| area(group) as u64);
    // In a small scene every point counts, so no plate may hide one.
    let is_small = groups.sites.point_count() <= MAX_SMALL_SCENE;
    let dots: Vec<Bounds<2>> = (groups.sites.ids().take_while(|_| is_small))
        .map(|site| grid.pixel_from_world(groups.sites.get(site).position))
        .map(|centre| Bounds::around(centre, f64::from(DOT_ROOM * unit)))
        .collect();
    let mut labels: Vec<Label> = Vec::new();
    for group in order {
        let centroid = add(groups.sites.origin(), groups.list[group].aggregate.centroid_offset());
        let middle = grid.pixel_from_world(centroid);
        let middle = [0, 1].map(|axis| middle[axis].clamp(0.0, plot.max[axis]));
        let candidates = candidates(&outlines[group], &plot, middle);
        let has_room =
            candidates.iter().any(|c| c.clearance >= f64::from(1.3 * HALF_HEIGHT * unit));
        let scale = if has_room { 1.0 } else { SMALL };
        let label = |text: String, must_fit: bool| {
            let half_width = (0.5 * font::width(&text, TEXT_SIZE) + 4.0).max(HALF_HEIGHT);
            let half = [half_width, HALF_HEIGHT].map(|side| f64::from(side * scale * unit));
            let plate = |at: Point<2>| Bounds::new(add(at, half.map(|side| -side)), add(at, half));
            let is_free = |candidate: &&Candidate| {
                let plate = plate(candidate.position);
                let ends = [plate.min[0], plate.max[0]].map(|x| [x, candidate.position[1]]);
                plot.encloses(&plate)
                    && !labels.iter().any(|other| other.plate.touches(&plate))
                    && !dots.iter().any(|dot| dot.touches(&plate))
                    && (!must_fit || ends.iter().all(|&end| is_inside(&outlines[group], end)))
            };
            // Room counts up to a point. Past that, nearness to the group's points decides.
            let merit = |c: &Candidate| {
                c.clearance.min(half[0] + 1.5 * half[1]) - 0.02 * distance(c.position, middle)
            };
            let best =
                candidates.iter().filter(is_free).max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
            Some(Label { group, text, plate: plate(best.position), text_size: scale * TEXT_SIZE })
        };
        let named = groups
            .name(group)
            .and_then(|name| label(crate::format::elided(name, MAX_CHARACTERS), true));
        // In a small scene the points show numbers of their own.
        let word = if is_small { "Group " } else { "" };
        let found = named.or_else(|| label(format!("{word}{}", groups.shown_number(group)), false));
        labels.extend(found);
    }
    labels
}

fn is_inside(loops: &[Loop], position: Point<2>) -> bool {
    loops.iter().filter(|corners| loop_contains(corners, position)).count() % 2 == 1
}

fn candidates(loops: &[Loop], plot: &Bounds<2>, middle: Point<2>) -> Vec<Candidate> {
    // The largest parts come first, and the rest are too small to matter.
    let parts = loops.iter().filter(|corners| signed_area(corners) > 0.0).take(3);
    let boxes = parts.filter_map(|corners| Bounds::of(corners.iter().copied()).overlap(plot));
    let lattice = boxes.flat_map(|bounds| {
        (0..TRIED_ACROSS * TRIED_ACROSS).map(move |index| {
            let steps = [index % TRIED_ACROSS, index / TRIED_ACROSS];
            [0, 1].map(|a| {
                bounds.min[a]
                    + (f64::from(steps[a]) + 0.5) / f64::from(TRIED_ACROSS) * bounds.extent()[a]
            })
        })
    });
    let candidate = |position: Point<2>| {
        let to_outline = loops.iter().map(|corners| distance_to_loop(corners, position));
        let to_edge = (0..2).map(|axis| position[axis].min(plot.max[axis] - position[axis]));
        Candidate { position, clearance: to_outline.chain(to_edge).fold(f64::INFINITY, f64::min) }
    };
    let tried: Vec<Point<2>> = lattice.chain([middle]).collect();
    tried
        .into_par_iter()
        .with_min_len(64)
        .filter(|&position| is_inside(loops, position))
        .map(candidate)
        .collect()
}
