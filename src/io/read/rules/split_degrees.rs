//! Angles whose degrees, minutes, seconds and hemisphere are in columns of their own.

use super::derived::{Derived, FoundGeometry};
use crate::crs::Units;
use crate::io::read::geometry::positions::Geometry;
use crate::table::names::{LATITUDE, LONGITUDE};
use crate::table::{Row, Table, angle, number, quoted};

/// What follows `lat` or `lon` in the names of the degrees, the minutes and the seconds.
const SUFFIXES: [&[&str]; 3] = [
    &["d", "deg", "degree", "degrees", ""],
    &["m", "min", "mins", "minute", "minutes"],
    &["s", "sec", "secs", "second", "seconds"],
];
/// The hemispheres of each axis.
const LETTERS: [[&str; 2]; 2] = [["E", "W"], ["N", "S"]];
/// Enough rows to see that a column holds only hemispheres.
const SAMPLE_ROWS: usize = 100;

pub(super) fn find(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    // For the longitude and the latitude, the columns that are read as one angle.
    let parts = match [0, 1].map(|axis| columns_of(table, axis)) {
        [Some(x), Some(y)] => (x.len() > 1 && y.len() > 1).then_some([x, y])?,
        _ => find_by_letters(table).filter(|_| named.is_empty())?,
    };
    let [longitude, latitude] = parts.each_ref().map(|columns| {
        quoted(&columns.iter().map(|&column| table.title(column)).collect::<Vec<_>>().join(" "))
    });
    let notice = Some(format!("the columns {longitude} and {latitude} were joined into angles"));
    let joined = Derived::new(parts.concat(), move |row| {
        if parts.iter().any(|columns| number::is_missing(row.cell(columns[0]))) {
            return Some(Geometry::default());
        }
        Some(Geometry::point([angle_in(row, &parts[0])?, angle_in(row, &parts[1])?], None))
    });
    Some(FoundGeometry::Derived(Derived { units: Some(Units::Degrees), notice, ..joined }))
}

fn angle_in(row: Row, columns: &[usize]) -> Option<f64> {
    let cells = columns.iter().map(|&column| row.cell(column));
    let parts: Vec<&str> = cells.filter(|cell| !number::is_missing(cell)).collect();
    angle::parse(&parts.join(" ")).map(|angle| angle.degrees)
}

/// With no names, as in `47 16 N 11 18 E`, the numbers between the letters show how many parts
/// each angle has.
fn find_by_letters(table: &Table) -> Option<[Vec<usize>; 2]> {
    let find = |axis| (0..table.headers.len()).find(|&at| is_hemisphere(table, at, axis));
    let letters = [find(0)?, find(1)?];
    let parts =
        Some(letters[0].abs_diff(letters[1]) - 1).filter(|parts| (1..=3).contains(parts))?;
    let ending_in = |letter: usize| {
        let first = letter.checked_sub(parts)?;
        let are_numbers = table.profiles()[first..letter].iter().all(|it| it.is_numeric());
        are_numbers.then(|| (first..=letter).collect())
    };
    Some([ending_in(letters[0])?, ending_in(letters[1])?])
}

fn is_hemisphere(table: &Table, column: usize, axis: usize) -> bool {
    let is_letter = |cell: &str| LETTERS[axis].iter().any(|it| cell.eq_ignore_ascii_case(it));
    let cells = || table.sample(SAMPLE_ROWS).map(|row| row.cell(column));
    table.profiles().get(column).is_some_and(|profile| !profile.is_blank() && !profile.is_numeric())
        && cells().all(|cell| is_letter(cell) || number::is_missing(cell))
        && cells().any(is_letter)
}

fn columns_of(table: &Table, axis: usize) -> Option<Vec<usize>> {
    let profiles = table.profiles();
    let with_suffix = |suffix: &&str| {
        profiles.iter().position(|profile| {
            let name = profile.name.joined();
            let stem = name.strip_suffix(suffix).or(name.strip_prefix(suffix));
            profile.is_numeric() && stem.is_some_and(|it| [LONGITUDE, LATITUDE][axis].contains(&it))
        })
    };
    let mut columns: Vec<usize> =
        SUFFIXES.iter().map_while(|suffixes| suffixes.iter().find_map(with_suffix)).collect();
    // Degrees with a fraction are complete, and `lat_min` beside them is a minimum.
    if profiles[*columns.first()?].has_fractions() {
        columns.truncate(1);
    }
    // A street's "N" may stand anywhere, but a hemisphere stands next to its angle.
    let neighbours = [columns.last().map(|last| last + 1), columns[0].checked_sub(1)];
    columns.extend(neighbours.into_iter().flatten().find(|&at| is_hemisphere(table, at, axis)));
    Some(columns)
}
