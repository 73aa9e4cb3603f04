//! Rules that guess the axes from the values, where no name gives them.

use crate::io::read::degrees;
use crate::table::{Profile, Table, Variation, names};

/// With fewer rows, a few whole coordinates look just like a flag or a code.
const MIN_ROWS_FOR_CODES: usize = 8;

/// A position, perhaps in two systems. Among more precise columns than this, which are measurements,
/// some pair looks like degrees by chance.
const MAX_PRECISE_COLUMNS: usize = 4;

pub(crate) struct Guess {
    /// As many columns as were wanted, if there are so many.
    pub columns: Vec<usize>,
    pub geographic: bool,
}

impl Guess {
    pub fn planar(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: columns.into_iter().collect(), geographic: false }
    }
}

/// The numeric columns that are still free, in the order of the file.
pub(crate) struct Candidates<'a> {
    pub table: &'a Table,
    pub all: &'a [usize],
    /// Those that pass the strictest test of their variation that leaves enough.
    pub best: Vec<usize>,
}

impl<'a> Candidates<'a> {
    pub fn new(table: &'a Table, all: &'a [usize], wanted: usize) -> Self {
        let passes = |at: usize, level| {
            // A first column that is named x stays x, even if later ones have fractions.
            let is_x = all.first() == Some(&at) && table.profiles()[at].name.is(&["x"]);
            variation(table, at) <= if is_x { Variation::Whole.max(level) } else { level }
        };
        let levels = [Variation::Continuous, Variation::Whole, Variation::Code].into_iter();
        let mut kept =
            levels.map(|level| all.iter().copied().filter(|&at| passes(at, level)).collect());
        let best = kept.find(|kept: &Vec<usize>| kept.len() >= wanted).unwrap_or(all.to_vec());
        Self { table, all, best }
    }
}

fn variation(table: &Table, column: usize) -> Variation {
    let own = table.profiles()[column].variation();
    if own == Variation::Continuous || table.len() >= MIN_ROWS_FOR_CODES {
        own
    } else {
        Variation::Flag
    }
}

/// A curve is sampled at even steps of x, and a code after its y is a class.
pub(super) fn sampled_curve(&Candidates { table, all, .. }: &Candidates) -> Option<Guess> {
    let (&[x, y], rest) = all.split_first_chunk()?;
    let is_curve = table.profiles()[x].even_step().is_some_and(|step| step != 1.0)
        && variation(table, y) <= Variation::Whole
        && rest.iter().all(|&other| variation(table, other) >= Variation::Code);
    is_curve.then(|| Guess::planar([x, y]))
}

/// Angles with E or W, and with N or S.
pub(super) fn hemispheres(&Candidates { table, all, .. }: &Candidates) -> Option<Guess> {
    let find = |axis| all.iter().copied().find(|&at| table.profiles()[at].hemisphere == Some(axis));
    Some(Guess { columns: vec![find(0)?, find(1)?], geographic: true })
}

/// Two neighbours among the best columns that look like a longitude and a latitude.
pub(super) fn degree_pair(candidates: &Candidates) -> Option<Guess> {
    let (table, columns) = (candidates.table, &candidates.best);
    let profiles = table.profiles();
    // A bare table of numbers is taken as written. Records have an ID or a name in front.
    let is_key = |it: &Profile| !it.is_numeric() || it.variation() != Variation::Continuous;
    let first_key = profiles.iter().position(is_key)?;
    let is_precise = |at: &&usize| degrees::are_precise(&profiles[**at].values);
    let is_measurements = columns.iter().filter(is_precise).count() > MAX_PRECISE_COLUMNS;
    columns.windows(2).filter(|pair| pair[0] > first_key).find_map(|pair| {
        // A header that names no axis is a reason to doubt, so the pair must stand out.
        let headers = [pair[0], pair[1]].map(|at| table.headers[at].as_str());
        let is_hinted = names::hints_at_axes(headers.into_iter());
        let is_doubtful =
            is_measurements || pair[1] != pair[0] + 1 || headers.into_iter().any(has_other_unit);
        if !headers.contains(&"") && !is_hinted && is_doubtful {
            return None;
        }
        let both = [&profiles[pair[0]], &profiles[pair[1]]];
        let divisor = if degrees::look_like_e7(&both) { 1e7 } else { 1.0 };
        let scaled =
            both.map(|it| it.values.iter().map(|value| value / divisor).collect::<Vec<_>>());
        let values = scaled.each_ref().map(Vec::as_slice);
        if !degrees::look_like_degrees_in_either_order(values[0], values[1]) {
            return None;
        }
        let latitude = degrees::latitude_among(values);
        // The first two numbers stay x and y, unless the second can be no latitude and both are
        // rounded as surveyed positions are. Eight decimals of a degree are a millimetre.
        let is_rounded = |value: &f64| (value * 1e8).round() / 1e8 == *value;
        let is_surveyed = values.iter().all(|list| list.iter().all(is_rounded));
        if candidates.all.starts_with(pair) && !(latitude == Some(0) && is_surveyed) {
            return None;
        }
        // Records mostly give the latitude first.
        let latitude = latitude.unwrap_or(0);
        Some(Guess { columns: vec![pair[1 - latitude], pair[latitude]], geographic: true })
    })
}

/// Whether a header ends in brackets that hold something other than degrees or their system.
fn has_other_unit(header: &str) -> bool {
    header.split_once(['(', '[']).is_some_and(|(_, unit)| {
        let unit = unit.to_lowercase();
        !["°", "deg", "grad", "dd", "wgs", "epsg", "度"].iter().any(|word| unit.contains(word))
    })
}
