//! What the user has chosen about the groups.

use super::{Dataset, Projection};
use crate::diagram::{GroupHierarchy, Groups, Sites};
use crate::format::{counted, grouped, short};
use crate::geometry::distance;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A point's nearest few are all but surely in its group.
const NEIGHBOURS: usize = 4;

/// Groups change as points move, so a name is kept with one point, and names that point's group.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GroupName {
    pub point: usize,
    pub name: String,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Grouping {
    /// `None` takes the natural number.
    pub count: Option<usize>,
    pub names: Vec<GroupName>,
}

/// All that it takes to get a scene's groups from their hierarchy.
#[derive(Clone)]
pub(crate) struct GroupRequest {
    pub grouping: Grouping,
    pub min_weight: f64,
    pub points: Arc<Dataset>,
    pub projection: Projection,
}

/// The window compares requests every frame, so the points are compared by address.
impl PartialEq for GroupRequest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.points, &other.points)
            && (&self.grouping, self.min_weight, self.projection)
                == (&other.grouping, other.min_weight, other.projection)
    }
}

impl GroupRequest {
    /// The user's own groups, if the points have any.
    pub fn given<const D: usize>(&self, sites: &Sites<D>) -> Option<Groups<D>> {
        let own = self.points.categories.as_ref()?;
        Some(Groups::given(sites.clone(), &own.names, &own.of_point, |row| self.points.weight(row)))
    }

    /// Why the number of groups that was asked for cannot be had, if it cannot.
    pub fn objection<const D: usize>(&self, hierarchy: &GroupHierarchy<D>) -> Option<String> {
        let max = hierarchy.splits.max_count(self.min_weight);
        let count = self.grouping.count.filter(|&count| count > max)?;
        let cause = match self.min_weight > 0.0 {
            true => format!("with each weighing at least {}", short(self.min_weight)),
            false => format!("at {}", counted(hierarchy.sites.len(), "distinct position")),
        };
        Some(format!(
            "{} were asked for, but the points, {cause}, allow at most {}",
            counted(count, "group"),
            grouped(max as u64)
        ))
    }

    /// Where named groups have merged, the name that is nearest the peak shows.
    pub fn cut<const D: usize>(&self, hierarchy: &GroupHierarchy<D>) -> Groups<D> {
        let mut groups = hierarchy.cut(self.grouping.count, self.min_weight);
        let mut nearest = vec![f64::INFINITY; groups.list.len()];
        for GroupName { point, name } in
            self.grouping.names.iter().filter(|name| name.point < self.points.len())
        {
            let position = self.projection.world_from_user(self.points.position(*point));
            let Some(group) = groups.nearest_to(position) else { continue };
            let away = distance(position, groups.peak(group));
            if away < nearest[group] {
                nearest[group] = away;
                (groups.list[group].name, groups.list[group].named_point) =
                    (name.clone(), Some(*point));
            }
        }
        groups
    }
}

impl Grouping {
    /// An empty name gives the group its number again.
    pub fn rename(&mut self, groups: &Groups, group: usize, name: &str) {
        let own = &groups.list[group];
        let point = own.named_point.unwrap_or_else(|| groups.sites.rows_of(&[own.peak])[0]);
        self.names.retain(|kept| kept.point != point);
        let name = name.trim();
        self.names.extend((!name.is_empty()).then(|| GroupName { point, name: name.into() }));
    }

    /// Call before `rows`, in increasing order, are removed from `points`. A name whose point goes
    /// passes to a near neighbour, and goes too if they all do.
    pub fn follow_removal(&mut self, points: &Dataset, rows: &[usize]) {
        self.names.retain_mut(|name| {
            let away = |row: usize| distance(points.xy[row], points.xy[name.point]);
            let heir = match rows.binary_search(&name.point) {
                Err(_) => Some(name.point),
                Ok(_) => (0..points.len())
                    .filter(|row| rows.binary_search(row).is_err())
                    .min_by(|&a, &b| away(a).total_cmp(&away(b)))
                    .filter(|&heir| {
                        rows.iter().filter(|&&row| away(row) < away(heir)).count() <= NEIGHBOURS
                    }),
            };
            heir.inspect(|&heir| name.point = heir - rows.partition_point(|&row| row < heir))
                .is_some()
        });
    }
}
