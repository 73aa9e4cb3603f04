//! What every chapter of a construction works from, and the marks and words that they share.

use super::step::{Chapter, Step};
use crate::diagram::TreeView;
use crate::format::{counted, elided};
use crate::geometry::{Bounds, Point, distance};
use crate::render::trees::StepTree;
use crate::render::{Annotation, Highlights, Tint};
use crate::scene::{Dataset, Projection};
use crate::trees::{DistanceNodeId, SiteId};
use crate::{Cell, Diagram};

/// Among more points, only what is near the path is shown.
pub(super) const MAX_SHOWN_WHOLE: usize = 16;
/// That is taken from this many points.
const NEAR: usize = 9;
/// A larger set goes by its size.
const MAX_NAMED: usize = 6;
/// More points than this are marked by a sample.
const MAX_MARKED: usize = 20_000;
/// Round what a step speaks of, as a share of its side.
const MARGIN: f64 = 0.13;

pub(super) struct Narrator<'a> {
    pub diagram: &'a Diagram,
    pub view: TreeView<'a>,
    points: &'a Dataset,
    projection: &'a Projection,
    pub pin: Point<2>,
    pub cell: Cell<2>,
    pub members: Vec<SiteId>,
    /// The sites nearest to the pin, the nearest first, and their bounds. In a small scene, all.
    pub near: Vec<SiteId>,
    pub nearby: Bounds<2>,
    pub steps: Vec<Step>,
}

/// Rounded down, since it may be a bound.
pub(super) fn share(ratio: f64) -> String {
    format!("{}%", (1000.0 * ratio.max(0.0)).floor() / 10.0)
}

impl<'a> Narrator<'a> {
    pub fn new(
        diagram: &'a Diagram,
        view: TreeView<'a>,
        (points, projection): (&'a Dataset, &'a Projection),
        (pin, cell, members): (Point<2>, Cell<2>, Vec<SiteId>),
    ) -> Self {
        let mut near: Vec<SiteId> = view.sites.ids().collect();
        near.sort_by_cached_key(|&site| distance(view.sites.get(site).position, pin).to_bits());
        near.truncate(if near.len() <= MAX_SHOWN_WHOLE { MAX_SHOWN_WHOLE } else { NEAR });
        let nearby = Bounds::of(near.iter().map(|&site| view.sites.get(site).position));
        Self {
            diagram,
            view,
            points,
            projection,
            pin,
            cell,
            members,
            near,
            nearby,
            steps: Vec::new(),
        }
    }

    pub fn is_small(&self) -> bool {
        self.view.sites.len() <= MAX_SHOWN_WHOLE
    }

    /// Adds a step on a blank canvas, beside the whole distance-tree. It frames `spoken_of`.
    pub fn step(
        &mut self,
        chapter: Chapter,
        in_paper: &'static str,
        sentence: String,
        spoken_of: Bounds<2>,
        of_trees: Vec<Annotation>,
    ) -> &mut Step {
        let pin = Some(self.pin).filter(|_| chapter != Chapter::DistanceTree);
        let Bounds { min, max } = pin.map_or(spoken_of, |pin| spoken_of.union(&Bounds::at(pin)));
        let least =
            1e-12 * min.iter().chain(&max).fold(1e-280, |most: f64, along| most.max(along.abs()));
        let margin = (MARGIN * Bounds::new(min, max).side()).max(least);
        let view = Bounds::new(min.map(|low| low - margin), max.map(|high| high + margin));
        let blank = Highlights { depth: Some(0), veil: Some(1.0), ..Highlights::default() };
        let highlights = Highlights { pin, hides_cluster: true, of_trees, ..blank };
        let tree = self.lit_leaves(&[]);
        self.steps.push_mut(Step { chapter, in_paper, sentence, view, highlights, tree })
    }

    pub fn lit_leaves(&self, sites: &[SiteId]) -> StepTree {
        StepTree::Distances { grown: None, lit: None, members: self.view.leaf_positions(sites) }
    }

    pub fn position(&self, site: SiteId) -> Point<2> {
        self.view.sites.get(site).position
    }

    /// l(v).
    pub fn representative(&self, node: DistanceNodeId) -> Point<2> {
        self.position(self.view.tree.representative(node))
    }

    pub fn sites_of(&self, nodes: impl IntoIterator<Item = DistanceNodeId>) -> Vec<SiteId> {
        nodes.into_iter().flat_map(|node| self.view.tree.sites(node)).copied().collect()
    }

    pub fn around(&self, sites: &[SiteId]) -> Bounds<2> {
        Bounds::of(sites.iter().map(|&site| self.position(site)))
    }

    pub fn marked(&self, sites: &[SiteId], tint: Tint) -> Annotation {
        let sample = sites.iter().step_by(sites.len().div_ceil(MAX_MARKED).max(1));
        Annotation::Points(sample.map(|&site| self.view.sites.get(site)).collect(), tint)
    }

    /// Such as "{0, 3}", or "12 points" where the canvas could not show their names.
    pub fn name(&self, sites: &[SiteId]) -> String {
        let rows = self.view.sites.rows_of(sites);
        if rows.len() > MAX_NAMED || self.points.len() > crate::limits::MAX_SMALL_SCENE {
            return counted(rows.len(), "point");
        }
        let name =
            |&row: &usize| self.points.label(row).map_or(row.to_string(), |it| elided(it, 12));
        format!("{{{}}}", rows.iter().map(name).collect::<Vec<_>>().join(", "))
    }

    pub fn length(&self, length: f64) -> String {
        let rounded = crate::format::rounded_to(length, 0.002 * length);
        self.projection.length_label(rounded, self.pin)
    }
}
