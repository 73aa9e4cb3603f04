//! What a column's name says about it.

/// The usual names of the horizontal and the vertical axis, in order of preference.
pub(crate) const AXIS_PAIRS: [[&[&str]; 2]; 3] =
    [[&["x"], &["y"]], [LONGITUDE, LATITUDE], [&["easting", "eastings", "east"], NORTHING]];
#[rustfmt::skip]
pub(crate) const LONGITUDE: &[&str] = &[
    "longitude", "lon", "long", "lng", "longitud", "longitudine", "längengrad", "долгота", "经度",
    "経度",
];
pub(crate) const LATITUDE: &[&str] =
    &["latitude", "lat", "latitud", "latitudine", "breitengrad", "широта", "纬度", "緯度"];
pub(crate) const RIGHT_ASCENSION: &[&str] = &["ra", "rightascension"];
pub(crate) const DECLINATION: &[&str] = &["dec", "de", "decl", "declination"];
/// What catalogues add to those: the frame, the epoch or the unit.
const SKY_SUFFIXES: &[&str] = &[
    "", "j2000", "2000", "b1950", "1950", "icrs", "fk5", "mean", "deg", "degrees", "hms", "dms",
    "j2000deg", "icrsdeg",
];
const NORTHING: &[&str] = &["northing", "northings", "north"];
/// Words that mark an object's own position among its corners and extremes.
pub(crate) const CENTRES: &[&str] = &["centroid", "center", "centre"];
pub(crate) const THIRD_AXIS: &[&str] = &["z"];
/// In order of preference.
pub(crate) const LABELS: &[&str] = &[
    "name", "label", "title", "place", "city", "site", "station", "class", "cluster", "category",
    "group", "species",
];
/// Whole numbers under these names sort rows into kinds or times, and are no coordinates.
#[rustfmt::skip]
pub(crate) const CODES: &[&str] = &[
    "year", "month", "day", "hour", "minute", "date", "timestamp", "frame", "slice", "channel",
    "code", "zip", "zipcode", "postcode", "fips", "type", "class", "cluster", "label", "group",
    "category", "flag",
];
const IDENTIFIERS: &[&str] = &[
    "id", "fid", "gid", "oid", "uid", "objectid", "index", "idx", "row", "rowid", "rowname",
    "rownames", "rownum", "no", "nr", "number", "case", "node", "unnamed",
];
/// Words beside an axis name that do not change what it means.
const FILLERS: &[&str] =
    &["coord", "coords", "coordinate", "pos", "position", "decimal", "deg", "degrees", "dd"];

/// Longer text is data rather than a name, and would only cost time.
pub(crate) const MAX_NAME_CHARS: usize = 200;

/// A name as lower-case words, without any unit in brackets.
#[derive(Debug)]
pub(crate) struct Name {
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
        let mut words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
        // `latitudee7` has lost the capital that parts its words, and `lat2` never had one.
        if let Some(last) = words.last() {
            let stem = last
                .strip_suffix("e7")
                .unwrap_or(last.trim_end_matches(|it: char| it.is_ascii_digit()));
            if stem != last && (LONGITUDE.contains(&stem) || LATITUDE.contains(&stem)) {
                let parts = [stem, &last[stem.len()..]].map(str::to_owned);
                words.splice(words.len() - 1.., parts);
            }
        }
        // So has `CENTERX`.
        let is_centre = |word: &String| {
            word.strip_suffix(['x', 'y']).is_some_and(|stem| CENTRES.contains(&stem))
        };
        if let Some(at) = words.iter().position(is_centre) {
            let stem_length = words[at].len() - 1;
            let axis = words[at].split_off(stem_length);
            words.insert(at + 1, axis);
        }
        Self { words }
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

    pub fn has_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// The words run together, as in `umap1` for `UMAP_1`.
    pub fn joined(&self) -> String {
        self.words.concat()
    }

    /// The joined words without their final number, and that number: `umap` and 1 for `UMAP_1`.
    pub fn numbered(&self) -> Option<(String, u32)> {
        let name = self.joined();
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some((stem.to_owned(), name[stem.len()..].parse().ok()?))
    }

    pub fn is_right_ascension(&self) -> bool {
        self.is_on_sky(RIGHT_ASCENSION) || self.joined() == "alphaj2000"
    }

    pub fn is_declination(&self) -> bool {
        self.is_on_sky(DECLINATION) || self.joined() == "deltaj2000"
    }

    fn is_on_sky(&self, spellings: &[&str]) -> bool {
        let name = self.joined();
        spellings
            .iter()
            .filter_map(|it| name.strip_prefix(it))
            .any(|end| SKY_SUFFIXES.contains(&end))
    }

    pub fn suggests_right_ascension(&self) -> bool {
        self.is_right_ascension() || self.suggests(RIGHT_ASCENSION)
    }

    pub fn suggests_sky_longitude(&self) -> bool {
        self.suggests_right_ascension() || self.joined() == "glon"
    }

    /// On the globe or on the sky.
    pub fn suggests_longitude(&self) -> bool {
        self.suggests(LONGITUDE) || self.suggests_sky_longitude()
    }

    pub fn suggests_latitude(&self) -> bool {
        self.suggests(LATITUDE)
            || self.is_declination()
            || self.suggests(DECLINATION)
            || self.joined() == "glat"
    }

    /// The 7 of `latitudeE7`, whose integers are degrees times ten to that power.
    pub fn power_of_ten(&self) -> Option<i32> {
        let power = self.words.last()?.strip_prefix('e')?.parse().ok();
        power.filter(|power| (1..=9).contains(power))
    }

    pub fn is_identifier(&self) -> bool {
        IDENTIFIERS.contains(&self.words.concat().as_str())
            || self.words.last().is_some_and(|word| word == "id")
            || self.words.first().is_some_and(|word| word == "unnamed" || word == "id")
    }
}

/// The two columns of a row that are named as a pair of axes.
pub(crate) fn find_axes<'a>(cells: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let names: Vec<Name> = cells.map(Name::new).collect();
    AXIS_PAIRS
        .iter()
        .find_map(|pair| {
            let [x, y] = pair.map(|axis| names.iter().position(|name| name.is(axis)));
            Some([x?, y?])
        })
        .or_else(|| {
            let tests = [Name::is_right_ascension, Name::is_declination];
            let [x, y] = tests.map(|test| names.iter().position(test));
            Some([x?, y?])
        })
}

/// Whether a row has words for both axes, if only as part of longer names.
pub(crate) fn hints_at_axes<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let names: Vec<Name> = cells.map(Name::new).collect();
    let embedding_axes = names.iter().filter(|name| {
        let joined = name.joined();
        joined.contains("umap") || joined.contains("tsne")
    });
    embedding_axes.count() >= 2
        || AXIS_PAIRS.iter().any(|pair| {
            let [x, y] = pair.map(|axis| names.iter().position(|name| name.suggests(axis)));
            x.zip(y).is_some_and(|(x, y)| x != y)
        })
}

/// In any letter case.
pub(crate) fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Full-width forms, typographic minus signs and the spaces and apostrophes that group digits.
pub(crate) fn to_ascii(letter: char) -> char {
    match letter {
        // Unicode's full-width block is ASCII moved up by this much.
        '！'..='～' => char::from((letter as u32 - 0xfee0) as u8),
        '−' | '–' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '’' => '\'',
        _ => letter,
    }
}
