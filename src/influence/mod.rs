//! The influence models, one folder each, and what an engine may ask of one.

mod account;
mod assignment;
mod certificate;
mod cluster;
mod custom;
mod density;
mod falloff;
mod formula;
mod interface;
mod nearest;
mod own_models;
pub(crate) mod pixels;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use account::{Account, CoverNode, PaperNotes, Tried};
pub(crate) use assignment::{Assignment, PathRecord, Removal, Theory};
pub(crate) use certificate::{Notes, Prover};
pub(crate) use cluster::*;
pub use custom::{CustomModel, Member, Property, Violation, check_model};
pub(crate) use custom::{SharedModel, build_custom, check_properties};
pub use formula::Formula;
pub(crate) use formula::{FormulaError, FormulaText, PRESETS, Preset};
pub(crate) use interface::*;
pub(crate) use own_models::OwnModels;

use crate::Error;
use crate::geometry::{Bounds, HalfSpace, Point};
use crate::trees::{DistanceTree, SiteId, Trees};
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
            /// The [`Formula`] that was given to [`Diagram::of_model`](crate::Diagram::of_model).
            Formula,
        }

        impl Model {
            /// The built-in ones.
            #[cfg(test)]
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// Those that the user can choose by name.
            pub(crate) const NAMED: &[Self] = &[$(Self::$variant,)* Self::Formula];

            /// Whether it is the user's, and so has no certificate.
            pub(crate) fn is_own(self) -> bool {
                matches!(self, Self::Custom | Self::Formula)
            }

            pub(crate) fn about(self) -> &'static About {
                match self {
                    $(Self::$variant => &$folder::ABOUT,)*
                    Self::Custom => &custom::ABOUT,
                    Self::Formula => &formula::ABOUT,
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
                    Self::Custom | Self::Formula => None,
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
