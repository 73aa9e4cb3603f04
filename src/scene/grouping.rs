//! What the user has chosen about the groups.

use super::{Categories, Dataset, Projection};
use crate::diagram::{GroupHierarchy, Groups, Sites};
use crate::format::{counted, grouped, short};
use crate::geometry::{Bounds, distance};
use crate::groups::NO_GROUP;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

/// A point's nearest few are all but surely in its group.
const NEIGHBOURS: usize = 4;
/// A group that takes more names than this to cover half of it has none.
const MAX_JOINED_NAMES: usize = 3;

/// Groups change as points move, so a name is kept with one point, and names that point's group.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GroupName {
    pub point: usize,
    /// Empty for a group that has only been given a colour.
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<[u8; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub named_among: Option<NamedAmong>,
}

impl GroupName {
    fn is_needed(&self) -> bool {
        !self.name.is_empty() || self.colour.is_some()
    }
}

/// How things stood when a group was named, which tells later whether it has merged with others.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NamedAmong {
    pub groups: usize,
    /// Those of the named group.
    pub points: usize,
}

/// What a group's colours are made from, where that is not left to the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct GroupLook {
    /// Its index in the full palette, and in the safe one.
    pub hue: Option<[u8; 2]>,
    /// One that the user picked, in sRGB.
    pub colour: Option<[u8; 3]>,
}

#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CorrectedGroup {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hue: Option<[u8; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colour: Option<[u8; 3]>,
}

/// Groups that the user has corrected, and which so no longer follow the points or a column.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct CorrectedGroups {
    pub list: Vec<CorrectedGroup>,
    /// For each point, an index in `list` or `NO_GROUP`. Points past its end were added later.
    pub of_point: Vec<u32>,
}

impl CorrectedGroups {
    pub fn group_of(&self, point: usize) -> u32 {
        self.of_point.get(point).copied().unwrap_or(NO_GROUP)
    }

    /// Whether they part the points just as `own` does, so that only names or colours differ.
    pub fn are_parted_as(&self, own: &Categories) -> bool {
        let (mut ours, mut theirs) = (HashMap::new(), HashMap::new());
        own.of_point.iter().enumerate().all(|(point, &category)| {
            let group = self.group_of(point);
            *ours.entry(category).or_insert(group) == group
                && *theirs.entry(group).or_insert(category) == category
        })
    }
}

/// Points go by their numbers among all of the scene's, whether or not they pass its filter.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Grouping {
    /// `None` takes the natural number.
    pub count: Option<usize>,
    pub names: Vec<GroupName>,
    /// They take the place of all else. A scene's file has them with its points.
    #[serde(skip)]
    pub corrected: Option<Arc<CorrectedGroups>>,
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

/// The name of the part that is over half of `total`, or else those of the few largest that are so
/// together. `parts` have their sizes, and come the largest first.
pub(crate) fn majority_name<'a>(
    parts: impl IntoIterator<Item = (&'a str, usize)>,
    total: usize,
) -> Option<String> {
    let (mut names, mut sum) = (Vec::new(), 0);
    for (name, size) in parts.into_iter().filter(|part| !part.0.is_empty()).take(MAX_JOINED_NAMES) {
        names.push(name);
        sum += size;
        if 2 * sum > total {
            return Some(names.join(" + "));
        }
    }
    None
}

impl GroupRequest {
    /// The user's own groups, if there are any.
    pub fn given<const D: usize>(&self, sites: &Sites<D>) -> Option<Groups<D>> {
        let (points, weight) = (&self.points, |row| self.points.weight(row));
        let Some(corrected) = &self.grouping.corrected else {
            let own = points.categories.as_ref()?;
            return Some(Groups::given(sites.clone(), &own.names, &own.of_point, weight));
        };
        let names = Vec::from_iter(corrected.list.iter().map(|group| group.name.clone()));
        let of_point = (0..points.len()).map(|it| corrected.group_of(points.index_in_whole(it)));
        Some(Groups::given(sites.clone(), &names, &Vec::from_iter(of_point), weight))
    }

    /// For each of `groups`, its label among `of_point`, which covers all the scene's points.
    pub fn labels_of(&self, groups: &Groups, of_point: &[u32]) -> Vec<usize> {
        let mut labels = vec![0; groups.list.len()];
        for (point, number) in groups.numbers().into_iter().enumerate().filter(|it| it.1 > 0) {
            labels[number as usize - 1] = of_point[self.points.index_in_whole(point)] as usize;
        }
        labels
    }

    /// One for each of the groups that came of this request.
    pub fn looks(&self, groups: &Groups) -> Vec<GroupLook> {
        if let Some(corrected) = &self.grouping.corrected {
            let kept = self.labels_of(groups, &corrected.of_point).into_iter();
            let kept = kept.map(|label| &corrected.list[label]);
            return kept.map(|group| GroupLook { hue: group.hue, colour: group.colour }).collect();
        }
        let colour = |point| self.grouping.names.iter().find(|it| it.point == point)?.colour;
        let colours = groups.list.iter().map(|group| group.named_point.and_then(colour));
        colours.map(|colour| GroupLook { hue: None, colour }).collect()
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

    /// Where named groups have merged, the name is that of the majority. Of equals, the one that
    /// is nearest the peak comes first.
    pub fn cut<const D: usize>(&self, hierarchy: &GroupHierarchy<D>) -> Groups<D> {
        let mut groups = hierarchy.cut(self.grouping.count, self.min_weight);
        let (whole, count) = (self.points.whole(), groups.list.len());
        let mut claims = vec![Vec::new(); count];
        for name in self.grouping.names.iter().filter(|name| name.point < whole.len()) {
            let position = self.projection.world_from_user(whole.position(name.point));
            // A filter may have taken away the point, and all of its group too.
            let is_among =
                |&group: &usize| groups.list[group].bounds.touches(&Bounds::at(position));
            let Some(group) = groups.nearest_to(position).filter(is_among) else { continue };
            let merged = name.named_among.filter(|then| then.groups > count);
            let size =
                merged.map_or(groups.list[group].aggregate.rows as usize, |then| then.points);
            claims[group].push((size, distance(position, groups.peak(group)), name));
        }
        for (group, mut claims) in groups.list.iter_mut().zip(claims) {
            claims.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
            let total = group.aggregate.rows as usize;
            let name = majority_name(claims.iter().map(|it| (it.2.name.as_str(), it.0)), total);
            let first = claims.first().filter(|it| name.is_some() || 2 * it.0 > total);
            (group.named_point, group.name) =
                (first.map(|it| it.2.point), name.unwrap_or_default());
        }
        groups
    }
}

impl Grouping {
    /// Names a group that was found among `points`. An empty name gives it its number again.
    pub fn rename(&mut self, (groups, group): (&Groups, usize), points: &Arc<Dataset>, name: &str) {
        let (entry, now) = self.entry(groups, group, points);
        (entry.name, entry.named_among) = (name.trim().into(), Some(now));
        self.names.retain(GroupName::is_needed);
    }

    pub fn recolour(
        &mut self,
        (groups, group): (&Groups, usize),
        points: &Arc<Dataset>,
        colour: Option<[u8; 3]>,
    ) {
        self.entry(groups, group, points).0.colour = colour;
        self.names.retain(GroupName::is_needed);
    }

    /// The entry that speaks for a group, which is made if there is none, and how things now stand.
    fn entry(
        &mut self,
        groups: &Groups,
        group: usize,
        points: &Arc<Dataset>,
    ) -> (&mut GroupName, NamedAmong) {
        let own = &groups.list[group];
        // A filter hides some of the group, which is taken to be as thinned as the rest.
        let scale = points.whole().len() as f64 / points.len() as f64;
        let now = NamedAmong {
            groups: groups.list.len(),
            points: (scale * f64::from(own.aggregate.rows)) as usize,
        };
        let known = self.names.iter().position(|kept| Some(kept.point) == own.named_point);
        let index = known.unwrap_or_else(|| {
            // The peak may hold the name of a small part, which is to come back when the group splits.
            let members = [own.peak]
                .into_iter()
                .chain(std::iter::once_with(|| groups.sites_of(group)).flatten());
            let mut candidates =
                members.map(|site| points.index_in_whole(groups.sites.rows_of(&[site])[0]));
            let at_peak = candidates.next().unwrap_or(0);
            let is_free = |point: &usize| self.names.iter().all(|kept| kept.point != *point);
            let point = [at_peak].into_iter().chain(candidates).find(is_free).unwrap_or(at_peak);
            self.names.retain(|kept| kept.point != point);
            self.names.push(GroupName { point, named_among: Some(now), ..GroupName::default() });
            self.names.len() - 1
        });
        (&mut self.names[index], now)
    }

    /// Call before `rows`, in increasing order, are removed from `points`. A name whose point goes
    /// passes to a near neighbour, and goes too if they all do.
    pub fn follow_removal(&mut self, points: &Dataset, rows: &[usize]) {
        if let Some(corrected) = self.corrected.as_mut().map(Arc::make_mut) {
            let kept = (0..points.len()).filter(|point| rows.binary_search(point).is_err());
            corrected.of_point = kept.map(|point| corrected.group_of(point)).collect();
        }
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

    /// Call when others have come in among the points. `numbers` has the new one of each.
    pub fn renumber(&mut self, numbers: &[usize]) {
        self.names.iter_mut().for_each(|name| name.point = numbers[name.point]);
        if let Some(corrected) = self.corrected.as_mut().map(Arc::make_mut) {
            let mut of_point = vec![NO_GROUP; numbers.iter().max().map_or(0, |last| last + 1)];
            numbers
                .iter()
                .enumerate()
                .for_each(|(old, &new)| of_point[new] = corrected.group_of(old));
            corrected.of_point = of_point;
        }
    }
}

#[test]
fn a_name_is_never_that_of_a_minority() {
    assert_eq!(majority_name([("oak", 6), ("ash", 4)], 10).as_deref(), Some("oak"));
    assert_eq!(majority_name([("oak", 5), ("ash", 4)], 10).as_deref(), Some("oak + ash"));
    assert_eq!(majority_name([("", 6), ("ash", 4)], 10), None);
    assert_eq!(majority_name([("a", 1); 10], 10), None);
}
