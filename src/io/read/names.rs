//! What a column's name says about it.

use super::number::to_ascii;

/// The usual names of the horizontal and the vertical axis, in order of preference.
pub(super) const AXIS_PAIRS: [[&[&str]; 2]; 3] =
    [[&["x"], &["y"]], [LONGITUDE, LATITUDE], [&["easting", "eastings", "east"], NORTHING]];
pub(super) const LONGITUDE: &[&str] = &[
    "longitude",
    "lon",
    "long",
    "lng",
    "longitud",
    "longitudine",
    "längengrad",
    "долгота",
    "经度",
    "経度",
];
pub(super) const LATITUDE: &[&str] =
    &["latitude", "lat", "latitud", "latitudine", "breitengrad", "широта", "纬度", "緯度"];
const NORTHING: &[&str] = &["northing", "northings", "north"];
pub(super) const THIRD_AXIS: &[&str] = &["z"];
/// In order of preference.
pub(super) const LABELS: &[&str] = &[
    "name", "label", "title", "place", "city", "site", "station", "class", "cluster", "category",
    "group", "species",
];
const IDENTIFIERS: &[&str] = &[
    "id", "fid", "gid", "oid", "uid", "objectid", "index", "idx", "row", "rowid", "rowname",
    "rownames", "rownum", "no", "nr", "number", "case", "node", "unnamed",
];
/// Words beside an axis name that do not change what it means.
const FILLERS: &[&str] =
    &["coord", "coords", "coordinate", "pos", "position", "decimal", "deg", "degrees", "dd"];

/// Longer text is data rather than a name, and would only cost time.
pub(super) const MAX_NAME_CHARS: usize = 200;

/// A name as lower-case words, without any unit in brackets.
#[derive(Debug)]
pub(super) struct Name {
    words: Vec<String>,
}

impl Name {
    pub fn new(header: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        let letters = header.chars().take(MAX_NAME_CHARS).map(to_ascii);
        for letter in letters.take_while(|letter| !matches!(letter, '(' | '[')) {
            if !letter.is_alphanumeric() || (previous.is_lowercase() && letter.is_uppercase()) {
                spaced.push(' ');
            }
            if letter.is_alphanumeric() {
                spaced.extend(letter.to_lowercase());
            }
            previous = letter;
        }
        Self { words: spaced.split_whitespace().map(str::to_owned).collect() }
    }

    /// The whole name is one of these, as in `Lat`, `x (m)`, `x_coord` or `xpos`.
    pub fn is(&self, spellings: &[&str]) -> bool {
        let mut words = self.words.iter().filter(|word| !FILLERS.contains(&word.as_str()));
        let (Some(word), None) = (words.next(), words.next()) else { return false };
        spellings.iter().any(|spelling| {
            word.strip_prefix(spelling).is_some_and(|end| end.is_empty() || FILLERS.contains(&end))
        })
    }

    /// If one word is among these, the other words: `pickup` for `pickup_longitude`.
    pub fn qualifier(&self, spellings: &[&str]) -> Option<String> {
        let found = self.words.iter().position(|word| spellings.contains(&word.as_str()))?;
        Some(self.words[..found].concat() + &self.words[found + 1..].concat())
    }

    pub fn suggests(&self, spellings: &[&str]) -> bool {
        self.is(spellings) || self.qualifier(spellings).is_some()
    }

    pub fn is_identifier(&self) -> bool {
        IDENTIFIERS.contains(&self.words.concat().as_str())
            || self.words.last().is_some_and(|word| word == "id")
            || self.words.first().is_some_and(|word| word == "unnamed" || word == "id")
    }
}

/// The two columns of a row that are named as a pair of axes.
pub(super) fn find_axes<'a>(cells: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let names: Vec<Name> = cells.map(Name::new).collect();
    AXIS_PAIRS.iter().find_map(|pair| {
        let [x, y] = pair.map(|axis| names.iter().position(|name| name.is(axis)));
        Some([x?, y?])
    })
}
