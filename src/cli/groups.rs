//! The groups of a command's input.

use super::arguments::Options;
use super::console::{note, with_progress};
use super::input::OpenedInput;
use super::{CommandResult, Failure};
use crate::Diagram;
use crate::diagram::{GroupHierarchy, Groups};

pub(super) struct FoundGroups<const D: usize = 2> {
    /// `None` for the user's own groups.
    pub hierarchy: Option<GroupHierarchy<D>>,
    pub groups: Groups<D>,
}

impl OpenedInput {
    /// `None` if there are no points.
    pub fn groups<const D: usize>(
        &self,
        diagram: &Diagram<D>,
        options: &Options,
    ) -> CommandResult<Option<FoundGroups<D>>> {
        let Some(sites) = diagram.sites() else {
            let refusal = || Failure::BadCall("--groups was given, but there are no points".into());
            return options.groups.map_or(Ok(None), |_| Err(refusal()));
        };
        let request = self.scene.group_request(self.projection);
        if let Some(groups) = request.given(sites) {
            return Ok(Some(FoundGroups { groups, hierarchy: None }));
        }
        let hierarchy = with_progress("Finding groups", |job| GroupHierarchy::new(sites, job))
            .map_err(Failure::input)?;

        match request.objection(&hierarchy) {
            Some(objection) if options.groups.is_some() => return Err(Failure::BadCall(objection)),
            // A scene may have lost points since its number was chosen.
            Some(objection) => note(objection),
            None => {}
        }
        Ok(Some(FoundGroups { groups: request.cut(&hierarchy), hierarchy: Some(hierarchy) }))
    }
}
