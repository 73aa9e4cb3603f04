//! What the user can do to the groups by hand.

use super::group_contents::names_from;
use crate::diagram::{GroupHierarchy, Sites};
use crate::groups::NO_GROUP;
use crate::render::ColouredGroups;
use crate::scene::{CorrectedGroup, CorrectedGroups, GroupRequest, Grouping};
use crate::{Error, Job, PointSet};
use std::sync::Arc;

/// Groups go by their indices as they are shown, and points by theirs among those that are shown.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Correction {
    Assign(Vec<usize>, Destination),
    Merge([usize; 2]),
    /// In two, across its deepest valley.
    Split(usize),
    /// An empty name gives a group its number again.
    Rename(Vec<(usize, String)>),
    /// Each group takes the name of what most of it is, in the column with this index.
    NameFrom(usize),
    Colour(usize, Option<[u8; 3]>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    NewGroup,
    Group(usize),
    NoGroup,
}

impl Correction {
    /// Whether it may take too long to be done between two frames of the window.
    pub fn is_slow(&self) -> bool {
        matches!(self, Self::Split(_) | Self::NameFrom(_))
    }

    /// `coloured` are the groups that came of `request`.
    pub fn applied(
        &self,
        request: &GroupRequest,
        coloured: &ColouredGroups,
        job: &Job,
    ) -> Result<Grouping, Error> {
        let (groups, points, mut grouping) =
            (&coloured.groups, &request.points, request.grouping.clone());
        // A name or a colour leaves found groups free to follow the points.
        match self {
            &Self::NameFrom(column) => {
                let source = points.table().map_err(Error::Invalid)?;
                let column = source.table.column(column);
                let names = if column.has_categories() {
                    names_from(groups, &source, &column)
                } else {
                    Vec::new()
                };
                if names.is_empty() {
                    return Err(Error::Invalid(format!(
                        "no group is mostly of one value of {}",
                        column.title
                    )));
                }
                return Self::Rename(names).applied(request, coloured, job);
            }
            Self::Rename(names) if !groups.are_given() => names
                .iter()
                .for_each(|(group, name)| grouping.rename((groups, *group), points, name)),
            Self::Colour(group, colour) if !groups.are_given() => {
                grouping.recolour((groups, *group), points, *colour)
            }
            _ => {
                let (mut fixed, labels) = fixed(request, coloured);
                self.correct(&mut fixed, &labels, (request, coloured), job)?;
                grouping.corrected = Some(Arc::new(without_empty_groups(fixed)));
            }
        }
        Ok(grouping)
    }

    /// `labels` has the index in `fixed` of each group that is shown.
    fn correct(
        &self,
        fixed: &mut CorrectedGroups,
        labels: &[usize],
        (request, coloured): (&GroupRequest, &ColouredGroups),
        job: &Job,
    ) -> Result<(), Error> {
        let CorrectedGroups { list, of_point } = fixed;
        // It is dropped again if no point goes into it.
        let new = list.len() as u32;
        list.push(CorrectedGroup::default());
        match self {
            Self::Assign(points, destination) => {
                let label = match *destination {
                    Destination::NewGroup => new,
                    Destination::Group(group) => labels[group] as u32,
                    Destination::NoGroup => NO_GROUP,
                };
                points.iter().for_each(|&it| of_point[request.points.index_in_whole(it)] = label);
            }
            &Self::Merge(mut pair) => {
                // The larger keeps its name and its colour.
                pair.sort_by_key(|&group| {
                    std::cmp::Reverse(coloured.groups.list[group].aggregate.rows)
                });
                let [kept, lost] = pair.map(|group| labels[group] as u32);
                of_point.iter_mut().filter(|label| **label == lost).for_each(|label| *label = kept);
            }
            &Self::Split(group) => {
                let is_member = |point: &usize| of_point[*point] as usize == labels[group];
                let shown = (0..request.points.len()).map(|it| request.points.index_in_whole(it));
                let is_in_lighter = lighter_half(request, shown.filter(is_member), job)?;
                let all = Vec::from_iter((0..of_point.len()).filter(is_member));
                all.into_iter().filter(|&it| is_in_lighter(it)).for_each(|it| of_point[it] = new);
            }
            Self::Rename(names) => names
                .iter()
                .for_each(|(group, name)| list[labels[*group]].name = name.trim().into()),
            Self::NameFrom(_) => {}
            &Self::Colour(group, colour) => list[labels[group]].colour = colour,
        }
        Ok(())
    }
}

/// The groups as they stand, with a label for every point of the scene, and the label of each group
/// that is shown.
fn fixed(request: &GroupRequest, coloured: &ColouredGroups) -> (CorrectedGroups, Vec<usize>) {
    let (groups, points, whole) = (&coloured.groups, &request.points, request.points.whole());
    let named = |name: &String| CorrectedGroup { name: name.clone(), ..Default::default() };
    let mut fixed = match (&request.grouping.corrected, &whole.categories) {
        (Some(corrected), _) => CorrectedGroups::clone(corrected),
        (None, Some(own)) if groups.are_given() => CorrectedGroups {
            list: own.names.iter().map(named).collect(),
            of_point: own.of_point.clone(),
        },
        (None, _) => {
            // A point that the filter hides goes with the nearest that it shows.
            let nearest =
                |&at: &[f64; 2]| groups.nearest_to(request.projection.world_from_user(at));
            let mut of_point = vec![NO_GROUP; whole.len()];
            if points.subset.is_some() {
                of_point = whole
                    .xy
                    .iter()
                    .map(|at| nearest(at).map_or(NO_GROUP, |it| it as u32))
                    .collect();
            }
            for (point, number) in groups.numbers().into_iter().enumerate() {
                of_point[points.index_in_whole(point)] = number.checked_sub(1).unwrap_or(NO_GROUP);
            }
            let found = groups.list.iter().zip(request.looks(groups));
            let list = found
                .map(|(group, look)| CorrectedGroup { colour: look.colour, ..named(&group.name) });
            CorrectedGroups { list: list.collect(), of_point }
        }
    };
    fixed.of_point.resize(whole.len(), NO_GROUP);
    let labels = request.labels_of(groups, &fixed.of_point);
    for (group, &label) in labels.iter().enumerate() {
        fixed.list[label].hue = Some(coloured.hue_indices(group));
    }
    (fixed, labels)
}

fn without_empty_groups(
    CorrectedGroups { list, mut of_point }: CorrectedGroups,
) -> CorrectedGroups {
    let (mut kept, mut new_labels) = (Vec::new(), vec![NO_GROUP; list.len()]);
    for label in of_point.iter_mut().filter(|label| **label != NO_GROUP) {
        let old = *label as usize;
        if new_labels[old] == NO_GROUP {
            new_labels[old] = kept.len() as u32;
            kept.push(list[old].clone());
        }
        *label = new_labels[old];
    }
    CorrectedGroups { list: kept, of_point }
}

/// Finds two groups among some of the scene's points, and tells whether any point is nearer to the
/// lighter.
fn lighter_half<'a>(
    request: &'a GroupRequest,
    members: impl Iterator<Item = usize>,
    job: &Job,
) -> Result<impl Fn(usize) -> bool + 'a, Error> {
    let whole = request.points.whole();
    let position = |point: usize| request.projection.world_from_user(whole.xy[point]);
    let members = Vec::from_iter(members.map(|point| (position(point), whole.weight(point))));
    let refusal = || Error::Invalid("all of this group's points are at one position".into());
    let sites = Sites::new(PointSet::weighted(members.iter().copied())?).filter(|it| it.len() > 1);
    let halves = GroupHierarchy::new(&sites.ok_or_else(refusal)?, job)?.cut(Some(2), 0.0);
    // Points that are in neither half are left out, so that they go with the nearer.
    let grouped = members.into_iter().zip(halves.numbers()).filter(|(_, number)| *number > 0);
    let grouped =
        Sites::new(PointSet::weighted(grouped.map(|(point, _)| point))?).ok_or_else(refusal)?;
    Ok(move |point| {
        halves.nearest_to(grouped.get(grouped.nearest(position(point))).position) == Some(1)
    })
}
