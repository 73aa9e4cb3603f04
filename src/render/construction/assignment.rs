//! The third chapter in the paper engine: how the cell gets its cluster.

use super::decomposition::marked_box;
use super::narrator::Narrator;
use super::step::Chapter::Assignment;
use crate::CellType;
use crate::format::{amount, counted, percent, short};
use crate::geometry::{Bounds, Point, add, dot, length, normalised, scaled};
use crate::influence::{Account, CoverNode, InfluenceValue, Removal};
use crate::render::trees::{AggregationDrawing, StepTree};
use crate::render::{Annotation, Tint};
use crate::trees::SiteId;
use crate::trees::aggregation::ShownNode;
use std::sync::Arc;

/// Of more balls than this, only some that are the best so far are shown.
const MAX_BALLS: usize = 10;
/// Of a larger cover, only the strongest nodes get a box and an arrow.
const MAX_DRAWN: usize = 150;
/// The line is shown so many degrees before it reaches the best half-plane.
const TURNS: [f64; 3] = [150.0, 100.0, 50.0];
/// The longest arrow, as a share of the view.
const LONGEST_ARROW: f64 = 0.42;

impl Narrator<'_> {
    pub(super) fn assignment(&mut self) {
        let is_type_two = self.cell.cell_type() == CellType::Two;
        match is_type_two.then(|| self.diagram.account_of(&self.cell)).flatten() {
            Some(Account::Balls(balls, winner)) => self.balls(&balls, winner),
            Some(Account::Cover { query, nodes, tree }) => self.cover(query, &nodes, tree),
            _ => {
                let how = match is_type_two {
                    true => "A type-2 cell takes the best cluster of one place in it",
                    false => {
                        "A type-1 cell takes the best of its dominating node, as if its points were one"
                    }
                };
                let sentence = format!("{how}: {} (yellow).", self.name(&self.members));
                let marks = self.with_cell(vec![self.marked(&self.members, Tint::Member)]);
                let (view, tree) = (
                    self.around(&self.members).union(&self.nearby),
                    self.lit_leaves(&self.members),
                );
                self.step(Assignment, "", sentence, view, marks).tree = tree;
            }
        }
    }

    pub(super) fn with_cell(&self, mut marks: Vec<Annotation>) -> Vec<Annotation> {
        marks.extend(
            self.cell.bounds.filter(|_| self.cell.hole.is_none()).into_iter().flat_map(marked_box),
        );
        marks
    }

    fn balls(&mut self, balls: &[(Removal, InfluenceValue)], winner: usize) {
        let mut best = 0;
        let best_so_far = (0..balls.len()).map(|index| {
            // The engine's own choice settles a tie.
            let is_better =
                index == winner || index < winner && balls[index].1.ratio_to(balls[best].1) > 1.0;
            best = if is_better { index } else { best };
            best
        });
        let mut shown: Vec<(usize, usize)> = best_so_far.enumerate().collect();
        if shown.len() > MAX_BALLS {
            shown.retain(|(index, best)| index == best);
            let stride = shown.len().div_ceil(MAX_BALLS - 2);
            shown = shown.into_iter().rev().step_by(stride).rev().collect();
            shown.extend((winner + 1 < balls.len()).then_some((balls.len() - 1, winner)));
        }
        let centre = self.cell.bounds.map_or(self.pin, |cube| cube.centre());
        let inside =
            |own: &Self, index: usize| own.sites_of(balls[index..].iter().map(|it| it.0.node));
        // The recorded distance is from a box higher up, so the circle is drawn through the node.
        let radius = |own: &Self, index: usize| {
            crate::geometry::distance(centre, own.representative(balls[index].0.node))
        };
        let circle = |own: &Self, index: usize, line| Annotation::Circle {
            centre,
            radius: radius(own, index),
            margin: 0.0,
            line,
        };
        for (number, &(index, best)) in shown.iter().enumerate() {
            let (sites, (removal, influence)) = (inside(self, index), balls[index]);
            let opening = match number {
                0 => "The recorded nodes are tried from the farthest in. ",
                _ => "",
            };
            let verdict = match index == best {
                true => "the best so far".into(),
                false => format!(
                    "less than the {} of the best so far (black circle)",
                    short(balls[best].1.value())
                ),
            };
            let sentence = format!(
                "{opening}The blue ball reaches the node recorded at {} and holds a weight of {}. \
                 Its influence is {}: {verdict}.",
                self.length(removal.distance),
                amount(self.view.sites.sum_of(&sites).weight),
                short(influence.value()),
            );
            let marks = [
                circle(self, best, Tint::INK.line(1.2)),
                circle(self, index, Tint::Accent.line(1.8)),
            ];
            let marks = self.with_cell([&marks[..], &[self.marked(&sites, Tint::Accent)]].concat());
            let widest = if self.is_small() { radius(self, 0) } else { radius(self, best) };
            let view = Bounds::around(centre, widest.max(radius(self, index)));
            let tree =
                StepTree::Distances { grown: None, lit: Some(removal.node), members: Vec::new() };
            self.step(Assignment, "Algorithm 2, modified step 2", sentence, view, marks).tree =
                tree;
        }
        let sentence = format!(
            "No ball is left, so the best one gives the cell its cluster: {} (yellow).",
            self.name(&self.members)
        );
        let marks = self.with_cell(vec![
            circle(self, winner, Tint::INK.line(1.8)),
            self.marked(&self.members, Tint::Member),
        ]);
        let (view, tree) = (
            Bounds::around(centre, radius(self, winner)).union(&self.nearby),
            self.lit_leaves(&self.members),
        );
        self.step(Assignment, "Algorithm 2, modified step 2", sentence, view, marks).tree = tree;
    }

    fn cover(&mut self, query: Point<2>, nodes: &[CoverNode<2>], tree: Vec<ShownNode<2>>) {
        let mut drawn: Vec<&CoverNode<2>> = nodes.iter().collect();
        drawn.sort_by(|a, b| length(b.pull).total_cmp(&length(a.pull)));
        drawn.truncate(MAX_DRAWN);
        let view = Bounds::of(drawn.iter().map(|node| node.representative).chain([query]));
        let tree: Arc<[ShownNode<2>]> = tree.into();
        let drawing = |tints: Vec<Option<Tint>>| {
            StepTree::Aggregation(AggregationDrawing { nodes: tree.clone(), tints })
        };
        let boxes = tree.iter().filter(|node| node.sites.len() > 1).map(|node| node.cube);
        let sentence = "The aggregation-tree sorts the points into nested boxes. Each node has the \
                        smallest box of a quadtree that holds its points, and one of them to stand for all.";
        let marks = self.with_cell(
            boxes.clone().map(|cube| Annotation::Frame(cube, Tint::Ink(0.7).line(0.9))).collect(),
        );
        // A root box that straddles an axis is as large as a double can be.
        let near = boxes
            .filter(|cube| cube.side() <= 8.0 * view.side())
            .fold(view, |all, cube| all.union(&cube));
        self.step(Assignment, "Algorithm 4", sentence.into(), near, marks).tree =
            drawing(Vec::new());

        let whole = drawing(vec![Some(Tint::Accent); nodes.len()]);
        let cubes = drawn.iter().filter(|node| node.sites.len() > 1);
        let mut marks: Vec<Annotation> =
            cubes.map(|node| Annotation::Frame(node.cube, Tint::Accent.line(1.2))).collect();
        marks.extend(
            drawn
                .iter()
                .map(|node| Annotation::ring(node.representative, 8.0, Tint::Accent.line(1.2))),
        );
        let strongest = if drawn.len() < nodes.len() {
            format!(" The {} strongest are drawn.", drawn.len())
        } else {
            String::new()
        };
        let sentence = format!(
            "The effective cover is {} (blue), each so small for its distance from the cell that \
             its ringed point can pull for all of it.{strongest}",
            counted(nodes.len(), "node"),
        );
        self.step(Assignment, "Algorithm 5, step 2", sentence, view, self.with_cell(marks)).tree =
            whole.clone();

        let net_of = |is_in: &dyn Fn(&CoverNode<2>) -> bool| {
            nodes.iter().filter(|node| is_in(node)).fold([0.0; 2], |net, node| add(net, node.pull))
        };
        let best = net_of(&|node| node.is_chosen);
        let arrow = |pull: Point<2>, longest: f64, line| {
            Annotation::Vector(
                [query, add(query, scaled(pull, LONGEST_ARROW * view.side() / longest))],
                line,
            )
        };
        let room = view.union(&Bounds::around(query, LONGEST_ARROW * view.side()));
        let pulls = drawn
            .iter()
            .map(|node| arrow(node.pull, length(drawn[0].pull), Tint::Accent.line(1.4)));
        let lines = drawn.iter().map(|node| [query, node.representative]).collect();
        let marks = pulls.chain([Annotation::Segments(lines, Tint::Ink(0.3).line(0.7))]).collect();
        let sentence = "Each node of the cover pulls the centre of the cell toward itself (blue \
                        arrows), the harder the heavier and nearer it is.";
        self.step(Assignment, "Algorithm 5, step 3", sentence.into(), room, marks).tree = whole;

        for turn in TURNS.into_iter().chain([0.0]) {
            let angle = best[1].atan2(best[0]) - turn.to_radians();
            let normal = if turn == 0.0 { normalised(best) } else { [angle.cos(), angle.sin()] };
            let is_in = |node: &CoverNode<2>| {
                if turn == 0.0 { node.is_chosen } else { dot(node.pull, normal) > 0.0 }
            };
            let sites: Vec<SiteId> =
                nodes.iter().filter(|it| is_in(it)).flat_map(|it| it.sites.clone()).collect();
            let (net, name) = (net_of(&is_in), self.name(&sites));
            let pulls = format!("{} as hard as the best side", percent(length(net) / length(best)));
            let sentence = match turn {
                0.0 => format!(
                    "Here the net pull (black arrow) is strongest, so this side gives the cell its cluster: {name} (yellow)."
                ),
                _ if sites.is_empty() => continue,
                _ => format!(
                    "A line turns about the cell. Its shaded side holds {name} (yellow), whose net pull (black arrow) is {pulls}."
                ),
            };
            let marks = vec![
                Annotation::HalfPlane { through: query, normal, line: Tint::INK.line(1.2) },
                arrow(net, length(best), Tint::INK.line(2.2)),
                self.marked(&sites, Tint::Member),
            ];
            let tints = nodes
                .iter()
                .map(|node| Some(if is_in(node) { Tint::Member } else { Tint::Accent }));
            self.step(Assignment, "Algorithm 5, step 3", sentence, room, marks).tree =
                drawing(tints.collect());
        }
    }
}
