//! Chooses the columns for the coordinates, the weight and the label.

use super::error::quoted;
use super::lookup::{ambiguous_columns, find};
use super::names::{AXIS_PAIRS, LABELS, LATITUDE, LONGITUDE, THIRD_AXIS};
use super::profile::{Profile, profile};
use super::table::{Table, TableKind};
use super::{Columns, Problem, Result};

/// Enough of a row to recognise it by in a message.
const MAX_CELLS_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Points,
    Queries { three_d: bool },
}

/// Which column is used for what, counted from 0.
#[derive(Debug)]
pub(super) struct ColumnRoles {
    /// x, y and perhaps z.
    pub axes: Vec<usize>,
    pub weight: Option<usize>,
    pub label: Option<usize>,
    pub geographic: bool,
    /// No other reading of the table is likely.
    pub is_certain: bool,
}

pub(super) fn choose(table: &Table, asked: &Columns, purpose: Purpose) -> Result<ColumnRoles> {
    let resolve = |name: &Option<String>| name.as_deref().map(|name| find(table, name)).transpose();
    let unweighted = asked.weight.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"));
    let asked_weight = if unweighted { None } else { resolve(&asked.weight)? };
    let mut axes = vec![resolve(&asked.x)?, resolve(&asked.y)?];
    if asked.z.is_some() || purpose == (Purpose::Queries { three_d: true }) {
        axes.push(resolve(&asked.z)?);
    }
    let mut chooser = Chooser { table, profiles: profile(table), axes, weight: asked_weight };
    let is_certain = match chooser.fill_by_name()? {
        Some(is_certain) => is_certain & chooser.fill_by_position(),
        None if asked.x.is_some() || asked.y.is_some() => chooser.fill_by_position(),
        None => chooser.fill_by_position() & !chooser.orient_lone_name(),
    };
    let axes = chooser.finish(purpose)?;

    let mut named_weights = chooser.free().filter(|&column| is_weight(table, column));
    let weight = if unweighted || purpose != Purpose::Points {
        None
    } else if asked_weight.is_some() {
        asked_weight
    } else {
        match (named_weights.next(), named_weights.next()) {
            (Some(first), Some(second)) => {
                return Err(ambiguous_columns(table, first, second, "--weight"));
            }
            (only, _) => only,
        }
    };
    let label = if purpose == Purpose::Points { chooser.label() } else { None };
    let geographic = chooser.profiles[axes[0]].name.suggests(LONGITUDE)
        && chooser.profiles[axes[1]].name.suggests(LATITUDE);
    Ok(ColumnRoles { axes, weight, label, geographic, is_certain })
}

struct Chooser<'a> {
    table: &'a Table,
    profiles: Vec<Profile>,
    axes: Vec<Option<usize>>,
    weight: Option<usize>,
}

impl Chooser<'_> {
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.profiles.len())
            .filter(|&column| !self.axes.contains(&Some(column)) && self.weight != Some(column))
    }

    /// If a pair of names is found, says whether it was the only one.
    fn fill_by_name(&mut self) -> Result<Option<bool>> {
        if self.axes.get(2) == Some(&None) {
            let third = self.free().find(|&column| self.profiles[column].name.suggests(THIRD_AXIS));
            self.axes[2] = third;
        }
        if self.axes[0].is_some() && self.axes[1].is_some() {
            return Ok(None);
        }
        let pairs = self.named_pairs()?;
        let asked = self.axes[0].or(self.axes[1]);
        let mut fitting =
            pairs.iter().filter(|pair| asked.is_none_or(|asked| pair.contains(&asked)));
        if let Some(pair) = fitting.next().or(pairs.first()) {
            for axis in 0..2 {
                if self.axes[axis].is_none() {
                    let unused = |column: &usize| self.free().any(|free| free == *column);
                    self.axes[axis] = [pair[axis], pair[1 - axis]].into_iter().find(unused);
                }
            }
            return Ok(Some(pairs.len() == 1));
        }
        Ok(None)
    }

    /// A `lat` or `y` with no partner still belongs on its own axis. Says whether there was one.
    fn orient_lone_name(&mut self) -> bool {
        let is_named = |slot: usize, axis: usize| {
            let name = self.axes[slot].map(|column| &self.profiles[column].name);
            name.is_some_and(|name| AXIS_PAIRS.iter().any(|pair| name.is(pair[axis])))
        };
        let (in_place, crossed) =
            (is_named(0, 0) || is_named(1, 1), is_named(0, 1) || is_named(1, 0));
        if crossed && !in_place {
            self.axes.swap(0, 1);
        }
        in_place || crossed
    }

    /// Every pair of columns named as axes, the likeliest first.
    fn named_pairs(&self) -> Result<Vec<[usize; 2]>> {
        if self.table.kind == TableKind::GeoJson {
            return Ok(vec![[0, 1]]);
        }
        let mut pairs = Vec::new();
        for [horizontal, vertical] in AXIS_PAIRS {
            let (xs, ys) = (self.named(horizontal), self.named(vertical));
            if xs.is_empty() || ys.is_empty() {
                continue;
            }
            for (axis, found, flag) in [(0, &xs, "--x"), (1, &ys, "--y")] {
                if found.len() > 1 && pairs.is_empty() && self.axes[axis].is_none() {
                    return Err(ambiguous_columns(self.table, found[0], found[1], flag));
                }
            }
            pairs.push([xs[0], ys[0]]);
        }
        // Empty x and y columns give way to a longitude and latitude that are filled in.
        pairs.sort_by_key(|pair| pair.iter().any(|&column| self.profiles[column].is_blank()));
        for [horizontal, vertical] in AXIS_PAIRS {
            let ys = self.qualified(vertical);
            for (x, qualifier) in self.qualified(horizontal) {
                let partner = ys.iter().find(|(y, other)| *y != x && *other == qualifier);
                pairs.extend(partner.map(|(y, _)| [x, *y]).filter(|pair| !pairs.contains(pair)));
            }
        }
        Ok(pairs)
    }

    fn named(&self, spellings: &[&str]) -> Vec<usize> {
        let columns = 0..self.profiles.len();
        let mut found: Vec<_> =
            columns.filter(|&at| self.profiles[at].name.is(spellings)).collect();
        // R calls its row numbers `X` once a file has been read and written again.
        if found.len() > 1 && self.profiles[found[0]].counts_rows {
            found.remove(0);
        }
        found
    }

    fn qualified(&self, spellings: &[&str]) -> Vec<(usize, String)> {
        let numeric = self.profiles.iter().enumerate().filter(|(_, profile)| profile.is_numeric());
        let qualified = numeric.filter_map(|(at, it)| Some((at, it.name.qualifier(spellings)?)));
        qualified.filter(|(_, qualifier)| !qualifier.is_empty()).collect()
    }

    /// Fills the axes that are still open, and says whether there was no other way to.
    fn fill_by_position(&mut self) -> bool {
        let wanted = self.axes.iter().filter(|axis| axis.is_none()).count();
        if wanted == 0 {
            return true;
        }
        let has_names = self.table.headers.iter().any(|header| !header.is_empty());
        let (weights, mut candidates): (Vec<usize>, Vec<usize>) = self
            .free()
            .filter(|&at| self.profiles[at].is_numeric() && !self.profiles[at].name.is_identifier())
            .partition(|&at| is_weight(self.table, at));
        let mut is_certain = candidates.len() == wanted;
        if let Some(&first) = candidates.first().filter(|_| candidates.len() > wanted) {
            let is_unnamed_index = has_names && first == 0 && self.table.headers[0].is_empty();
            if is_unnamed_index || self.profiles[first].counts_rows {
                candidates.remove(0);
                is_certain = is_unnamed_index && candidates.len() == wanted;
            }
        }
        // In a table of heights and weights, the weight is an axis.
        let is_axis = |it: &Profile| AXIS_PAIRS.as_flattened().iter().any(|axis| it.name.is(axis));
        if candidates.len() < wanted
            && self.axes == [None, None]
            && !self.profiles.iter().any(is_axis)
        {
            candidates.extend(weights);
            candidates.sort_unstable();
        }
        for (axis, column) in self.axes.iter_mut().filter(|axis| axis.is_none()).zip(candidates) {
            *axis = Some(column);
        }
        is_certain
    }

    fn finish(&self, purpose: Purpose) -> Result<Vec<usize>> {
        let Some(axes) = self.axes.iter().copied().collect::<Option<Vec<usize>>>() else {
            let count = if self.axes.len() == 2 { "two" } else { "three" };
            let row = self.table.row(0);
            let cells: Vec<String> = row.cells().take(MAX_CELLS_SHOWN).map(quoted).collect();
            let fix = match purpose {
                Purpose::Points => "choose them with --x and --y",
                Purpose::Queries { three_d: false } => "name them x and y",
                Purpose::Queries { three_d: true } => "name them x, y and z",
            };
            return Err(Problem::invalid(format!(
                "does not have {count} columns of numbers to take as coordinates ({} {} holds {}); \
                 if they are there, {fix}",
                self.table.kind.unit(),
                row.number,
                cells.join(", "),
            )));
        };
        match (1..axes.len()).find(|&axis| axes[..axis].contains(&axes[axis])) {
            Some(axis) => Err(Problem::invalid(format!(
                "{} is chosen for two axes; choose a different column for each",
                self.table.describe(axes[axis])
            ))),
            None => Ok(axes),
        }
    }

    fn label(&self) -> Option<usize> {
        let unused = |at: &usize| !is_weight(self.table, *at) && !self.profiles[*at].is_blank();
        let free: Vec<usize> = self.free().filter(unused).collect();
        let first = |test: &dyn Fn(&Profile) -> bool| {
            free.iter().copied().find(|&column| test(&self.profiles[column]))
        };
        let by_name = LABELS.iter().find_map(|&label| first(&|it| it.name.is(&[label])));
        // Clustering benchmarks put the class last, with no header.
        let class = free.last().copied().filter(|&last| {
            last + 1 == self.profiles.len()
                && self.table.headers[last].is_empty()
                && self.profiles[last].is_whole
        });
        by_name
            .or_else(|| first(&|it| it.name.suggests(LABELS) && !it.is_numeric()))
            .or_else(|| first(&|it| !it.is_numeric()))
            .or(class)
    }
}

fn is_weight(table: &Table, column: usize) -> bool {
    table.headers[column].eq_ignore_ascii_case("weight")
}
