//! Whether a view is coloured by cluster or by group. Few points in view show their clusters, and
//! many their groups. A zoom passes gradually from one to the other.

use crate::diagram::Sites;
use crate::geometry::Bounds;
use crate::scene::{Layer, Style};
use crate::{Diagram, Model};

/// Up to this many points in view, each cluster is told from its neighbours. Among more, that would
/// be confetti, so only the Cluster layer goes on with it.
pub(super) const FEW_POINTS: f64 = 100.0;
const FEW_IN_CLUSTER_LAYER: f64 = 400.0;
/// The change is complete at this many times those, which is half the zoom, or else once all the
/// points are in view. It always takes a tenth more points.
const TRANSITION: [f64; 2] = [1.1, 4.0];

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct ColourPlan {
    /// How much of each colour is the cluster's own, chosen against its neighbours: from 0 to 1.
    pub detail: f32,
    /// Whether the rest comes from the groups.
    pub shows_groups: bool,
}

impl ColourPlan {
    /// `wants_groups` is whether the user has asked to see groups.
    pub fn new(style: &Style, diagram: &Diagram, view: &Bounds<2>, wants_groups: bool) -> Self {
        let Some(sites) = diagram.sites().filter(|_| style.layer.is_by_cluster()) else {
            return Self::default();
        };
        // The vector model's clusters are half-planes, which nearly all mix groups.
        let has_groups = style.layer == Layer::Groups && diagram.settings().model != Model::Vector;
        let detail = match style.layer {
            _ if has_groups && wants_groups => 0.0,
            Layer::Cluster => detail(sites, view, FEW_IN_CLUSTER_LAYER),
            _ => detail(sites, view, FEW_POINTS),
        };
        Self { detail, shows_groups: has_groups && detail < 1.0 }
    }

    /// Whether the legend and the labels speak of clusters.
    pub fn is_mostly_clusters(&self) -> bool {
        self.detail > 0.5 || !self.shows_groups
    }
}

fn detail(sites: &Sites, view: &Bounds<2>, few: f64) -> f32 {
    let all = sites.len() as f64;
    let many = all.clamp(TRANSITION[0] * few, TRANSITION[1] * few);
    // A pan onto empty ground must not count as a zoom, so a view counts as holding at least half
    // the points that it would if they were even.
    let [width, height] = view.extent().map(|side| (side / sites.bounds().side()).min(1.0));
    let even = 0.5 * all * width * height;
    let shown = match all {
        _ if all <= few => return 1.0,
        _ if even >= many => return 0.0,
        _ => sites.within(view, many as usize).map_or(many, |shown| shown.len() as f64),
    };
    let share = ((many / shown.max(even)).ln() / (many / few).ln()).clamp(0.0, 1.0);
    (share * share * (3.0 - 2.0 * share)) as f32
}
