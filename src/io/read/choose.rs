//! Chooses the columns for the coordinates, the weight and the label. The user's flags come first,
//! then the table's geometry, then known names, and last a guess from the values.

use super::rules;
use super::rules::named;
use crate::crs::Units;
use crate::table::names::{AXIS_PAIRS, LABELS, THIRD_AXIS};
use crate::table::{Problem, Profile, Result, Table, quoted};

/// Enough of a row to recognise it by in a message.
const MAX_CELLS_SHOWN: usize = 8;

/// The columns asked for, each by name or by number from 1. `None` leaves it to the reader.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Columns {
    pub x: Option<String>,
    pub y: Option<String>,
    /// Only this makes a file three-dimensional.
    pub z: Option<String>,
    /// By default the column named weight, if there is one. The word `none` switches that off.
    pub weight: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Points,
    Queries { three_d: bool },
}

/// Which column is used for what, counted from 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ColumnRoles {
    /// x, y and perhaps z.
    pub axes: Vec<usize>,
    pub weight: Option<usize>,
    pub label: Option<usize>,
    /// No other reading of the table is likely.
    pub is_certain: bool,
    /// x or y comes from the values alone, among other columns of numbers or in another order.
    pub is_guess: bool,
    /// Further pairs of columns that are named as axes.
    pub(super) other_pairs: Vec<[usize; 2]>,
    /// Two columns whose values alone say that they hold degrees.
    pub(super) guessed_degrees: Vec<usize>,
}

impl ColumnRoles {
    /// Other columns, with what is known of these.
    pub fn with(&self, axes: [usize; 2], weight: Option<usize>, label: Option<usize>) -> Self {
        Self { axes: axes.into(), weight, label, ..self.clone() }
    }

    pub fn without_label(self) -> Self {
        Self { label: None, ..self }
    }

    pub(super) fn has_guessed_degrees(&self) -> bool {
        self.axes[..2].iter().all(|axis| self.guessed_degrees.contains(axis))
    }

    pub(super) fn units(&self, table: &Table) -> Units {
        let [x, y] = [0, 1].map(|axis| &table.profiles()[self.axes[axis]]);
        let is_named = x.name.suggests_longitude() && y.name.suggests_latitude();
        let has_letters = [x.hemisphere, y.hemisphere] == [Some(0), Some(1)];
        match &table.geometry {
            Some(geometry) if geometry.axes == self.axes[..2] => geometry.units,
            // The user has put right the order of a pair.
            Some(it) if it.is_guess && it.axes == [self.axes[1], self.axes[0]] => it.units,
            _ if is_named || has_letters || self.has_guessed_degrees() => Units::Degrees,
            _ => Units::Planar,
        }
    }
}

pub(super) fn choose(table: &Table, asked: &Columns, purpose: Purpose) -> Result<ColumnRoles> {
    let resolve =
        |name: &Option<String>| name.as_deref().map(|name| table.find_column(name)).transpose();
    let is_unweighted = asked.weight.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("none"));
    let weight = if is_unweighted { None } else { resolve(&asked.weight)? };
    let mut axes = vec![resolve(&asked.x)?, resolve(&asked.y)?];
    if asked.z.is_some() || purpose == (Purpose::Queries { three_d: true }) {
        axes.push(resolve(&asked.z)?);
    }
    let roles = ColumnRoles { weight, is_certain: true, ..ColumnRoles::default() };
    let mut chooser = Chooser { table, profiles: table.profiles(), axes, roles };
    let is_named = chooser.fill_by_name()?;
    chooser.fill_by_values();
    if !is_named && asked.x.is_none() && asked.y.is_none() {
        chooser.orient_lone_name();
    }
    chooser.roles.axes = chooser.finished_axes(purpose)?;
    if purpose == Purpose::Points && asked.weight.is_none() {
        chooser.roles.weight = chooser.named_weight()?;
    }
    chooser.roles.label = chooser.label();
    Ok(chooser.roles)
}

struct Chooser<'a> {
    table: &'a Table,
    profiles: &'a [Profile],
    axes: Vec<Option<usize>>,
    roles: ColumnRoles,
}

impl Chooser<'_> {
    fn is_free(&self, column: usize) -> bool {
        !self.axes.contains(&Some(column)) && self.roles.weight != Some(column)
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.profiles.len()).filter(|&column| self.is_free(column))
    }

    /// Says whether a geometry or a pair of names was found.
    fn fill_by_name(&mut self) -> Result<bool> {
        if self.axes.get(2) == Some(&None) {
            let third = self.free().find(|&column| self.profiles[column].name.suggests(THIRD_AXIS));
            self.axes[2] = third;
        }
        let asked = self.axes[0].or(self.axes[1]);
        if self.axes[0].is_some() && self.axes[1].is_some() {
            return Ok(false);
        }
        let mut pairs = rules::named_axes(self.profiles);
        match &self.table.geometry {
            Some(geometry) => {
                pairs.insert(0, geometry.axes);
                self.roles.is_guess = geometry.is_guess && asked.is_none();
                self.roles.is_certain = !self.roles.is_guess;
            }
            None => {
                self.check_names_are_unique()?;
                self.roles.is_certain = pairs.len() <= 1;
                let others = pairs.iter().skip(1).filter(|_| asked.is_none());
                self.roles.other_pairs = others.copied().collect();
            }
        }
        let fitting = pairs.iter().find(|pair| asked.is_none_or(|asked| pair.contains(&asked)));
        let Some(&pair) = fitting.or(pairs.first()) else { return Ok(false) };
        // The letters of the hemispheres are surer than the header.
        let is_crossed = pair.map(|at| self.profiles[at].hemisphere) == [Some(1), Some(0)];
        let pair = if is_crossed { [pair[1], pair[0]] } else { pair };
        for axis in 0..2 {
            if self.axes[axis].is_none() {
                self.axes[axis] =
                    [pair[axis], pair[1 - axis]].into_iter().find(|&at| self.is_free(at));
            }
        }
        Ok(true)
    }

    fn check_names_are_unique(&self) -> Result<()> {
        let named = AXIS_PAIRS.map(|pair| pair.map(|axis| named::columns(self.profiles, axis)));
        let Some(found) = named.iter().find(|found| found.iter().all(|it| !it.is_empty())) else {
            return Ok(());
        };
        for (axis, flag) in ["--x", "--y"].into_iter().enumerate() {
            if let ([first, second, ..], None) = (found[axis].as_slice(), self.axes[axis]) {
                return Err(self.table.ambiguous_columns(*first, *second, flag));
            }
        }
        Ok(())
    }

    /// A `lat` or `y` with no partner still belongs on its own axis.
    fn orient_lone_name(&mut self) {
        let is_named = |slot: usize, axis: usize| {
            let name = self.axes[slot].map(|column| &self.profiles[column].name);
            name.is_some_and(|name| AXIS_PAIRS.iter().any(|pair| name.is(pair[axis])))
        };
        let (in_place, crossed) =
            (is_named(0, 0) || is_named(1, 1), is_named(0, 1) || is_named(1, 0));
        if crossed && !in_place {
            self.axes.swap(0, 1);
        }
        self.roles.is_certain &= !in_place && !crossed;
    }

    /// Fills the axes that are still open.
    fn fill_by_values(&mut self) {
        let wanted = self.axes.iter().filter(|axis| axis.is_none()).count();
        if wanted == 0 {
            return;
        }
        let has_names = self.table.headers.iter().any(|header| !header.is_empty());
        let (weights, mut candidates): (Vec<usize>, Vec<usize>) = self
            .free()
            .filter(|&at| self.profiles[at].could_be_axis())
            .partition(|&at| self.is_weight(at));
        let mut is_only_way = candidates.len() == wanted;
        if let Some(&first) = candidates.first().filter(|_| candidates.len() > wanted) {
            let is_unnamed_index = has_names && first == 0 && self.table.headers[0].is_empty();
            if is_unnamed_index || self.profiles[first].counts_rows {
                candidates.remove(0);
                is_only_way = is_unnamed_index && candidates.len() == wanted;
            }
        }
        // In a table of heights and weights, the weight is an axis.
        let is_axis = |it: &Profile| AXIS_PAIRS.as_flattened().iter().any(|axis| it.name.is(axis));
        let are_both_open = self.axes == [None, None];
        if candidates.len() < wanted && are_both_open && !self.profiles.iter().any(is_axis) {
            candidates.extend(weights);
            candidates.sort_unstable();
        }
        let guess = rules::guess_axes(self.table, &candidates, wanted);
        let is_in_order = guess.columns.is_sorted();
        if guess.geographic && are_both_open {
            self.roles.guessed_degrees.clone_from(&guess.columns);
        }
        self.roles.is_certain &= is_only_way && is_in_order;
        self.roles.is_guess |= !(is_only_way && is_in_order) && self.axes[..2].contains(&None);
        for (axis, column) in self.axes.iter_mut().filter(|it| it.is_none()).zip(guess.columns) {
            *axis = Some(column);
        }
    }

    fn finished_axes(&self, purpose: Purpose) -> Result<Vec<usize>> {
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

    fn is_weight(&self, column: usize) -> bool {
        self.table.weight == Some(column)
            || self.table.headers[column].eq_ignore_ascii_case("weight")
    }

    fn named_weight(&self) -> Result<Option<usize>> {
        let mut named = self.free().filter(|&column| self.is_weight(column));
        match (named.next(), named.next()) {
            _ if self.table.weight.is_some() => Ok(self.table.weight),
            (Some(first), Some(second)) => {
                Err(self.table.ambiguous_columns(first, second, "--weight"))
            }
            (only, _) => Ok(only),
        }
    }

    fn label(&self) -> Option<usize> {
        let sources = self.table.geometry.as_ref().map_or(&[][..], |geometry| &geometry.sources);
        let unused = |at: &usize| {
            !self.is_weight(*at) && !self.profiles[*at].is_blank() && !sources.contains(at)
        };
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
            .or_else(|| first(&|it| !it.is_numeric() && (it.varies || sources.is_empty())))
            .or_else(|| first(&|it| !it.is_numeric()))
            .or(class)
    }
}
