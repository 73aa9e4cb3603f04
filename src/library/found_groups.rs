//! A scene's groups, as the window, the commands and the library all find them.

use crate::diagram::{GroupHierarchy, Groups, Sites};
use crate::render::ColouredGroups;
use crate::scene::GroupRequest;
use crate::{Error, Job};
use std::sync::Arc;

/// The slider and its chart reach this many groups, or twice the natural number if that is more.
const MIN_OFFERED: usize = 24;

/// The groups that a request comes to.
pub(crate) struct GroupCut<const D: usize = 2> {
    /// `None` for the user's own groups.
    hierarchy: Option<Arc<GroupHierarchy<D>>>,
    pub groups: Groups<D>,
    /// Why there are fewer than were asked for, if there are.
    pub objection: Option<String>,
}

impl<const D: usize> GroupCut<D> {
    /// `known` is the hierarchy of these sites, if it has been built.
    pub fn new(
        request: &GroupRequest,
        sites: &Sites<D>,
        known: Option<Arc<GroupHierarchy<D>>>,
        job: &Job,
    ) -> Result<Self, Error> {
        if let Some(groups) = request.given(sites) {
            return Ok(Self { groups, hierarchy: None, objection: None });
        }
        let hierarchy = known.map_or_else(|| GroupHierarchy::new(sites, job).map(Arc::new), Ok)?;
        let (groups, objection) = (request.cut(&hierarchy), request.objection(&hierarchy));
        Ok(Self { groups, objection, hierarchy: Some(hierarchy) })
    }

    /// Another natural number of groups, if none was asked for and the points have two scales.
    pub fn second_count(&self, request: &GroupRequest) -> Option<usize> {
        let hierarchy = self.hierarchy.as_ref().filter(|_| request.grouping.count.is_none())?;
        hierarchy.splits.second_count(request.min_weight)
    }
}

/// Groups in the plane, with their hues.
pub(crate) struct FoundGroups {
    pub coloured: Arc<ColouredGroups>,
    /// `None` for the user's own groups.
    pub cuts: Option<Cuts>,
}

/// The other numbers of groups that could be had.
pub(crate) struct Cuts {
    pub natural_count: usize,
    /// Another number that is as natural, at another scale.
    pub second_count: Option<usize>,
    pub max_count: usize,
    /// For 2 groups, 3 groups and so on: the score of the split that makes the last.
    pub scores: Vec<f64>,
    /// Why there are fewer groups than were asked for.
    pub objection: Option<String>,
    hierarchy: Arc<GroupHierarchy>,
    /// Every cut of this hierarchy takes its hues from these, so going back to a number of groups
    /// brings back its picture.
    base: Arc<ColouredGroups>,
}

impl FoundGroups {
    /// Takes the hierarchy from `before` if it has the same sites, and otherwise just the hues.
    pub fn new(
        sites: &Sites,
        request: &GroupRequest,
        before: Option<&Self>,
        job: &Job,
    ) -> Result<Self, Error> {
        let old = before.and_then(|before| Some((before.cuts.as_ref()?, &before.coloured)));
        let same = old.map(|(cuts, _)| cuts).filter(|cuts| cuts.hierarchy.sites == *sites);
        let GroupCut { hierarchy, groups, objection } =
            GroupCut::new(request, sites, same.map(|same| same.hierarchy.clone()), job)?;
        let looks = request.looks(&groups);
        let Some(hierarchy) = hierarchy else {
            let coloured =
                ColouredGroups::after(groups, &looks, before.map(|before| &*before.coloured));
            return Ok(Self { coloured: Arc::new(coloured), cuts: None });
        };
        let base = same.map(|same| &same.base).or(old.map(|(_, coloured)| coloured)).cloned();
        let base = base.unwrap_or_else(|| Arc::new(ColouredGroups::natural(&hierarchy)));
        let coloured = Arc::new(ColouredGroups::after(groups, &looks, Some(&base)));
        let (splits, min_weight) = (&hierarchy.splits, request.min_weight);
        let natural_count = splits.natural_count(min_weight);
        let cuts = Cuts {
            base: if base.groups.sites == *sites { base } else { coloured.clone() },
            natural_count,
            second_count: splits.second_count(min_weight),
            max_count: splits.max_count(min_weight),
            scores: splits.split_scores(MIN_OFFERED.max(2 * natural_count) - 1, min_weight),
            objection,
            hierarchy,
        };
        Ok(Self { coloured, cuts: Some(cuts) })
    }

    pub fn groups(&self) -> &Groups {
        &self.coloured.groups
    }

    /// These, if they are the groups of those sites and not of earlier ones.
    pub fn of(&self, sites: Option<&Sites>) -> Option<&Groups> {
        Some(self.groups()).filter(|groups| Some(&groups.sites) == sites)
    }
}
