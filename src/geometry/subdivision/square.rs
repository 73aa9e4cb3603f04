//! The borders inside one square of the coarse grid.
//!
//! This is marching squares on a lattice far too fine to sample in full. Labels are asked for at
//! nodes whose coordinates are even, and a border crosses a lattice line at the odd node between
//! two that differ. Bisection finds the crossings on a rectangle's sides. If they do not join up
//! in a simple way, the rectangle is halved, and the new line takes the labels of its ends from
//! the sides. So neighbours always agree, and the borders form a plane graph whatever the labels.

use super::Label;
use crate::geometry::{Point, add, distance, distance_to_segment, length, scaled, sub};

pub(super) type Node = [i32; 2];

/// The side of a square, in lattice steps.
pub(super) const SIDE: i32 = 1024;
/// A straight edge stands for a border that passes within this many steps of its middle.
const TOLERANCE: f64 = 6.0;
/// Borders that still meet in a rectangle this small are joined at its centre.
const MIN_SIDE: i32 = 8;

/// A straight piece of a border.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub ends: [Node; 2],
    /// On its left and on its right.
    pub labels: [Label; 2],
}

#[derive(Debug, Clone, Copy)]
struct Crossing {
    at: Node,
    before: Label,
    after: Label,
}

/// The labels along a line, in the direction of its axis.
#[derive(Clone)]
struct Line {
    first: Label,
    crossings: Vec<Crossing>,
}

impl Line {
    fn split(&self, axis: usize, at: i32) -> [Self; 2] {
        let count = self.crossings.partition_point(|crossing| crossing.at[axis] < at);
        let (low, high) = self.crossings.split_at(count);
        let middle = low.last().map_or(self.first, |crossing| crossing.after);
        [
            Self { first: self.first, crossings: low.to_vec() },
            Self { first: middle, crossings: high.to_vec() },
        ]
    }
}

struct Rectangle {
    min: Node,
    max: Node,
    /// For each axis, the two sides that run along it, the lower first.
    sides: [[Line; 2]; 2],
}

impl Rectangle {
    /// Anticlockwise from the lowest corner.
    fn crossings(&self) -> Vec<Crossing> {
        let [[bottom, top], [left, right]] = &self.sides;
        let backward = top.crossings.iter().rev().chain(left.crossings.iter().rev());
        let turned = backward.map(|it| Crossing { before: it.after, after: it.before, ..*it });
        bottom.crossings.iter().chain(&right.crossings).copied().chain(turned).collect()
    }
}

#[derive(Default)]
pub(super) struct TracedSquare {
    pub edges: Vec<Edge>,
    /// Nodes that turned out not to have the label that bisection took them to have, because a
    /// region crosses a line and back between two samples.
    pub surprises: Vec<Node>,
    pub splits: usize,
}

pub(super) struct Square<'a, F> {
    pub min: Node,
    /// At the low and high x, on the bottom and then the top.
    pub corners: [[Label; 2]; 2],
    /// Takes a position in lattice steps.
    pub label: &'a F,
    /// Each is inside a region that may be tiny.
    pub seeds: &'a [Point<2>],
    /// Nodes that bisection must not pass over.
    pub forced: &'a [Node],
}

fn position(node: Node) -> Point<2> {
    node.map(f64::from)
}

fn middle_of([from, to]: [Node; 2]) -> Point<2> {
    scaled(add(position(from), position(to)), 0.5)
}

impl<F: Fn(Point<2>) -> Label> Square<'_, F> {
    pub fn trace(&self) -> TracedSquare {
        let (min, max) = (self.min, self.min.map(|low| low + SIDE));
        let [[a, b], [c, d]] = self.corners;
        let (lower_right, upper_left) = ([max[0], min[1]], [min[0], max[1]]);
        let sides = [
            [self.line([min, lower_right], [a, b]), self.line([upper_left, max], [c, d])],
            [self.line([min, upper_left], [a, c]), self.line([lower_right, max], [b, d])],
        ];
        let mut traced = TracedSquare::default();
        self.resolve(Rectangle { min, max, sides }, &mut traced);
        traced
    }

    fn line(&self, ends: [Node; 2], labels: [Label; 2]) -> Line {
        let mut line = Line { first: labels[0], crossings: Vec::new() };
        self.bisect(ends, labels, false, &mut line.crossings);
        line
    }

    fn bisect(
        &self,
        [from, to]: [Node; 2],
        [before, after]: [Label; 2],
        must_look: bool,
        found: &mut Vec<Crossing>,
    ) {
        let middle = [0, 1].map(|axis| (from[axis] + to[axis]) / 2);
        let is_between = |node: &Node| {
            (0..2).all(|axis| (from[axis]..=to[axis]).contains(&node[axis]))
                && ![from, to].contains(node)
        };
        if to[0] - from[0] + to[1] - from[1] == 2 {
            found.extend((before != after).then_some(Crossing { at: middle, before, after }));
        } else if before != after || must_look || self.forced.iter().any(is_between) {
            let label = (self.label)(position(middle));
            self.bisect([from, middle], [before, label], false, found);
            self.bisect([middle, to], [label, after], false, found);
        }
    }

    fn resolve(&self, rectangle: Rectangle, traced: &mut TracedSquare) {
        let (Rectangle { min, max, .. }, crossings) = (&rectangle, rectangle.crossings());
        let axis = usize::from(max[1] - min[1] > max[0] - min[0]);
        if max[axis] - min[axis] <= MIN_SIDE {
            let centre = [0, 1].map(|axis| (min[axis] + max[axis]) / 2);
            let simple = self.parallel_edges(&crossings);
            return traced.edges.extend(simple.unwrap_or_else(|| star(&crossings, centre)));
        }
        let is_inside = |at: &Point<2>| {
            (0..2).all(|axis| (f64::from(min[axis])..=f64::from(max[axis])).contains(&at[axis]))
        };
        if !self.seeds.iter().any(is_inside)
            && let Some(edges) =
                self.parallel_edges(&crossings).or_else(|| self.bundle(&rectangle, &crossings))
        {
            return traced.edges.extend(edges);
        }
        for half in self.halves(rectangle, axis, traced) {
            self.resolve(half, traced);
        }
    }

    fn halves(&self, whole: Rectangle, axis: usize, traced: &mut TracedSquare) -> [Rectangle; 2] {
        let Rectangle { min, max, sides } = whole;
        let (mut from, mut to, cut) = (min, max, (min[axis] + max[axis]) / 2);
        (from[axis], to[axis]) = (cut, cut);
        let [[low_near, high_near], [low_far, high_far]] =
            sides[axis].each_ref().map(|side| side.split(axis, cut));
        let labels = [high_near.first, high_far.first];
        for (end, taken) in [from, to].into_iter().zip(labels) {
            traced.surprises.extend(((self.label)(position(end)) != taken).then_some(end));
        }
        let mut line = Line { first: labels[0], crossings: Vec::new() };
        // A look at the middle is what finds an island.
        self.bisect([from, to], labels, true, &mut line.crossings);
        traced.splits += 1;

        let half = |min, max, along: [Line; 2], across: [Line; 2]| Rectangle {
            min,
            max,
            sides: if axis == 0 { [along, across] } else { [across, along] },
        };
        let [low_end, high_end] = sides[1 - axis].clone();
        [
            half(min, to, [low_near, low_far], [low_end, line.clone()]),
            half(from, max, [high_near, high_far], [line, high_end]),
        ]
    }

    /// Joins the crossings in pairs by edges that lie side by side, if that is how the borders run.
    fn parallel_edges(&self, crossings: &[Crossing]) -> Option<Vec<Edge>> {
        let (count, pairs) = (crossings.len(), crossings.len() / 2);
        let starting_at = |first: usize| {
            let edge = |index: usize| {
                let [a, b] = [index, count - 1 - index].map(|at| crossings[(first + at) % count]);
                (a.before == b.after && a.after == b.before)
                    .then_some(Edge { ends: [a.at, b.at], labels: [a.before, a.after] })
            };
            let edges: Vec<Edge> = (0..pairs).map(edge).collect::<Option<_>>()?;
            let is_true = |index: usize| {
                let [left, right] = self.beside(edges[index].ends, TOLERANCE);
                // A region may be thinner than the tolerance, so a look may pass over close edges.
                let is_close = |other: &&Edge| {
                    let [from, to] = other.ends.map(position);
                    distance_to_segment(middle_of(edges[index].ends), from, to) <= 2.0 * TOLERANCE
                };
                edges[..=index].iter().filter(is_close).any(|edge| edge.labels[0] == left)
                    && edges[index..].iter().filter(is_close).any(|edge| edge.labels[1] == right)
            };
            (0..pairs).all(is_true).then_some(edges)
        };
        (count % 2 == 0).then(|| (0..pairs.max(1)).find_map(starting_at)).flatten()
    }

    /// Joins two tight bunches of crossings through one node. A region thinner than the lattice
    /// comes and goes along its length, and halving would follow every flicker.
    fn bundle(
        &self,
        Rectangle { min, max, .. }: &Rectangle,
        crossings: &[Crossing],
    ) -> Option<Vec<Edge>> {
        let previous = |index: usize| crossings[(index + crossings.len() - 1) % crossings.len()];
        let starts_bunch = |&index: &usize| {
            distance(position(previous(index).at), position(crossings[index].at)) > TOLERANCE
        };
        let starts: Vec<usize> = (0..crossings.len()).filter(starts_bunch).collect();
        let [one, other] = <[usize; 2]>::try_from(starts).ok()?.map(|index| crossings[index]);
        // It stays off the sides, where it would be taken for a crossing.
        let middle = [0, 1].map(|a| ((one.at[a] + other.at[a]) / 2).clamp(min[a] + 1, max[a] - 1));
        (self.beside([one.at, other.at], 2.0 * TOLERANCE) == [one.before, other.before])
            .then(|| star(crossings, middle))
    }

    /// The labels this far to the left and to the right of the middle of an edge.
    fn beside(&self, ends: [Node; 2], away: f64) -> [Label; 2] {
        let [from, to] = ends.map(position);
        let (middle, [x, y]) = (middle_of(ends), sub(to, from));
        [away, -away].map(|by| (self.label)(add(middle, scaled([-y, x], by / length([x, y])))))
    }
}

fn star(crossings: &[Crossing], centre: Node) -> Vec<Edge> {
    let edge = |it: &Crossing| Edge { ends: [it.at, centre], labels: [it.before, it.after] };
    crossings.iter().map(edge).collect()
}
