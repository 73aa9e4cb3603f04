//! OpenStreetMap's Overpass gives a node `lat` and `lon`, but a way or a relation a `center` or
//! `bounds`.

use crate::crs::Units;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::rules::derived::{Derived, FoundGeometry};
use crate::table::{Table, is_missing, number};

/// The names of the two corners whose middle is the position, the likeliest first.
const PLACES: [[&str; 4]; 3] = [
    ["lon", "lat", "lon", "lat"],
    ["center.lon", "center.lat", "center.lon", "center.lat"],
    ["bounds.minlon", "bounds.minlat", "bounds.maxlon", "bounds.maxlat"],
];

pub(crate) fn elements(table: &Table, _: &[[usize; 2]]) -> Option<FoundGeometry> {
    let find = |name: &str| table.headers.iter().position(|header| header == name);
    let columns = |names: [&str; 4]| names.into_iter().map(find).collect::<Option<Vec<usize>>>();
    let places: Vec<Vec<usize>> = PLACES.into_iter().filter_map(columns).collect();
    // One kind of place alone is found by its names, unless it is a box.
    if places.len() < 2 && columns(PLACES[2]).is_none() {
        return None;
    }
    let derived = Derived::new(places.concat(), move |row| {
        let is_filled = |columns: &&Vec<usize>| columns.iter().all(|&at| !is_missing(row.cell(at)));
        let Some(place) = places.iter().find(is_filled) else { return Some(Geometry::default()) };
        let value = |index: usize| number::value(row.cell(place[index]));
        Some(Geometry::point([value(0)?.midpoint(value(2)?), value(1)?.midpoint(value(3)?)], None))
    });
    let notice =
        Some("a row with no lat and lon was placed at its center, or amid its bounds".into());
    Some(FoundGeometry::Derived(Derived { units: Some(Units::Degrees), notice, ..derived }))
}
