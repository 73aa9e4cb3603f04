//! Takes points from a table: chooses the columns, and then extracts them.

use super::choose::{ColumnRoles, Columns, Purpose, choose};
use super::extract::extract;
use super::loaded::Loaded;
use super::rules;
use crate::job::Job;
use crate::table::{Problem, ReadError, Result, Table};

/// How sure it is that a table holds points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    NoRows,
    NoCoordinates,
    /// It has two columns of numbers.
    Guess,
    /// It has a geometry, or columns named as axes.
    Known,
}

impl Table {
    /// The points. Rows with a missing coordinate or no weight are skipped with a notice.
    pub fn points(&self, columns: &Columns, job: &Job) -> Result<Loaded, ReadError> {
        self.load(columns, Purpose::Points, job)
    }

    /// Points to query, one for each row, so a missing coordinate is an error. Weights are ignored.
    pub fn query_points(&self, three_d: bool, job: &Job) -> Result<Loaded, ReadError> {
        self.load(&Columns::default(), Purpose::Queries { three_d }, job)
    }

    /// The columns that [`Self::points`] would use, if it would find any.
    pub fn roles(&self, columns: &Columns) -> Option<ColumnRoles> {
        (self.len() > 0).then(|| choose(self, columns, Purpose::Points).ok())?
    }

    /// Whether the table and these columns leave nothing to ask the user.
    pub fn is_certain(&self, columns: &Columns) -> bool {
        !self.has_rivals && (self.len() == 0 || self.roles(columns).is_some_and(|it| it.is_certain))
    }

    /// The points, from columns that the user has seen and picked.
    pub fn points_with(&self, roles: ColumnRoles, job: &Job) -> Result<Loaded, ReadError> {
        let loaded = if self.len() == 0 {
            self.no_points(&Columns::default(), Purpose::Points)
        } else {
            extract(
                self,
                ColumnRoles { is_guess: false, other_pairs: Vec::new(), ..roles },
                Purpose::Points,
                job,
            )
        };
        loaded.map_err(|problem| self.error(problem))
    }

    fn load(&self, columns: &Columns, purpose: Purpose, job: &Job) -> Result<Loaded, ReadError> {
        if let Some(question) = &self.open_question {
            return Err(Problem::invalid(question).in_file(&self.file));
        }
        let loaded = if self.len() == 0 {
            self.no_points(columns, purpose)
        } else {
            choose(self, columns, purpose).and_then(|roles| extract(self, roles, purpose, job))
        };
        loaded.map_err(|problem| self.error(problem))
    }

    fn error(&self, problem: Problem) -> ReadError {
        match problem {
            Problem::Invalid(message) => Problem::Invalid(format!("{}{message}", self.context)),
            other => other,
        }
        .in_file(&self.file)
    }

    fn no_points(&self, columns: &Columns, purpose: Purpose) -> Result<Loaded> {
        let is_own_output =
            self.headers == ["x", "y", "weight"] || self.headers == ["x", "y", "z", "weight"];
        if purpose == Purpose::Points && !self.may_be_empty && !is_own_output {
            return Err(Problem::invalid(if self.headers.is_empty() || self.geometry.is_some() {
                "is empty: it has no rows of points"
            } else {
                "has a header but no rows of points"
            }));
        }
        let three_d = columns.z.is_some() || purpose == Purpose::Queries { three_d: true };
        Ok(Loaded {
            z: three_d.then(Vec::new),
            axis_names: ["x", "y"].map(str::to_owned),
            notices: self.notices.clone(),
            ..Loaded::default()
        })
    }

    pub(super) fn evidence(&self) -> Evidence {
        match &self.geometry {
            _ if self.len() == 0 => Evidence::NoRows,
            Some(geometry) if geometry.are_centres => Evidence::Guess,
            Some(geometry) if geometry.has_points => Evidence::Known,
            Some(_) => Evidence::NoCoordinates,
            None if !rules::filled_axes(self).is_empty() => Evidence::Known,
            None if self.roles(&Columns::default()).is_some() => Evidence::Guess,
            None => Evidence::NoCoordinates,
        }
    }
}
