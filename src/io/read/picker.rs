//! Picks one of the tables of a file: a sheet, a layer, a file in an archive or a block of text.

use super::choose::Columns;
use super::points::Evidence;
use super::request::Request;
use crate::table::{Problem, Result, Table, listed, quoted};

/// What a file's tables are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Container {
    Workbook,
    /// Blocks of text, or the lists of a GPX file.
    Document,
    Database,
    Archive,
}

impl Container {
    fn noun(self) -> &'static str {
        match self {
            Self::Workbook => "sheet",
            Self::Document => "table",
            Self::Database => "layer",
            Self::Archive => "file",
        }
    }

    /// Authors put their main sheet first, but the order of layers and files means nothing.
    fn is_ordered(self) -> bool {
        matches!(self, Self::Workbook | Self::Document)
    }
}

struct Candidate {
    name: String,
    evidence: Evidence,
    table: Table,
}

struct Failure {
    name: String,
    problem: Problem,
}

/// Is offered each table in turn, and keeps only the best so far.
pub(super) struct Picker<'a> {
    request: Request<'a>,
    container: Container,
    names: Vec<String>,
    best: Option<Candidate>,
    /// The other tables whose coordinates are as evident as the best's.
    rivals: Vec<String>,
    /// The table at the asked number, which is taken unless another has that number as its name.
    by_number: Option<Result<Candidate>>,
    failures: Vec<Failure>,
}

impl<'a> Picker<'a> {
    pub fn new(request: Request<'a>, container: Container) -> Self {
        let (names, rivals, failures) = Default::default();
        Self { request, container, names, best: None, rivals, by_number: None, failures }
    }

    pub fn job(&self) -> &'a crate::job::Job {
        self.request.job
    }

    /// `read` is called only if the table may be the one wanted.
    pub fn offer(&mut self, name: &str, read: impl FnOnce() -> Result<Table>) -> Result<()> {
        self.request.job.check()?;
        self.names.push(name.to_owned());
        let request = self.request;
        let read = || {
            let table = read()?.with_geometry(request.job)?;
            request.count_bytes(table.size())?;
            Ok(Candidate { name: name.to_owned(), evidence: table.evidence(), table })
        };
        match request.table.map(str::trim) {
            Some(_) if self.best.is_some() => {}
            Some(asked) if asked.to_lowercase() == name.trim().to_lowercase() => {
                self.best = Some(read()?);
            }
            Some(asked) if asked.parse() == Ok(self.names.len()) => self.by_number = Some(read()),
            Some(_) => {}
            None => match read() {
                Ok(candidate) => self.compare(candidate),
                Err(problem) if problem.ends_all_reading() => return Err(problem),
                Err(problem) => self.failures.push(Failure { name: name.to_owned(), problem }),
            },
        }
        Ok(())
    }

    /// Notes a table that was read up to a limit and then given up.
    pub fn offer_too_large(&mut self, name: &str, problem: Problem) -> Result<()> {
        self.names.push(name.to_owned());
        self.failures.push(Failure { name: name.to_owned(), problem });
        self.request.count_bytes(crate::limits::MAX_FILE_BYTES as usize)
    }

    /// Whether a table with named coordinates has been found, so that no later one can be better.
    pub fn is_decided(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.evidence == Evidence::Known)
    }

    pub fn has_points(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.evidence >= Evidence::Guess)
    }

    fn compare(&mut self, mut candidate: Candidate) {
        // Notes beside the data have a few numbers too, but they do not read as a table.
        if self.container == Container::Archive
            && candidate.evidence == Evidence::Guess
            && candidate.table.points(&Columns::default(), self.request.job).is_err()
        {
            candidate.evidence = Evidence::NoCoordinates;
        }
        match self.best.as_ref().map(|best| candidate.evidence.cmp(&best.evidence)) {
            None | Some(std::cmp::Ordering::Greater) => {
                self.rivals.clear();
                self.best = Some(candidate);
            }
            Some(std::cmp::Ordering::Equal) if candidate.evidence >= Evidence::Guess => {
                self.rivals.push(candidate.name);
            }
            _ => {}
        }
    }

    pub fn finish(mut self) -> Result<Table> {
        self.request.job.check()?;
        let noun = self.container.noun();
        // A table that cannot be read may well be the one meant, so a mere guess does not win.
        if !self.is_decided() && !self.failures.is_empty() {
            let is_guess = self.best.as_ref().is_some_and(|it| it.evidence == Evidence::Guess);
            if !(is_guess && self.container.is_ordered()) {
                let Failure { name, problem } = self.failures.swap_remove(0);
                return Err(if self.names.len() > 1 {
                    problem.within(noun, &name)
                } else {
                    problem
                });
            }
        }
        let best = self.best.take().map(Ok).or(self.by_number.take());
        let Candidate { name, evidence, mut table } = best.ok_or_else(|| self.not_found())??;
        let is_asked = self.request.table.is_some();
        let is_only = self.names.len() == 1;
        let mut notice = format!("read the {noun} {}", quoted(&name));
        if !self.rivals.is_empty() && !self.container.is_ordered() {
            self.rivals.insert(0, name.clone());
            table.open_question = Some(format!(
                "has {} {noun}s with points: {}; choose one with --table",
                self.rivals.len(),
                listed(&self.rivals)
            ));
        } else if !self.rivals.is_empty() {
            notice += &format!("; --table picks another with points: {}", listed(&self.rivals));
        } else if !is_asked && !is_only && evidence < Evidence::Guess {
            table.context = format!("no {noun} seems to hold points; {noun} {}: ", quoted(&name));
        } else if !is_asked && !is_only && self.container == Container::Document {
            notice += &format!(", of {} (see --table)", self.names.len());
        }
        if self.container == Container::Archive && !is_only && table.context.is_empty() {
            table.context = format!("{noun} {}: ", quoted(&name));
        }
        let failures = self.failures.into_iter().take(1);
        let failures = failures.map(|it| it.problem.within(noun, &it.name).to_string());
        let notice = (!is_only || self.container == Container::Workbook).then_some(notice);
        table.notices.splice(..0, notice.into_iter().chain(failures));
        table.has_rivals |= !self.rivals.is_empty();
        table.name = Some(name);
        table.all_names = self.names;
        Ok(table)
    }

    fn not_found(&self) -> Problem {
        let noun = self.container.noun();
        Problem::invalid(match self.request.table {
            Some(asked) if !self.names.is_empty() => format!(
                "has no {noun} {}; give a number from 1 to {}, or one of {}",
                quoted(asked),
                self.names.len(),
                listed(&self.names)
            ),
            _ => format!("has no {noun} that could hold points"),
        })
    }
}
