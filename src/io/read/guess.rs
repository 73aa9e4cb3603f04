//! Guesses the axes from the values, where no name gives them.

use super::profile::{Profile, Variation};
use super::table::Table;
use super::{degrees, names};

/// With fewer rows, a few whole coordinates look just like a flag or a code.
const MIN_ROWS_FOR_CODES: usize = 8;

/// A position, perhaps in two systems. Among more precise columns than this, which are measurements,
/// some pair looks like degrees by chance.
const MAX_PRECISE_COLUMNS: usize = 4;

pub(super) struct Guess {
    /// As many columns as were wanted, if there are so many.
    pub columns: Vec<usize>,
    pub geographic: bool,
}

/// Takes `wanted` of the candidates, which are numeric columns in the order of the file.
pub(super) fn axes(table: &Table, candidates: &[usize], wanted: usize) -> Guess {
    let profiles = table.profiles();
    if let Some(columns) = visium_pixels(table).filter(|_| wanted == 2 && candidates.len() > 2) {
        return Guess { columns: columns.to_vec(), geographic: false };
    }
    let variation = |column: usize| match profiles[column].variation() {
        Variation::Continuous => Variation::Continuous,
        _ if table.len() < MIN_ROWS_FOR_CODES => Variation::Flag,
        other => other,
    };
    // A curve is sampled at even steps of x, and a code after its y is a class.
    if let [x, y, ref rest @ ..] = *candidates
        && wanted == 2
        && profiles[x].even_step().is_some_and(|step| step != 1.0)
        && variation(y) <= Variation::Whole
        && rest.iter().all(|&other| variation(other) >= Variation::Code)
    {
        return Guess { columns: vec![x, y], geographic: false };
    }
    // The strictest test that leaves enough columns.
    let levels = [Variation::Continuous, Variation::Whole, Variation::Code, Variation::Flag];
    // A first column that is named x stays x, even if later ones have fractions.
    let is_x = |at: usize| {
        candidates.first() == Some(&at)
            && profiles[at].name.is(&["x"])
            && variation(at) <= Variation::Whole
    };
    let at_least = |level| {
        candidates.iter().copied().filter(|&at| variation(at) <= level || is_x(at)).collect()
    };
    let mut kept = levels.into_iter().map(at_least);
    let mut columns: Vec<usize> =
        kept.find(|kept: &Vec<usize>| kept.len() >= wanted).unwrap_or(candidates.to_vec());
    let pair = (wanted == 2).then(|| degree_pair(table, &columns, candidates)).flatten();
    columns.truncate(wanted);
    Guess { geographic: pair.is_some(), columns: pair.map_or(columns, Vec::from) }
}

/// Space Ranger's list of spots has no header: a barcode, a flag, a grid row and column, and then
/// a pixel row and column.
fn visium_pixels(table: &Table) -> Option<[usize; 2]> {
    let ([barcode, flag, row, column, pixel_row, pixel_column], rest) =
        table.profiles().split_first_chunk()?;
    let is_flag = flag.is_numeric() && flag.values.iter().all(|&it| it == 0.0 || it == 1.0);
    let is_layout = table.headers.iter().all(String::is_empty)
        && rest.iter().all(Profile::is_blank)
        && !barcode.is_numeric()
        && is_flag
        && [row, column].iter().all(|it| it.is_numeric() && !it.has_fractions())
        && [pixel_row, pixel_column].iter().all(|it| it.is_numeric());
    let is_degrees =
        degrees::look_like_degrees_in_either_order(&pixel_row.values, &pixel_column.values);
    (is_layout && !is_degrees).then_some([5, 4])
}

/// A longitude and a latitude among the columns, in that order.
fn degree_pair(table: &Table, columns: &[usize], candidates: &[usize]) -> Option<[usize; 2]> {
    let profiles = table.profiles();
    let with_letters = |axis| candidates.iter().find(|&&at| profiles[at].hemisphere == Some(axis));
    if let (Some(&longitude), Some(&latitude)) = (with_letters(0), with_letters(1)) {
        return Some([longitude, latitude]);
    }
    // A bare table of numbers is taken as written. Records have an ID or a name in front.
    let is_record = |first: usize| {
        let is_key = |it: &Profile| !it.is_numeric() || it.variation() != Variation::Continuous;
        profiles[..first].iter().any(is_key)
    };
    let is_precise = |at: &&usize| degrees::are_precise(&profiles[**at].values);
    let is_measurements = columns.iter().filter(is_precise).count() > MAX_PRECISE_COLUMNS;
    columns.windows(2).find_map(|pair| {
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
        if !is_record(pair[0]) || !degrees::look_like_degrees_in_either_order(values[0], values[1])
        {
            return None;
        }
        let latitude = degrees::latitude_among(values);
        // The first two numbers stay x and y, unless the second can be no latitude and both are
        // rounded as surveyed positions are. Eight decimals of a degree are a millimetre.
        let is_rounded = |value: &f64| (value * 1e8).round() / 1e8 == *value;
        let is_surveyed = values.iter().all(|list| list.iter().all(is_rounded));
        if candidates.starts_with(pair) && !(latitude == Some(0) && is_surveyed) {
            return None;
        }
        // Records mostly give the latitude first.
        let latitude = latitude.unwrap_or(0);
        Some([pair[1 - latitude], pair[latitude]])
    })
}

/// Whether a header ends in brackets that hold something other than degrees or their system.
fn has_other_unit(header: &str) -> bool {
    header.split_once(['(', '[']).is_some_and(|(_, unit)| {
        let unit = unit.to_lowercase();
        !["°", "deg", "grad", "dd", "wgs", "epsg", "度"].iter().any(|word| unit.contains(word))
    })
}
