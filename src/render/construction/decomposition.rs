//! The second chapter in the paper engine: Algorithm 2 on each box down the path.

use super::narrator::Narrator;
use super::step::Chapter::BoxTree;
use crate::diagram::{BoxStep, StepResult};
use crate::format::{counted, rough};
use crate::geometry::{Bounds, Point, add, scaled};
use crate::influence::PaperNotes;
use crate::limits::MAX_SMALL_SCENE;
use crate::render::{Annotation, Tint};
use crate::trees::DistanceNodeId;
use std::f64::consts::FRAC_PI_2;

/// The paper's cells are drawn only where so many boxes of the path's size span the view.
const MAX_BOXES_ACROSS: f64 = 90.0;
/// Nodes of a longer list are not ringed one by one.
const MAX_RINGED: usize = 30;
const SIDES_PER_CORNER: u32 = 16;

/// The box of a step, as every chapter marks it.
pub(super) fn marked_box(cube: Bounds<2>) -> [Annotation; 2] {
    [Annotation::Shade(vec![cube], Tint::Ink(1.0)), Annotation::Frame(cube, Tint::INK.line(1.6))]
}

/// The boxes that a run of splits passes through, and the words for it.
pub(super) fn run_of_splits(run: &[BoxStep<2>], first_depth: usize) -> (Vec<Annotation>, String) {
    let frames = run.iter().map(|step| Annotation::Frame(step.cube, Tint::INK.line(0.9)));
    let depths = match run.len() {
        1 => format!("Depth {first_depth}"),
        count => format!("Depths {first_depth} to {}", first_depth + count - 1),
    };
    (frames.chain(marked_box(run[run.len() - 1].cube)).collect(), depths)
}

/// The end of a sentence about so many splits.
pub(super) fn times(count: usize) -> String {
    match count {
        1 => String::new(),
        2 => ", twice over".into(),
        _ => format!(", {count} times over"),
    }
}

/// The curve at `away` from a box.
fn around_box(cube: &Bounds<2>, away: f64) -> Vec<[Point<2>; 2]> {
    let quarter = |(corner, turns): (usize, u32)| {
        (0..=SIDES_PER_CORNER).map(move |step| {
            let angle =
                FRAC_PI_2 * (f64::from(turns) + f64::from(step) / f64::from(SIDES_PER_CORNER));
            add(cube.corner(corner), scaled([angle.cos(), angle.sin()], away))
        })
    };
    let corners: Vec<Point<2>> = [3, 2, 0, 1].into_iter().zip(0..).flat_map(quarter).collect();
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]).collect()
}

/// The shortest line from a box to a point, with a name beside it.
fn reach(cube: &Bounds<2>, to: Point<2>, name: &str, tint: Tint) -> [Annotation; 2] {
    let from = [0, 1].map(|axis| to[axis].clamp(cube.min[axis], cube.max[axis]));
    let middle = scaled(add(from, to), 0.5);
    [Annotation::Segment([from, to], tint.line(1.6)), Annotation::Label(middle, name.into(), tint)]
}

impl Narrator<'_> {
    pub(super) fn decomposition(&mut self, path: &[BoxStep<2>]) {
        let root = self.view.far_boundary(self.view.tree.root());
        let sentence = "The root box (grey) is E(v) of the root. From outside it all the points act \
                        as one, so the outside is a single type-1 cell. The path to the cross starts here.";
        self.box_step("Algorithm 3", sentence.into(), (0, root), root, marked_box(root).into());
        let only_splits = |step: &BoxStep<2>| {
            step.result == StepResult::Split && step.notes.paper.removed.is_empty()
        };
        let are_alike = |a: &BoxStep<2>, b: &BoxStep<2>| {
            only_splits(a) && only_splits(b) && a.notes.paper.list.len() == b.notes.paper.list.len()
        };
        let mut first = 0;
        for run in path.chunk_by(are_alike) {
            let (depth, step) = (first + run.len() - 1, &run[run.len() - 1]);
            let notes = &step.notes.paper;
            if !notes.removed.is_empty() {
                self.recording(depth, step);
            } else if notes.domination.is_none() && step.result == StepResult::Split {
                self.splits(first, run);
            }
            self.domination(depth, step);
            match step.result {
                StepResult::Shrank(inner) => self.shrink(depth, step.cube, inner),
                StepResult::Stopped(_) if notes.list.is_empty() => {
                    self.empty_list(depth, step.cube)
                }
                _ => {}
            }
            first = depth + 1;
        }
    }

    fn box_step(
        &mut self,
        in_paper: &'static str,
        sentence: String,
        (depth, cube): (usize, Bounds<2>),
        spoken_of: Bounds<2>,
        marks: Vec<Annotation>,
    ) {
        let view = spoken_of.union(&cube);
        let has_cells = self.view.sites.len() <= MAX_SMALL_SCENE
            && view.side() <= MAX_BOXES_ACROSS * cube.side();
        self.step(BoxTree, in_paper, sentence, view, marks).at_depth(depth, has_cells);
    }

    /// Their points, with a ring round those that count as one node.
    fn marked_nodes(&self, nodes: &[DistanceNodeId], tint: Tint) -> Vec<Annotation> {
        let ring = |&node: &DistanceNodeId| {
            let bounds = self.around(self.view.tree.sites(node));
            let (centre, radius) = (bounds.centre(), 0.5 * bounds.diameter());
            (radius > 0.0).then(|| Annotation::Circle {
                centre,
                radius,
                margin: 8.0,
                line: tint.line(0.9),
            })
        };
        let rings = nodes.iter().take_while(|_| nodes.len() <= MAX_RINGED).filter_map(ring);
        rings.chain([self.marked(&self.sites_of(nodes.iter().copied()), tint)]).collect()
    }

    fn splits(&mut self, first_depth: usize, run: &[BoxStep<2>]) {
        let (mut marks, depths) = run_of_splits(run, first_depth);
        let (last, opened) =
            (&run[run.len() - 1], run.iter().map(|it| it.notes.paper.opened).sum());
        let list = &last.notes.paper.list;
        marks.extend(self.marked_nodes(list, Tint::Accent));
        let opening = match opened {
            0 => String::new(),
            1 => "a node whose E(v) overlaps the box gives way to its two children. Then ".into(),
            count => format!(
                "{count} nodes whose E(v) overlaps the box give way to their children. Then "
            ),
        };
        let sentence = format!(
            "{depths}: {opening}the list L holds {} (blue), all too near to be recorded, so the box \
             splits in four{}.",
            counted(list.len(), "node"),
            times(run.len()),
        );
        let view = run[0].cube.union(&self.around(&self.sites_of(list.iter().copied())));
        let in_paper =
            if opened > 0 { "Algorithm 2, steps 1 and 5" } else { "Algorithm 2, step 5" };
        self.box_step(in_paper, sentence, (first_depth + run.len() - 1, last.cube), view, marks);
    }

    fn recording(&mut self, depth: usize, BoxStep { cube, notes, .. }: &BoxStep<2>) {
        let PaperNotes { removed, list, nearest: Some(nearest), .. } = &notes.paper else { return };
        let far = 2.0 * cube.diameter() / self.view.beta;
        let recorded: Vec<DistanceNodeId> = removed.iter().map(|removal| removal.node).collect();
        let (sites, curve) = (self.sites_of(recorded.iter().copied()), around_box(cube, far));
        let view = (Bounds::of(curve.iter().map(|side| side[0])).union(&self.around(&sites)))
            .union(&Bounds::at(self.representative(nearest.node)));
        let mut marks = vec![Annotation::Segments(curve.into(), Tint::Pair.line(1.4))];
        marks.extend(marked_box(*cube));
        marks.extend(reach(cube, self.representative(nearest.node), "r_c", Tint::Pair));
        marks.extend(self.marked_nodes(list, Tint::Accent));
        marks.extend(self.marked_nodes(&recorded, Tint::Pair));
        let rest = match list.len() {
            0 => "None is left in the list L.".into(),
            1 => "One node (blue) stays in the list L.".into(),
            count => format!("{count} nodes (blue) stay in the list L, so the box splits."),
        };
        let sentence = format!(
            "Depth {depth}: beyond the curve, 2/β = {} diameters from the box, a node looks the same \
             from all of it. That records {} (pink), and the nearest so far is r_c = {} away. {rest}",
            rough(2.0 / self.view.beta),
            self.name(&sites),
            self.length(nearest.distance),
        );
        self.box_step("Algorithm 2, step 2", sentence, (depth, *cube), view, marks);
    }

    fn domination(&mut self, depth: usize, BoxStep { cube, notes, result }: &BoxStep<2>) {
        let PaperNotes { list, nearest, domination: Some([nearness, limit]), .. } = &notes.paper
        else {
            return;
        };
        let sites = self.sites_of(list.iter().copied());
        let (mut marks, mut view) = (Vec::from(marked_box(*cube)), self.around(&sites));
        marks.extend(self.marked_nodes(list, Tint::Accent));
        if let Some(other) = nearest.map(|nearest| self.representative(nearest.node)) {
            marks.extend(reach(cube, other, "r_c", Tint::Pair));
            view = view.union(&Bounds::at(other));
        }
        let verdict = match result {
            StepResult::Split => "so the others still matter, and the box splits",
            StepResult::Shrank(_) => "so it dominates",
            StepResult::Stopped(_) => "so it dominates, and the box is a type-1 cell",
        };
        let sentence = format!(
            "Depth {depth}: only {} (blue) is left in L. The far side of the box is {} r_c from it, and \
             the limit is β / 2P(n) = {}, {verdict}.",
            self.name(&sites),
            rough(*nearness),
            rough(*limit),
        );
        self.box_step("Algorithm 2, step 4", sentence, (depth, *cube), view, marks);
    }

    fn shrink(&mut self, depth: usize, cube: Bounds<2>, inner: Bounds<2>) {
        let marks = vec![
            Annotation::Shade(cube.without(Some(&inner)), Tint::Accent),
            Annotation::Frame(cube, Tint::INK.line(1.6)),
            Annotation::Frame(inner, Tint::INK.line(1.6)),
        ];
        let sentence = "The node counts as one point only outside its E(v). So the box shrinks to \
                        the small one round that, and the box less the small box (blue) is a type-1 cell.";
        self.box_step("Algorithm 2, step 4.1.2", sentence.into(), (depth, cube), cube, marks);
    }

    fn empty_list(&mut self, depth: usize, cube: Bounds<2>) {
        let sentence = "The list is empty: every point is far from the box, so any one place in it \
                        can stand for all of it. The box is a type-2 cell.";
        let view = Bounds::around(cube.centre(), 6.0 * cube.side());
        self.box_step(
            "Algorithm 2, step 3",
            sentence.into(),
            (depth, cube),
            view,
            marked_box(cube).into(),
        );
    }
}
