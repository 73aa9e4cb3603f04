//! Where each group's number or name goes: inside its territory if it hides little there, and
//! otherwise beside it, with a leader line.

use super::ColouredGroups;
use super::label_room::HiddenShares;
use crate::diagram::Grid;
use crate::format::elided;
use crate::geometry::{
    Bounds, Loop, Point, add, distance, distance_to_loop, loop_contains, signed_area,
};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::font;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The height of the text, in units.
pub(crate) const LABEL_TEXT: f32 = 11.5;
/// Half the height of the rounded plate behind it.
const HALF_HEIGHT: f32 = 8.5;
/// Positions are tried on a lattice with this many across each part of a territory.
const TRIED_ACROSS: u32 = 22;
/// And round a group in this many directions, at these distances in half heights.
const DIRECTIONS: u32 = 16;
const DISTANCES: [f64; 6] = [1.2, 2.0, 3.0, 4.2, 5.6, 7.5];
/// How far a plate keeps from each point of a small scene.
const DOT_ROOM: f32 = 7.0;
/// The greatest share of a group's points that a plate may hide.
const MAX_HIDDEN: f64 = 0.12;
/// More leader lines than this would be a tangle.
const MAX_LEADERS: usize = 40;
/// A longer name is left to the legend.
const MAX_CHARACTERS: usize = 28;

/// In pixels from the bottom left corner of the plot.
#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub group: usize,
    pub text: String,
    /// Whether the text is the group's whole name.
    pub is_name: bool,
    pub plate: Bounds<2>,
    /// The point of the group that a line from the plate leads to.
    pub leader: Option<Point<2>>,
}

/// A position inside a territory, and how far it is from the outline.
struct Candidate {
    position: Point<2>,
    clearance: f64,
}

/// What a new plate must keep off.
struct Obstacles {
    plot: Bounds<2>,
    hidden: HiddenShares,
    /// The plates and leader lines so far, and the points of a small scene.
    taken: Vec<Bounds<2>>,
}

/// The heaviest groups choose first. One with no room for its name gets its number.
pub(super) fn lay_out(
    coloured: &ColouredGroups,
    outlines: &[Vec<Loop>],
    grid: &Grid,
    unit: f32,
) -> Vec<Label> {
    let (groups, plot) = (&coloured.groups, Bounds::new([0.0; 2], grid.size().map(f64::from)));
    // In a small scene every point counts, so no plate may hide one.
    let is_small = groups.sites.point_count() <= MAX_SMALL_SCENE;
    let dots = (groups.sites.ids().take_while(|_| is_small))
        .map(|site| grid.pixel_from_world(groups.sites.get(site).position))
        .map(|centre| Bounds::around(centre, f64::from(DOT_ROOM * unit)));
    let hidden = HiddenShares::new(groups, grid, unit);
    let mut obstacles = Obstacles { plot, hidden, taken: dots.collect() };
    let mut order: Vec<usize> = (0..outlines.len()).collect();
    let weight = |&group: &usize| groups.list[group].aggregate.weight;
    order.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    let (mut labels, mut leaders) = (Vec::new(), 0);
    for (rank, group) in order.into_iter().enumerate() {
        let loops = &outlines[group];
        let may_lead = leaders < MAX_LEADERS && (rank < MAX_LEADERS || !loops.is_empty());
        let anchor = obstacles.hidden.anchors[group].filter(|_| may_lead);
        if loops.is_empty() && anchor.is_none() {
            continue;
        }
        let centroid = add(groups.sites.origin(), groups.list[group].aggregate.centroid_offset());
        let middle = grid.pixel_from_world(centroid);
        let middle = [0, 1].map(|axis| middle[axis].clamp(0.0, plot.max[axis]));
        let candidates = candidates(loops, &plot, middle);
        let label = |text: String, is_name: bool| {
            let half_width = (0.5 * font::width(&text, LABEL_TEXT) + 4.0).max(HALF_HEIGHT);
            let half = [half_width, HALF_HEIGHT].map(|side| f64::from(side * unit));
            let inside = obstacles.inside(loops, &candidates, half, middle);
            let (plate, leader) = match inside {
                Some(plate) => (plate, None),
                None => (obstacles.beside(anchor?, half)?, anchor),
            };
            Some(Label { group, text, is_name, plate, leader })
        };
        let name = groups.name(group).filter(|name| elided(name, MAX_CHARACTERS) == *name);
        // In a small scene the points show numbers of their own.
        let word = if is_small { "Group " } else { "" };
        let found = (name.and_then(|name| label(name.into(), true)))
            .or_else(|| label(format!("{word}{}", coloured.tag(group)), false));
        let Some(found) = found else { continue };
        obstacles.taken.push(found.plate);
        if let Some(anchor) = found.leader {
            obstacles.taken.extend(steps(anchor, &found.plate).map(Bounds::at));
            leaders += 1;
        }
        labels.push(found);
    }
    labels
}

fn plate_at(centre: Point<2>, half: [f64; 2]) -> Bounds<2> {
    Bounds::new(add(centre, half.map(|side| -side)), add(centre, half))
}

/// The end of a leader line from `anchor`: the nearest point on the plate's middle line.
pub(crate) fn leader_end(anchor: Point<2>, plate: &Bounds<2>) -> Point<2> {
    let ([x, y], [width, height]) = (plate.centre(), plate.extent());
    let reach = (0.5 * (width - height)).max(0.0);
    [anchor[0].clamp(x - reach, x + reach), y]
}

/// Points along a leader line, too close for a plate to fit between them.
fn steps(anchor: Point<2>, plate: &Bounds<2>) -> impl Iterator<Item = Point<2>> + use<> {
    let end = leader_end(anchor, plate);
    (1..=6)
        .map(move |step| [0, 1].map(|a| anchor[a] + f64::from(step) / 7.0 * (end[a] - anchor[a])))
}

impl Obstacles {
    /// What a plate would hide, if it may go there.
    fn cost(&self, plate: &Bounds<2>) -> Option<f64> {
        let hidden = self.hidden.under(plate);
        let is_free = || !self.taken.iter().any(|other| other.touches(plate));
        (hidden <= MAX_HIDDEN && self.plot.encloses(plate) && is_free()).then_some(hidden)
    }

    fn inside(
        &self,
        loops: &[Loop],
        candidates: &[Candidate],
        half: [f64; 2],
        middle: Point<2>,
    ) -> Option<Bounds<2>> {
        // Room counts up to a point. Past that, nearness to the group's points decides.
        let rated = |candidate: &Candidate| {
            let plate = plate_at(candidate.position, half);
            let merit = candidate.clearance.min(half[0] + half[1])
                - 0.03 * distance(candidate.position, middle)
                - 12.0 * half[1] * self.cost(&plate)?;
            Some((merit, plate))
        };
        let roomy = candidates.iter().filter(|candidate| candidate.clearance >= 0.8 * half[1]);
        let mut plates: Vec<(f64, Bounds<2>)> = roomy.filter_map(rated).collect();
        plates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let fits = |plate: &Bounds<2>| {
            let ends = [plate.min[0] + 0.3 * half[1], plate.max[0] - 0.3 * half[1]];
            ends.iter().all(|&x| is_inside(loops, [x, plate.centre()[1]]))
        };
        plates.into_iter().map(|(_, plate)| plate).find(fits)
    }

    fn beside(&self, anchor: Point<2>, half: [f64; 2]) -> Option<Bounds<2>> {
        let rated = |(away, direction): (f64, u32)| {
            let (sine, cosine) = (TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let offset = [cosine * (half[0] + away * half[1]), sine * (1.0 + away) * half[1]];
            let plate = plate_at(add(anchor, offset), half);
            let cost = away + 60.0 * self.cost(&plate)?;
            let is_crossed = |at: Point<2>| self.taken.iter().any(|other| other.contains(at));
            // The first steps may be on the anchor's own dot.
            (!steps(anchor, &plate).skip(3).any(is_crossed)).then_some((cost, plate))
        };
        let tried =
            DISTANCES.into_iter().flat_map(|away| (0..DIRECTIONS).map(move |it| (away, it)));
        tried.filter_map(rated).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, plate)| plate)
    }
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
