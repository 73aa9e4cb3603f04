//! Numbers as people read them.

/// `1234567` as "1,234,567".
pub(crate) fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// An estimated count, to two significant digits.
pub(crate) fn rounded_count(count: f64) -> String {
    let unit = 10f64.powf((count.max(1.0).log10().floor() - 1.0).max(0.0));
    grouped(((count / unit).round() * unit) as u64)
}

/// "1 point", "2,000 points".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// Cut short with an ellipsis, if it has more than `max` characters.
pub(crate) fn elided(text: &str, max: usize) -> String {
    match text.chars().nth(max) {
        Some(_) => text.chars().take(max - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

/// A measured size, to two significant digits.
pub(crate) fn rough(value: f64) -> String {
    if (10.0..1e15).contains(&value) {
        rounded_count(value)
    } else {
        short(rounded_to(value, 0.1 * value))
    }
}

/// Such as "37%", with a decimal under 10%.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share)
}

/// At most four significant digits, with an exponent only for extreme sizes.
pub(crate) fn short(value: f64) -> String {
    if value.is_infinite() {
        return "∞".into();
    }
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// As [`short`], but never less than `value`, for a bound that must still hold as printed.
pub(crate) fn short_above(value: f64) -> String {
    let nearest: f64 = short(value).parse().unwrap_or(value);
    let last_digit = 10f64.powf(value.log10().floor() - 3.0);
    short(if nearest < value { nearest + last_digit } else { nearest })
}

/// A weight: in full if it is a whole number, as it is for plain points.
pub(crate) fn amount(weight: f64) -> String {
    if weight.fract() == 0.0 && weight < 1e15 { grouped(weight as u64) } else { short(weight) }
}

/// About `count` multiples of 1, 2 or 5 times a power of ten, from `low` to `high`.
pub(crate) fn round_values(low: f64, high: f64, count: f64, min_step: f64) -> Vec<f64> {
    let rough = (high - low) / count;
    let decade = 10f64.powf(rough.log10().floor());
    // A step up to 30% too small is taken, since a few ticks too many beat half as many.
    let factor =
        [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade * 1.3 >= rough).unwrap_or(10.0);
    let step = (factor * decade).max(min_step);
    let first = (low / step - 1e-4).ceil();
    let values = (0..3 * count as usize + 2).map(|index| (first + index as f64) * step + 0.0);
    values.filter(|&value| value <= high + 1e-4 * step).collect()
}

/// The logarithms of a few round values, from 10^`low` to 10^`high`.
pub(crate) fn round_logarithms(low: f64, high: f64) -> Vec<f64> {
    let decade = low.floor();
    let values: Vec<f64> = match high - low {
        1.9.. => return round_values(low, high, 4.0, 1.0),
        0.7.. => vec![1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0],
        _ => round_values(10f64.powf(low - decade), 10f64.powf(high - decade), 4.0, 0.0),
    };
    let logarithms = values.into_iter().map(|value| decade + value.log10());
    logarithms.filter(|value| (low - 1e-6..=high + 1e-6).contains(value)).collect()
}

/// `value` without the digits that stand for less than `resolution`.
pub(crate) fn rounded_to(value: f64, resolution: f64) -> f64 {
    let digits = value.abs().log10().floor() - (resolution * 1.001).log10().floor();
    // A double has 17 digits. A value under the resolution is 0 or the nearest power of ten.
    match digits {
        _ if value == 0.0 => 0.0,
        ..-1.0 => 0.0,
        ..0.0 => {
            10f64.powf(value.abs().log10().round()).copysign(value)
                * f64::from(value.abs() >= 0.5 * resolution)
        }
        ..17.0 => format!("{value:.*e}", digits as usize).parse().unwrap_or(value),
        _ => value,
    }
}

/// A value on an axis whose ticks are `step` apart.
pub(crate) fn tick_label(value: f64, step: f64) -> String {
    let value = rounded_to(value, step) + 0.0;
    if value == 0.0 || (1e-5..1e10).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A longitude on axis 0 or a latitude on axis 1, such as "30°N", on ticks `step` apart.
pub(crate) fn degrees(value: f64, step: f64, axis: usize) -> String {
    let value = if axis == 0 && value.abs() > 180.0 {
        (value + 180.0).rem_euclid(360.0) - 180.0
    } else {
        value
    };
    // Steps such as 15 and 30 need their last digit.
    let number = tick_label(value.abs(), step.min(1.0));
    let hemisphere = match number.as_str() {
        "0" | "180" => "",
        _ => [["E", "W"], ["N", "S"]][axis][usize::from(value < 0.0)],
    };
    format!("{number}°{hemisphere}")
}

pub(crate) fn point_label([x, y]: [f64; 2], resolution: f64) -> String {
    format!("({}, {})", tick_label(x, resolution), tick_label(y, resolution))
}

/// Rounded down, so that a near miss never reads as a tie.
pub(crate) fn ratio_label(ratio: f64) -> String {
    format!("{:.4}", (ratio.max(0.0) * 1e4).floor() / 1e4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(rounded_count(1_264_567.0), "1,300,000");
        assert_eq!(counted(1, "cell"), "1 cell");
        assert_eq!(short(0.123456), "0.1235");
        assert_eq!(
            [0.12341, 0.1, 0.99991, 3.0001e-6].map(short_above),
            ["0.1235", "0.1", "1", "3.001e-6"]
        );
        assert_eq!(short(2.5e-9), "2.5e-9");
        assert_eq!(point_label([0.1 + 0.2, 529_160.337], 0.05), "(0.3, 529160.34)");
        assert_eq!(
            [1e-17, 0.0999999, -0.002].map(|value| tick_label(value, 0.1)),
            ["0", "0.1", "0"]
        );
        assert_eq!(round_values(0.3, 9.9, 4.0, 0.0), [2.0, 4.0, 6.0, 8.0]);
    }
}
