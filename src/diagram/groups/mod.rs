//! Groups among a diagram's points, and their territories. `docs/groups.md` has the method.
//!
//! A group's territory is where the winning cluster belongs almost wholly to that group. Groups
//! are a heuristic: the promise does not cover them.

mod census;
mod given;
mod majority;
mod overlap_rule;
mod partition;
mod shares;
mod territory_map;

pub(crate) use census::{ClusterCensus, GroupTotals};
pub(crate) use overlap_rule::OverlapRule;
pub(crate) use partition::{GroupHierarchy, Groups};
pub(crate) use shares::{Leader, Members, TERRITORY_SHARE};
pub(crate) use territory_map::TerritoryMap;
