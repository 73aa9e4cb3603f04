//! Numbers as people read them.

/// `1234567` as "1,234,567".
pub(crate) fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(rounded_count(1_264_567.0), "1,300,000");
        assert_eq!(counted(1, "cell"), "1 cell");
        assert_eq!(short(0.123456), "0.1235");
        assert_eq!(short(2.5e-9), "2.5e-9");
    }
}
