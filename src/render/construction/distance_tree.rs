//! The first chapter: the well-separated pairs, the spanner, and the merges.

use super::narrator::Narrator;
use super::step::Chapter::DistanceTree;
use crate::Engine;
use crate::diagram::PairSide;
use crate::format::{counted, short};
use crate::geometry::{Bounds, Point, distance};
use crate::job::{Cancelled, Job};
use crate::render::trees::StepTree;
use crate::render::{Annotation, Tint};
use crate::trees::DistanceNodeId;

/// Among more points, the certified engine is not made to find pairs that it has no use for.
const MAX_WITH_PAIRS: usize = 20_000;
const PAIRS_SHOWN: usize = 3;
const TIGHT: f64 = 0.1;
const MAX_EDGES: usize = 4000;
/// In a large scene, a merge is shown once the node has grown so many times.
const GROWTH: usize = 4;

fn ungrown() -> StepTree {
    StepTree::Distances { grown: Some(None), lit: None, members: Vec::new() }
}

impl Narrator<'_> {
    pub(super) fn distance_tree(&mut self, job: &Job) -> Result<(), Cancelled> {
        let count = counted(self.view.sites.point_count(), "point");
        let which =
            if self.is_small() { "" } else { " Only what is near the chosen place is shown." };
        let sentence = format!(
            "There are {count}. The distance-tree will join them into ever larger nodes, so that from \
             far away a node can stand for all its points.{which}"
        );
        self.step(DistanceTree, "Algorithm 1", sentence, self.nearby, Vec::new()).tree = ungrown();
        let is_paper = self.diagram.settings().engine == Engine::Paper;
        if is_paper || self.view.sites.len() <= MAX_WITH_PAIRS {
            self.pairs(is_paper, job)?;
        }
        let merges = self.merges();
        for (index, &node) in merges.iter().enumerate() {
            self.merge(node);
            if index == 0 || index + 1 == merges.len() {
                self.far_boundary(node);
            }
        }
        Ok(())
    }

    fn pairs(&mut self, is_paper: bool, job: &Job) -> Result<(), Cancelled> {
        let (count, mut pairs) =
            self.view.separated_pairs(|site| self.near.contains(&site), job)?;
        let edge =
            |pair: &[PairSide; 2]| pair.each_ref().map(|it| self.position(it.representative));
        let edges: Vec<[Point<2>; 2]> = pairs.iter().map(edge).collect();
        // Those whose circles can best be seen come first.
        let plainness =
            |[a, b]: &[PairSide; 2]| a.radius.max(b.radius) / distance(a.centre, b.centre);
        pairs.sort_by(|a, b| plainness(b).total_cmp(&plainness(a)));
        let with_circles = pairs.iter().filter(|pair| plainness(pair) > 0.0).count();
        let shown =
            pairs[..with_circles].iter().take(PAIRS_SHOWN - 1).chain(pairs.get(with_circles));
        for (index, pair) in shown.enumerate() {
            self.pair(pair, (index == 0).then_some(count));
        }
        let more = match is_paper {
            true => {
                "Its paths are at most twice as long as straight lines, so its edges are enough to merge by."
            }
            false => {
                "The paper merges along its edges. The certified engine takes the shortest of all edges instead."
            }
        };
        let near = if self.is_small() {
            ""
        } else {
            ", of which those among the nearest points are drawn"
        };
        let sentence = format!(
            "One edge for each pair makes the spanner: {}{near}. {more}",
            counted(count, "edge")
        );
        let marks = vec![Annotation::Segments(edges.into(), Tint::Accent.line(0.9))];
        self.step(DistanceTree, "Algorithm 1, step 2", sentence, self.nearby, marks).tree =
            ungrown();
        Ok(())
    }

    /// The first one is given with the `count` of all.
    fn pair(&mut self, [a, b]: &[PairSide; 2], count: Option<usize>) {
        let (radius, line) = (a.radius.max(b.radius), Tint::Pair.line(1.4));
        let mut marks = vec![Annotation::Segment([a.centre, b.centre], Tint::Pair.line(0.9))];
        for side in [a, b] {
            let margin = if radius > 0.0 { 0.0 } else { 9.0 };
            marks.push(Annotation::Circle { centre: side.centre, radius, margin, line });
            marks.push(self.marked(&side.sites, Tint::Pair));
        }
        let opening = count.map_or(String::new(), |count| {
            format!(
                "Any two points are on opposite sides of just one of {}. ",
                counted(count, "well-separated pair")
            )
        });
        let names = format!("{} and {}", self.name(&a.sites), self.name(&b.sites));
        let sentence = if radius > 0.0 {
            let gap = ((distance(a.centre, b.centre) - 2.0 * radius) / radius).floor();
            format!(
                "{opening}{names} are such a pair: their circles are {gap} radii apart, and 12 are enough."
            )
        } else {
            format!("{opening}Points with no close neighbour pair off singly, as {names} do.")
        };
        let circles = [a, b].map(|side| Bounds::around(side.centre, radius));
        let view = if radius > 0.0 { circles[0].union(&circles[1]) } else { self.nearby };
        self.step(DistanceTree, "Algorithm 1, step 1", sentence, view, marks).tree = ungrown();
    }

    /// All of them in their order, or in a large scene some above the point nearest to the pin.
    fn merges(&self) -> Vec<DistanceNodeId> {
        let (tree, count) = (self.view.tree, self.view.sites.len() as u32);
        if self.is_small() {
            return (count..=tree.root().0).map(DistanceNodeId).collect();
        }
        let first = tree.parent(DistanceNodeId::leaf(self.near[0]));
        let mut chain: Vec<_> = std::iter::successors(first, |&node| tree.parent(node)).collect();
        chain.dedup_by(|next, last| {
            *next != tree.root() && tree.site_count(*next) < GROWTH * tree.site_count(*last)
        });
        chain
    }

    /// The edges of `node` and of every merge before it, as far as they are in `view`.
    fn edges_until(&self, node: DistanceNodeId, view: &Bounds<2>) -> Annotation {
        let edges = (self.view.sites.len() as u32..=node.0).rev().map(DistanceNodeId);
        let ends = edges
            .filter_map(|it| Some(self.view.tree.edge(it)?.ends.map(|end| self.position(end))));
        let room = Bounds::around(view.centre(), view.side());
        let shown = ends.filter(|ends| room.contains(ends[0])).take(MAX_EDGES);
        Annotation::Segments(shown.collect(), Tint::Ink(0.8).line(0.95))
    }

    fn grown_to(node: DistanceNodeId) -> StepTree {
        StepTree::Distances { grown: Some(Some(node)), lit: Some(node), members: Vec::new() }
    }

    fn merge(&mut self, node: DistanceNodeId) {
        let tree = self.view.tree;
        let Some((edge, children)) = tree.edge(node).zip(tree.children(node)) else { return };
        let [a, b] = children.map(|child| self.name(tree.sites(child)));
        let sentence = format!(
            "The shortest edge left (pink, {} long) joins {a} and {b} into a node v (blue). Its edges \
             add up to s(v) = {}, and the ringed point l(v) stands for it.",
            self.length(edge.length),
            self.length(tree.span(node)),
        );
        // A tight node would be a speck among the rest.
        let own = self.around(tree.sites(node));
        let is_tight = own.side() < TIGHT * self.nearby.side();
        let view = if is_tight {
            Bounds::around(own.centre(), 1.5 * own.side())
        } else {
            own.union(&self.nearby)
        };
        let marks = vec![
            self.edges_until(node, &view),
            Annotation::Segments(
                [edge.ends.map(|end| self.position(end))].into(),
                Tint::Pair.line(3.0),
            ),
            self.marked(tree.sites(node), Tint::Accent),
            Annotation::ring(self.representative(node), 9.0, Tint::Accent.line(1.4)),
        ];
        self.step(DistanceTree, "Algorithm 1, step 4", sentence, view, marks).tree =
            Self::grown_to(node);
    }

    fn far_boundary(&mut self, node: DistanceNodeId) {
        let (outer, inner) = (self.view.far_boundary(node), self.view.inner_boundary(node));
        let sites = self.view.tree.sites(node);
        let whose = if node == self.view.tree.root() {
            "The root has them too"
        } else {
            "Each node gets two boxes about l(v)"
        };
        let sentence = format!(
            "{whose}. From outside E(v), of side 8 s(v) / β = {} with β = {}, {} can be taken as \
             one point. E′(v) is half as wide.",
            self.length(outer.side()),
            short(self.view.beta),
            self.name(sites),
        );
        let label = |own: Bounds<2>, text: &str| {
            Annotation::Label([own.min[0], own.max[1]], text.into(), Tint::Accent)
        };
        let marks = vec![
            Annotation::Frame(outer, Tint::Accent.line(1.6)),
            Annotation::Frame(inner, Tint::Accent.line(0.9)),
            label(outer, "E(v)"),
            label(inner, "E′(v)"),
            self.marked(sites, Tint::Accent),
        ];
        self.step(DistanceTree, "Algorithm 1, step 4", sentence, outer, marks).tree =
            Self::grown_to(node);
    }
}
