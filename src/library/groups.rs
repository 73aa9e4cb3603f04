//! Finds the groups among a diagram's points.

use super::{GroupCut, PointFile};
use crate::diagram;
use crate::scene::{GroupRequest, Projection, Scene};
use crate::{Diagram, Error, Job};

/// With the diagram's least weight, and with `count` groups in place of any that `request` has.
pub(super) fn with_count<const D: usize>(
    mut request: GroupRequest,
    count: Option<usize>,
    diagram: &Diagram<D>,
) -> Result<GroupRequest, Error> {
    if count == Some(0) {
        return Err(Error::Invalid("the number of groups must be 1 or more".into()));
    }
    request.grouping.count = count.or(request.grouping.count);
    request.min_weight = diagram.settings().min_weight.unwrap_or(request.min_weight);
    request.grouping.corrected.take_if(|_| count.is_some());
    if count.is_some() && request.points.categories.is_some() {
        std::sync::Arc::make_mut(&mut request.points).categories = None;
    }
    Ok(request)
}

/// The few real communities among some points, numbered from 0.
///
/// They are found by a heuristic, which the promise does not cover. They depend on the points and
/// the least weight alone, so they serve every diagram of the same points.
pub struct Groups<const D: usize = 2> {
    /// `None` if there are no points.
    found: Option<diagram::Groups<D>>,
    points_hash: u64,
}

impl<const D: usize> Groups<D> {
    fn new(
        count: Option<usize>,
        request: GroupRequest,
        diagram: &Diagram<D>,
        job: &Job,
    ) -> Result<Self, Error> {
        let request = with_count(request, count, diagram)?;
        let cut = |sites| GroupCut::new(&request, sites, None, job);
        match job.run(|| diagram.sites().map(cut).transpose())? {
            Some(GroupCut { objection: Some(why), .. }) if count.is_some() => {
                Err(Error::Invalid(why))
            }
            cut => {
                Ok(Self { found: cut.map(|cut| cut.groups), points_hash: diagram.points_hash() })
            }
        }
    }

    /// How many groups there are.
    pub fn count(&self) -> usize {
        self.found.as_ref().map_or(0, |groups| groups.list.len())
    }

    /// For each point, its group, or `None` for noise.
    pub fn labels(&self) -> Vec<Option<usize>> {
        let numbers = self.found.iter().flat_map(diagram::Groups::numbers);
        numbers.map(|number| (number as usize).checked_sub(1)).collect()
    }

    /// The name that a file gave the group, if any.
    pub fn name(&self, group: usize) -> Option<&str> {
        self.found.as_ref().filter(|_| group < self.count())?.name(group)
    }
}

impl<const D: usize> std::fmt::Debug for Groups<D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Groups").field("count", &self.count()).finish_non_exhaustive()
    }
}

impl<const D: usize> Diagram<D> {
    /// Finds `count` groups among the points, or with `None` their natural number. The heaviest is
    /// first.
    ///
    /// ```
    /// use civd::{Diagram, Job, PointSet, Settings};
    ///
    /// let patch = |x: f64| (0..25).map(move |i| [x + f64::from(i % 5), f64::from(i / 5)]);
    /// let points = PointSet::new(patch(0.0).chain(patch(40.0)))?;
    /// let diagram = Diagram::new(points, Settings::default())?;
    /// let groups = diagram.groups(None, &Job::new())?;
    /// assert_eq!(groups.count(), 2);
    ///
    /// // A newcomer beside the first patch is in its territory. Far away, both patches win together.
    /// assert_eq!(diagram.group_at(&groups, [-3.0, 2.0])?, groups.labels()[0]);
    /// assert_eq!(diagram.group_at(&groups, [22.0, 500.0])?, None);
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// The points do not allow `count` groups, or it was cancelled.
    pub fn groups(&self, count: Option<usize>, job: &Job) -> Result<Groups<D>, Error> {
        let scene = Scene::default();
        let (projection, _) = Projection::new(scene.scale, &scene.points);
        Groups::new(count, scene.group_request(projection), self, job)
    }

    /// The group whose territory holds `query`: it has 90% of the weight of the cluster there.
    /// `None` where the territory is contested. [`Self::groups`] has an example.
    ///
    /// # Errors
    /// As [`Self::locate`], or the groups are of other points.
    pub fn group_at(&self, groups: &Groups<D>, query: [f64; D]) -> Result<Option<usize>, Error> {
        if groups.points_hash != self.points_hash() {
            return Err(Error::Invalid("the groups are of other points than the diagram".into()));
        }
        let sites = self.sites_of(&self.locate(query)?);
        Ok(groups.found.as_ref().and_then(|groups| groups.owner(&sites)))
    }
}

impl PointFile {
    /// The groups that the program would show: those of [`ReadOptions::groups_from`](crate::ReadOptions),
    /// or a scene's own with their names, or else the natural ones.
    ///
    /// ```
    /// use civd::{Diagram, Job, PointFile, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("trees.csv");
    /// std::fs::write(&path, "x,y,kind\n0,0,oak\n1,1,oak\n9,9,pine\n")?;
    /// let (mut options, job) = (ReadOptions::default(), Job::new());
    /// options.groups_from = Some("kind".into());
    /// let file = PointFile::read(&path, &options, &job)?;
    /// let diagram = Diagram::new(file.point_set()?, file.settings())?;
    /// let groups = file.groups(&diagram, &job)?;
    /// let here = diagram.group_at(&groups, [8.0, 8.0])?;
    /// assert_eq!(here.and_then(|group| groups.name(group)), Some("pine"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The diagram is not of [`Self::point_set`], or it was cancelled.
    pub fn groups<const D: usize>(
        &self,
        diagram: &Diagram<D>,
        job: &Job,
    ) -> Result<Groups<D>, Error> {
        self.check_diagram(diagram)?;
        Groups::new(None, self.scene.group_request(self.projection), diagram, job)
    }
}
