//! The groups of a command's input.

use super::console::{note, with_progress};
use super::input::OpenedInput;
use super::options::Options;
use super::{CommandResult, Failure};
use crate::Diagram;
use crate::library::GroupCut;

impl OpenedInput {
    /// `None` if there are no points.
    pub fn groups<const D: usize>(
        &self,
        diagram: &Diagram<D>,
        options: &Options,
    ) -> CommandResult<Option<GroupCut<D>>> {
        let Some(sites) = diagram.sites() else {
            let refusal = || Failure::BadCall("--groups was given, but there are no points".into());
            return options.groups.map_or(Ok(None), |_| Err(refusal()));
        };
        let request = self.scene.group_request(self.projection);
        let found =
            with_progress("Finding groups", |job| GroupCut::new(&request, sites, None, job))?;
        match &found.objection {
            Some(objection) if options.groups.is_some() => {
                return Err(Failure::BadCall(objection.clone()));
            }
            // A scene may have lost points since its number was chosen.
            Some(objection) => note(objection),
            None => {}
        }
        if let Some(second) = found.second_count(&request) {
            let shown = found.groups.list.len();
            note(format!(
                "the points have groups at two scales: {shown} are used, and --groups {second} gives the other"
            ));
        }
        Ok(Some(found))
    }
}
