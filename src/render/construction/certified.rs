//! The second and third chapters in the certified engine: each box's candidate, and the proof.

use super::decomposition::{marked_box, run_of_splits, times};
use super::narrator::{Narrator, share};
use super::step::Chapter::{Assignment, BoxTree};
use crate::diagram::{BoxStep, StepResult};
use crate::geometry::{Bounds, Point, add, distance, dot, scaled, sub};
use crate::influence::Tried;
use crate::render::trees::StepTree;
use crate::render::{Annotation, Tint};
use crate::trees::SiteId;

/// A candidate that is proved to have less than this is as good as none.
const MIN_RATIO: f64 = 0.05;
/// A larger cluster is not framed, since the box would be lost beside it.
const MAX_FRAMED: usize = 64;

fn has_candidate(step: &BoxStep<2>) -> bool {
    step.result != StepResult::Split || step.notes.ratio.is_some_and(|ratio| ratio >= MIN_RATIO)
}

impl Narrator<'_> {
    fn needed(&self) -> String {
        share(1.0 - self.diagram.settings().epsilon + 1e-12)
    }

    /// The members of a box's candidate, with its ball or half-plane.
    fn candidate(&self, step: &BoxStep<2>) -> (Vec<SiteId>, Vec<Annotation>) {
        let (centre, line) = (step.cube.centre(), Tint::INK.line(1.2));
        let those = |is_in: &dyn Fn(Point<2>) -> bool| -> Vec<SiteId> {
            self.view.sites.ids().filter(|&site| is_in(self.position(site))).collect()
        };
        let (sites, outline) = match step.notes.candidate {
            Some(Tried::Ball(radius)) => (
                those(&|at| distance(at, centre) <= radius * (1.0 + 1e-9)),
                Some(Annotation::Circle { centre, radius, margin: 0.0, line }),
            ),
            Some(Tried::HalfPlane(normal)) => (
                those(&|at| dot(sub(at, centre), normal) > 0.0),
                Some(Annotation::HalfPlane { through: centre, normal, line }),
            ),
            Some(Tried::Point(at)) => (vec![self.view.sites.nearest(at)], None),
            None => (Vec::new(), None),
        };
        let sites = if step.result == StepResult::Split { sites } else { self.members.clone() };
        let marks = outline.into_iter().chain([self.marked(&sites, Tint::Member)]).collect();
        (sites, marks)
    }

    fn with_members(&self, cube: &Bounds<2>, sites: &[SiteId]) -> Bounds<2> {
        let near = if sites.len() <= MAX_FRAMED { self.around(sites) } else { self.nearby };
        near.union(&Bounds::around(cube.centre(), cube.side()))
    }

    pub(super) fn certified_boxes(&mut self, path: &[BoxStep<2>]) {
        let root = path.first().map(|step| step.cube).or(self.cell.hole).unwrap_or(self.nearby);
        let sentence = format!(
            "The root box (grey) is so wide that outside it one cluster is proved to have {} of the \
             best influence. The path to the cross starts here.",
            self.needed()
        );
        self.step(BoxTree, "", sentence, root, marked_box(root).into()).at_depth(0, true);
        let mut first = 0;
        for run in path.chunk_by(|a, b| !has_candidate(a) && !has_candidate(b)) {
            let (depth, last) = (first + run.len() - 1, &run[run.len() - 1]);
            let (mut marks, depths) = run_of_splits(run, first);
            let (mut view, proved) = (run[0].cube, last.notes.ratio.map_or(String::new(), share));
            let sentence = if has_candidate(last) {
                let (sites, of_candidate) = self.candidate(last);
                marks.extend(of_candidate);
                view = self.with_members(&last.cube, &sites);
                let (name, needed) = (self.name(&sites), self.needed());
                match last.result {
                    StepResult::Split => format!(
                        "{depths}: the candidate {name} (yellow) is proved to have only {proved} of the best influence all over the grey box. {needed} is needed, so the box splits in four."
                    ),
                    _ if last.notes.ratio.is_none() => format!(
                        "{depths}: nothing can rival {name} (yellow) in the grey box, so it is a cell."
                    ),
                    _ => format!(
                        "{depths}: the candidate {name} (yellow) is proved to have {proved} of the best influence all over the grey box. {needed} is enough, so the box is a cell."
                    ),
                }
            } else {
                let times = times(run.len());
                format!(
                    "{depths}: the points are so near the box, for its size, that no one cluster can serve all of it. It splits in four{times}."
                )
            };
            self.step(BoxTree, "", sentence, view, marks).at_depth(depth, true);
            first = depth + 1;
        }
    }

    /// The cluster that does best against the cell's own, and where: at a corner if one wins there,
    /// or else at the nearest place that is tried.
    fn closest_rival(&self, cube: &Bounds<2>) -> Option<(Vec<SiteId>, Point<2>, bool)> {
        let own = self.view.sites.sum_of(&self.members).id;
        (0..12).find_map(|doublings| {
            let outward =
                |corner| scaled(sub(cube.corner(corner), cube.centre()), 2f64.powi(doublings));
            let places = (0..4).map(|corner| add(cube.centre(), outward(corner)));
            let rivals = places.map(|at| (self.diagram.best_sites(at), at, doublings == 0));
            let share = |at: Point<2>| self.diagram.true_ratio(&self.members, at);
            (rivals.filter(|(sites, ..)| self.view.sites.sum_of(sites).id != own))
                .min_by(|a, b| share(a.1).total_cmp(&share(b.1)))
        })
    }

    pub(super) fn certificate(&mut self, path: &[BoxStep<2>]) {
        let Some(last) = path.last() else { return };
        let of_box =
            |(depth, step): (usize, &BoxStep<2>)| Some([depth as f64, step.notes.ratio?.max(0.0)]);
        let shares: Vec<[f64; 2]> = path.iter().enumerate().filter_map(of_box).collect();
        let chart = StepTree::Shares(shares.clone(), 1.0 - self.diagram.settings().epsilon);
        let (name, own) = (self.name(&self.members), self.with_cell(self.candidate(last).1));
        let view = self.with_members(&last.cube, &self.members);
        if let Some((rival, place, is_at_corner)) = self.closest_rival(&last.cube) {
            let standing = match is_at_corner {
                true => format!(
                    "at the ringed corner of the cell, where {name} (yellow) still has {} of its influence",
                    share(self.diagram.true_ratio(&self.members, place))
                ),
                false => format!(
                    "only outside the cell, at the ringed place. At the cell's corners {name} (yellow) is the best"
                ),
            };
            let sentence = format!(
                "The closest rival, {} (pink circles), wins {standing}.",
                self.name(&rival)
            );
            let rings = rival
                .iter()
                .take(4 * MAX_FRAMED)
                .map(|&site| Annotation::ring(self.position(site), 8.0, Tint::Pair.line(1.4)));
            let marks = own.iter().cloned().chain(rings).chain([Annotation::ring(
                place,
                5.0,
                Tint::Accent.line(2.0),
            )]);
            let view = view.union(&self.with_members(&Bounds::at(place), &rival));
            self.step(Assignment, "", sentence, view, marks.collect()).tree =
                self.lit_leaves(&self.members);
        }
        let recent = &shares[shares.len().saturating_sub(4)..];
        let risen: Vec<String> = recent.iter().map(|[_, ratio]| share(*ratio)).collect();
        let sentence = format!(
            "The proof divides the least influence that the candidate can have in a box by the most \
             that any rival can. The gap closes as the boxes shrink: {}, where {} is needed.",
            risen.join(", "),
            self.needed(),
        );
        let boxes = path[path.len().saturating_sub(4)..].iter().map(|step| step.cube);
        let view = boxes.clone().fold(view, |all, cube| all.union(&cube));
        let marks =
            boxes.map(|cube| Annotation::Frame(cube, Tint::INK.line(0.9))).chain(own).collect();
        if !shares.is_empty() {
            self.step(Assignment, "", sentence, view, marks).tree = chart;
        }
    }
}
