//! Angles written with minutes and seconds or a hemisphere, such as `47°16'53.4"N` or `W 71.3`.

/// What may follow the degrees, the minutes and the seconds.
const UNIT_MARKS: [&[&str]; 3] = [
    &["°", "º", "˚", "d", "D", "deg", "h"],
    &["'", "′", "’", "‘", "´", "m", "min"],
    &["\"", "″", "”", "“", "''", "′′", "’’", "s", "sec"],
];
/// Far more than the longest spelling of an angle to full precision.
const MAX_BYTES: usize = 64;
const DEGREES_IN_AN_HOUR: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub degrees: f64,
    /// 0 if it has E or W, and 1 if it has N or S.
    pub axis: Option<usize>,
    /// It could be nothing but an angle, unlike `12:30:05` or `5E`.
    pub is_evident: bool,
    /// It has minutes, but nothing says whether they divide degrees or hours.
    lacks_unit: bool,
}

impl Angle {
    /// A right ascension with minutes is in hours, unless it is marked as degrees.
    pub fn as_right_ascension(self) -> f64 {
        if self.lacks_unit { self.degrees * DEGREES_IN_AN_HOUR } else { self.degrees }
    }
}

pub(crate) fn parse(cell: &str) -> Option<Angle> {
    if cell.len() > MAX_BYTES {
        return None;
    }
    let (hemisphere, text) = split_hemisphere(cell.trim());
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    let is_minus = text.starts_with(['-', '−']);
    let letter = hemisphere.map(|letter| letter.to_ascii_uppercase());
    let axis = letter.map(|letter| usize::from(matches!(letter, 'N' | 'S')));
    let is_south_or_west = matches!(letter, Some('S' | 'W'));
    if is_minus && letter.is_some() && !is_south_or_west {
        return None;
    }
    let Parts { mut numbers, first_mark } = split_parts(unsigned.trim_start(), axis.is_some())?;
    if let ([packed], Some(axis), "") = (numbers.as_slice(), axis, first_mark) {
        numbers = unpack(packed, axis);
    }
    let mut degrees = 0.0;
    for (index, number) in numbers.iter().enumerate() {
        let value: f64 = number.replace(',', ".").parse().ok()?;
        // Sixty itself comes of rounding 59.96.
        if (index > 0 && value > 60.0) || (index + 1 < numbers.len() && value.fract() != 0.0) {
            return None;
        }
        degrees += value / [1.0, 60.0, 3600.0][index];
    }
    if first_mark == "h" {
        degrees *= DEGREES_IN_AN_HOUR;
    }
    let has_degree_sign = UNIT_MARKS[0][..3].contains(&first_mark) || first_mark == "deg";
    let is_detailed = numbers.len() > 1 || numbers[0].contains(['.', ',']);
    let has_capital = hemisphere.is_some_and(|letter| letter.is_ascii_uppercase());
    (degrees <= if axis == Some(1) { 90.0 } else { 360.0 }).then_some(Angle {
        degrees: if is_minus || is_south_or_west { -degrees } else { degrees },
        axis,
        is_evident: has_degree_sign || (has_capital && is_detailed),
        lacks_unit: numbers.len() > 1 && axis.is_none() && !UNIT_MARKS[0].contains(&first_mark),
    })
}

fn split_hemisphere(text: &str) -> (Option<char>, &str) {
    const LETTERS: [char; 8] = ['N', 'S', 'E', 'W', 'n', 's', 'e', 'w'];
    let ends_in_seconds = text.ends_with('s') && text.contains('m');
    if let Some(rest) = text.strip_prefix(LETTERS) {
        (text.chars().next(), rest.trim_start())
    } else if let Some(rest) = text.strip_suffix(LETTERS).filter(|_| !ends_in_seconds) {
        (text.chars().last(), rest.trim_end())
    } else {
        (None, text)
    }
}

struct Parts<'a> {
    /// The degrees, and perhaps the minutes and the seconds.
    numbers: Vec<&'a str>,
    first_mark: &'a str,
}

fn split_parts(mut text: &str, has_hemisphere: bool) -> Option<Parts<'_>> {
    let mut parts = Parts { numbers: Vec::new(), first_mark: "" };
    for marks in UNIT_MARKS {
        let is_numeric = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
        let (number, rest) = text.split_at(text.find(|it| !is_numeric(it)).unwrap_or(text.len()));
        let (mark, rest) = rest.split_at(rest.find(is_numeric).unwrap_or(rest.len()));
        let mark = mark.trim();
        // With no hemisphere, dashes are a date's.
        let separates = !rest.is_empty() && (mark == ":" || (mark == "-" && has_hemisphere));
        if number.is_empty()
            || number.trim_matches(['.', ',']) != number
            || !(mark.is_empty() || separates || marks.contains(&mark))
        {
            return None;
        }
        if parts.numbers.is_empty() {
            parts.first_mark = mark;
        }
        parts.numbers.push(number);
        if rest.is_empty() {
            return Some(parts);
        }
        text = rest;
    }
    None
}

/// Receivers and pilots run the parts together: `4716.89N` or `0111817E`. A latitude has two digits
/// of degrees, and a longitude three.
fn unpack(number: &str, axis: usize) -> Vec<&str> {
    let start = 3 - axis;
    match number.find(['.', ',']).unwrap_or(number.len()).checked_sub(start) {
        Some(2) => vec![&number[..start], &number[start..]],
        Some(4) => vec![&number[..start], &number[start..start + 2], &number[start + 2..]],
        _ => vec![number],
    }
}
