//! The regions of a labelled plane, with smooth borders. All that it needs is the label at any
//! position.

mod square;
#[cfg(test)]
mod tests;

use super::{Curve, Point, scaled};
use crate::job::{Cancelled, JobStep};
use rayon::prelude::*;
use square::{Edge, Node, SIDE, Square, TracedSquare};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) type Label = u64;

/// The label of all that is beyond the traced area. No region may have it.
const OUTSIDE: Label = 0;
/// Along the longer side. An island that fits between their corners is found only from a seed.
const SQUARES_ACROSS: f64 = 300.0;
/// The grid starts this share of a square outside the area. The numbers are irregular, so that no
/// lattice line runs along an axis of symmetry, where labels are tied.
const GRID_OFFSET: [f64; 2] = [0.618_034, 0.732_051];
/// How far a curve may be from the edges that it replaces, in lattice steps.
const FIT_TOLERANCE: f64 = 10.0;
/// Each round follows a thin region at least one square farther.
const MAX_ROUNDS: usize = 100;
/// A square that is split this often holds noise, or very many borders.
const MANY_SPLITS: usize = 4000;
const MAX_NOISY_SQUARES: usize = 100;
/// A step along the lattice changes the label at under a thousandth of all places, even with very
/// many borders. If it does at this share of them, the labels are noise.
const MAX_UNSTEADY: f64 = 0.01;

#[derive(Debug, PartialEq)]
pub(crate) enum TraceError {
    Cancelled,
    /// The label changes at random over an area, so there are no borders to find.
    Noise,
}

impl From<Cancelled> for TraceError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// The line between two regions, from one junction to the next.
#[derive(Debug, Clone)]
pub(crate) struct Border {
    pub curve: Curve,
    /// On its left and on its right.
    labels: [Label; 2],
    ends: [Node; 2],
}

#[derive(Debug)]
pub(crate) struct Subdivision {
    borders: Vec<Border>,
}

impl Subdivision {
    /// Traces a little more than the area from the origin to `size`. Borders are right to about a
    /// part in 10,000 of its longer side. Each seed's region is found even if it is very small.
    pub fn trace(
        size: [f64; 2],
        label: impl Fn(Point<2>) -> Label + Sync,
        seeds: &[Point<2>],
        step: JobStep<'_>,
    ) -> Result<Self, TraceError> {
        let side = size[0].max(size[1]) / SQUARES_ACROSS;
        let (origin, scale) = (scaled(GRID_OFFSET, -side), side / f64::from(SIDE));
        let from_lattice = |at: Point<2>| [0, 1].map(|axis| origin[axis] + scale * at[axis]);
        let to_lattice = |at: &Point<2>| [0, 1].map(|axis| (at[axis] - origin[axis]) / scale);
        let counts = size.map(|length| (length / side).ceil() as i32 + 1);
        let seeds: Vec<Point<2>> = seeds.iter().map(to_lattice).collect();
        let edges = edges(counts, &|at| label(from_lattice(at)), &seeds, step)?;
        let border = |Chain { nodes, labels }: Chain| {
            let points: Vec<Point<2>> =
                nodes.iter().map(|node| from_lattice(node.map(f64::from))).collect();
            let curve = Curve::fitted(&points, FIT_TOLERANCE * scale);
            Border { curve, labels, ends: [nodes[0], nodes[nodes.len() - 1]] }
        };
        Ok(Self { borders: chains(&edges).into_par_iter().map(border).collect() })
    }

    pub fn borders(&self) -> impl Iterator<Item = &Border> {
        self.borders.iter().filter(|border| !border.labels.contains(&OUTSIDE))
    }

    /// The union of the regions whose labels have each key, as closed curves that have it on their
    /// left. A region with no key is left out.
    pub fn unions<K: Ord>(&self, key: impl Fn(Label) -> Option<K>) -> BTreeMap<K, Vec<Curve>> {
        let mut sides: BTreeMap<K, BTreeMap<Node, Vec<(Node, Curve)>>> = BTreeMap::new();
        for &Border { ref curve, labels, ends: [from, to] } in &self.borders {
            let [left, right] =
                labels.map(|label| (label != OUTSIDE).then(|| key(label)).flatten());
            if left == right {
                continue;
            }
            if let Some(left) = left {
                sides.entry(left).or_default().entry(from).or_default().push((to, curve.clone()));
            }
            if let Some(right) = right {
                sides
                    .entry(right)
                    .or_default()
                    .entry(to)
                    .or_default()
                    .push((from, curve.reversed()));
            }
        }
        sides.into_iter().map(|(key, sides)| (key, closed_curves(sides))).collect()
    }
}

/// Joins curves end to end. They are listed by their first node, and each comes with its last.
fn closed_curves(mut leaving: BTreeMap<Node, Vec<(Node, Curve)>>) -> Vec<Curve> {
    let mut closed = Vec::new();
    for start in leaving.keys().copied().collect::<Vec<_>>() {
        while let Some((mut end, mut curve)) = leaving.get_mut(&start).and_then(Vec::pop) {
            while end != start
                && let Some((next_end, next)) = leaving.get_mut(&end).and_then(Vec::pop)
            {
                curve.pieces.extend(next.pieces);
                end = next_end;
            }
            closed.push(curve);
        }
    }
    closed
}

/// The straight edges of all the borders in a grid with these many squares, and round it.
fn edges(
    counts: [i32; 2],
    label: &(impl Fn(Point<2>) -> Label + Sync),
    seeds: &[Point<2>],
    JobStep { job, share }: JobStep<'_>,
) -> Result<Vec<Edge>, TraceError> {
    let [columns, rows] = counts;
    let row_of_corners = |row: i32| {
        let corner = |column: i32| label([column, row].map(|index| f64::from(index * SIDE)));
        job.check().map(|()| (0..=columns).map(corner).collect())
    };
    let corners: Vec<Vec<Label>> =
        (0..=rows).into_par_iter().map(row_of_corners).collect::<Result<_, _>>()?;

    if is_noise(&corners, label) {
        return Err(TraceError::Noise);
    }

    let mut pending: Vec<[i32; 2]> =
        (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row])).collect();
    let mut found: Vec<Vec<Edge>> = vec![Vec::new(); pending.len()];
    let mut forced: HashMap<[i32; 2], Vec<Node>> = HashMap::new();
    let (noisy, progress) = (AtomicUsize::new(0), share / found.len() as f64);
    for round in 0..MAX_ROUNDS {
        let trace = |place: &[i32; 2]| {
            job.check()?;
            job.advance(if round == 0 { progress } else { 0.0 });
            let [column, row] = place.map(|index| index as usize);
            let square = Square {
                min: place.map(|index| index * SIDE),
                corners: [row, row + 1].map(|row| [corners[row][column], corners[row][column + 1]]),
                label,
                seeds,
                forced: forced.get(place).map_or(&[], Vec::as_slice),
            };
            let traced = square.trace();
            let is_noise =
                traced.splits > MANY_SPLITS && noisy.fetch_add(1, Relaxed) >= MAX_NOISY_SQUARES;
            if is_noise { Err(TraceError::Noise) } else { Ok(traced) }
        };
        let traced: Vec<TracedSquare> = pending.par_iter().map(trace).collect::<Result<_, _>>()?;
        let mut again = BTreeSet::new();
        for ([column, row], square) in pending.into_iter().zip(traced) {
            found[(row * columns + column) as usize] = square.edges;
            // Finer detail in a square that is already a blur is not worth another round.
            for node in square.surprises.into_iter().filter(|_| square.splits <= MANY_SPLITS) {
                for place in squares_touching(node, counts) {
                    forced.entry(place).or_default().push(node);
                    again.insert(place);
                }
            }
        }
        pending = again.into_iter().collect();
    }
    let mut edges = found.concat();
    edges.extend(frame(&edges, counts.map(|count| count * SIDE), corners[0][0]));
    Ok(edges)
}

/// Looks one step aside from some of the grid's corners.
fn is_noise(corners: &[Vec<Label>], label: &impl Fn(Point<2>) -> Label) -> bool {
    const STRIDE: usize = 4;
    let (mut tried, mut changed) = (0.0, 0.0);
    for (row, labels) in corners.iter().enumerate().step_by(STRIDE) {
        for (column, &own) in labels.iter().enumerate().step_by(STRIDE) {
            let aside = [column, row].map(|index| index as f64 * f64::from(SIDE) + 1.0);
            (tried, changed) = (tried + 1.0, changed + f64::from(label(aside) != own));
        }
    }
    // A very narrow plot has so few corners that a handful may be on borders.
    changed > (MAX_UNSTEADY * tried).max(10.0)
}

/// A node on the line between two squares must be sampled by both, or they would disagree.
fn squares_touching(node: Node, counts: [i32; 2]) -> impl Iterator<Item = [i32; 2]> {
    let [columns, rows] = [0, 1]
        .map(|axis| ((node[axis] - 1) / SIDE).max(0)..=(node[axis] / SIDE).min(counts[axis] - 1));
    rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
}

/// The edges round the grid, anticlockwise from the origin, which has the label `first`.
fn frame(inner: &[Edge], [width, height]: Node, first: Label) -> Vec<Edge> {
    let way_round = |[x, y]: Node| match () {
        () if y == 0 => Some(x),
        () if x == width => Some(width + y),
        () if y == height => Some(2 * width + height - x),
        () => (x == 0).then_some(2 * (width + height) - y),
    };
    // Where an edge meets the frame, the label after it is the one on its right as it leaves.
    let mut stops: BTreeMap<i32, (Node, Option<Label>)> = BTreeMap::new();
    for &Edge { ends: [from, to], labels: [left, right] } in inner {
        for (node, after) in [(from, right), (to, left)] {
            stops.extend(way_round(node).map(|way| (way, (node, Some(after)))));
        }
    }
    for corner in [[width, 0], [width, height], [0, height]] {
        stops.extend(way_round(corner).map(|way| (way, (corner, None))));
    }
    let (mut from, mut label) = ([0, 0], first);
    let edge = |(to, after): (Node, Option<Label>)| {
        let edge = Edge { ends: [from, to], labels: [label, OUTSIDE] };
        (from, label) = (to, after.unwrap_or(label));
        edge
    };
    stops.into_values().chain([([0, 0], None)]).map(edge).collect()
}

struct Chain {
    nodes: Vec<Node>,
    labels: [Label; 2],
}

/// Joins edges into chains that run from junction to junction, or round an island.
fn chains(edges: &[Edge]) -> Vec<Chain> {
    let mut meeting: HashMap<Node, Vec<usize>> = HashMap::new();
    for (index, edge) in edges.iter().enumerate() {
        edge.ends.iter().for_each(|&node| meeting.entry(node).or_default().push(index));
    }
    let ends = || (0..edges.len()).flat_map(|index| [(index, 0), (index, 1)]);
    let at_junctions = ends().filter(|&(index, end)| meeting[&edges[index].ends[end]].len() != 2);
    let (mut is_used, mut chains) = (vec![false; edges.len()], Vec::new());
    for (mut index, end) in at_junctions.chain(ends()) {
        let (mut node, labels) = (edges[index].ends[end], edges[index].labels);
        let mut nodes = vec![node];
        while !std::mem::replace(&mut is_used[index], true) {
            let [from, to] = edges[index].ends;
            node = if from == node { to } else { from };
            nodes.push(node);
            if let [one, other] = meeting[&node][..] {
                index = if one == index { other } else { one };
            }
        }
        if nodes.len() > 1 {
            chains.push(Chain { nodes, labels: [labels[end], labels[1 - end]] });
        }
    }
    chains
}
