//! The influence models, one folder each, and what an engine may ask of one.

mod assignment;
mod certificate;
mod custom;
mod density;
mod falloff;
mod nearest;
#[cfg(test)]
mod tests;
mod value;
mod vector;

pub(crate) use assignment::{Assignment, PathRecord, Removal, Theory};
pub(crate) use certificate::{Notes, Prover};
pub use custom::{CustomModel, Member, Property, Violation, check_model};
pub(crate) use custom::{SharedModel, build_custom};
pub(crate) use value::InfluenceValue;
pub(crate) use vector::Directions;

use crate::Error;
use crate::geometry::{Ball, Bounds, HalfSpace, Point};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, DistanceTree, SiteId, Trees};
use std::sync::Arc;

macro_rules! models {
    ($($(#[$attribute:meta])* $variant:ident => $folder:ident up to $dimensions:literal,)*) => {
        /// How a set of points C acts on a query point q: the influence F(C, q).
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Model {
            $($(#[$attribute])* $variant,)*
            /// The [`CustomModel`] that was given to [`Diagram::of_model`](crate::Diagram::of_model).
            Custom,
        }

        impl Model {
            /// The built-in ones.
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn about(self) -> &'static About {
                match self {
                    $(Self::$variant => &$folder::ABOUT,)*
                    Self::Custom => &custom::ABOUT,
                }
            }

            pub(crate) fn check_dimensions(self, dimensions: usize) -> Result<(), Error> {
                match self {
                    $(Self::$variant if dimensions > $dimensions => Err(Error::Invalid(format!(
                        "the {} model works in at most {} dimensions, and the points have {dimensions}",
                        self.about().name,
                        $dimensions
                    ))),)*
                    _ => Ok(()),
                }
            }

            /// `None` unless it is built in, and serves `D` dimensions.
            pub(crate) fn build<const D: usize>(self, setup: Setup<D>) -> Option<Box<dyn Influence<D>>> {
                match self {
                    // The constant keeps a model from being compiled for other dimensions.
                    $(Self::$variant => {
                        if const { D <= $dimensions } { Some($folder::build(setup)) } else { None }
                    })*
                    Self::Custom => None,
                }
            }
        }
    };
}

models! {
    /// The weight of C over the volume of the smallest ball about q that holds it.
    #[default]
    Density => density up to 4,
    /// The length of C's net pull on q, where each pull falls off as distance to the power −t.
    /// In 2 or 3 dimensions only.
    Vector => vector up to 3,
    /// One over the distance to a single point: the ordinary Voronoi diagram. Ignores weights.
    Nearest => nearest up to 4,
    /// The weight of C over the t-th power of its farthest distance from q. A low t gives a few
    /// broad clusters, t = 2 gives density's in the plane, and a high t nears the ordinary Voronoi
    /// diagram.
    Falloff => falloff up to 4,
}

/// How the command line and the window present a model.
pub(crate) struct About {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    pub uses_exponent: bool,
    pub uses_min_weight: bool,
}

/// What every model is built from.
pub(crate) struct Setup<const D: usize> {
    pub trees: Arc<Trees<D>>,
    pub epsilon: f64,
    pub exponent: f64,
    /// Lighter clusters do not compete. Zero when there is no such rule, and infinite when only the
    /// cluster of all the points competes.
    pub min_weight: f64,
}

/// Proved ratios are cut by this share, which is far more than rounding can add to them.
const ROUNDING: f64 = 1e-9;

/// How a cluster's members can be found again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape<const D: usize> {
    Everything,
    Site(SiteId),
    Ball(Ball<D>),
    HalfSpace(HalfSpace<D>),
    /// A node of the paper engine's distance-tree.
    Node(DistanceNodeId),
    /// The part of such a node that is best when its points are taken as coincident.
    BestOfNode(DistanceNodeId),
    /// Whatever the paper's assignment picks for the cell; it is run again to list them.
    Assigned,
    /// The exact answer at this query point.
    BestAt(Point<D>),
}

/// A cluster chosen for a box or a query point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cluster<const D: usize> {
    pub shape: Shape<D>,
    pub aggregate: Aggregate<D>,
    /// F(C, q) / Fmax(q) is at least this throughout.
    pub guarantee: f64,
    /// Roughly F(C, q) in the middle of the box. For colour and sorting, never for proof.
    pub influence: InfluenceValue,
}

/// The exact answer at one query point.
pub(crate) struct Best {
    pub members: Vec<SiteId>,
    pub influence: InfluenceValue,
}

/// Why a cluster wins at a query point, in a form that can be drawn.
#[derive(Debug, Clone)]
pub(crate) struct Explanation<const D: usize> {
    pub outline: Outline<D>,
    /// What `rivals` and `chosen` run along.
    pub axis: &'static str,
    /// Rival clusters, as their position along the axis and their share of the best influence.
    pub rivals: Vec<[f64; 2]>,
    pub chosen: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Outline<const D: usize> {
    Ball { radius: f64 },
    HalfSpace { side: HalfSpace<D>, pull: Point<D> },
}

pub(crate) trait Influence<const D: usize>: Theory + Send + Sync {
    /// F(C, q).
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue;

    /// The best cluster at `query`, from all the points.
    fn best(&self, query: Point<D>) -> Best;

    fn explain(&self, members: &[SiteId], shape: &Shape<D>, query: Point<D>) -> Explanation<D>;

    /// The one cluster that serves everywhere far away.
    fn far_shape(&self) -> Shape<D> {
        Shape::Everything
    }

    /// That cluster's ratio to the best, at least `1 / relative_radius` times the points' enclosing
    /// radius from their centre. `relative_radius` is below 1.
    fn far_guarantee(&self, relative_radius: f64) -> f64;

    /// The certified engine's stop rule, ready for the root box.
    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_>;

    /// The paper engine's choice of a cluster for each cell.
    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<D>,
        beta: f64,
    ) -> Box<dyn Assignment<D> + 'a>;

    /// The members of [`Shape::BestOfNode`], from those of the node: η in the paper.
    fn best_of_node(&self, sites: &[SiteId]) -> Vec<SiteId> {
        sites.to_vec()
    }

    /// The first bad answer that a user's model has given. Nothing found since can be trusted.
    fn fault(&self) -> Result<(), Error> {
        Ok(())
    }
}
