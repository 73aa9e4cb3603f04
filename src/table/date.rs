//! Dates and times, as days since 1970. A time is taken as it is written, whatever its zone.

use chrono::{Datelike, NaiveDate};

const MINUTES_PER_DAY: f64 = 1440.0;
/// In days.
pub(crate) const MILLISECOND: f64 = 1.0 / 86_400_000.0;

/// How to read a date whose year comes last.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum DayOrder {
    DayFirst,
    MonthFirst,
}

impl DayOrder {
    /// The order that reads more of these cells. 03/04/2021 alone could be either, and gives `None`.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let count = |order| cells.clone().filter(|it| read(it, Some(order)).is_some()).count();
        match count(Self::DayFirst).cmp(&count(Self::MonthFirst)) {
            std::cmp::Ordering::Greater => Some(Self::DayFirst),
            std::cmp::Ordering::Less => Some(Self::MonthFirst),
            std::cmp::Ordering::Equal => None,
        }
    }
}

/// The start and the end of the year, month, day, minute or second that `text` names, year first.
pub(crate) fn span(text: &str) -> Option<[f64; 2]> {
    read(text.trim(), None)
}

/// The same, as the first and the last moment that are in it.
pub(crate) fn ends(text: &str) -> Option<[f64; 2]> {
    span(text).map(|[start, end]| [start, end - MILLISECOND])
}

pub(super) fn read(text: &str, order: Option<DayOrder>) -> Option<[f64; 2]> {
    let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, ""));
    let mut parts = date.split(['-', '/', '.']);
    let parts = [parts.next(), parts.next(), parts.next(), parts.next()];
    let day = |year: &str, month: u32, day: u32| {
        let year = year.parse().ok().filter(|_| year.len() == 4)?;
        NaiveDate::from_ymd_opt(year, month, day)
    };
    let whole = |part: &str| part.parse::<u32>().ok();
    let (first, months) = match parts {
        [Some(year), None, ..] => (day(year, 1, 1)?, 12),
        [Some(year), Some(month), None, _] if date.contains('-') => {
            (day(year, whole(month)?, 1)?, 1)
        }
        [Some(a), Some(b), Some(c), None] if a.len() == 4 => (day(a, whole(b)?, whole(c)?)?, 0),
        // Nobody puts the month first with dots.
        [Some(a), Some(b), Some(c), None] => match date.contains('.') {
            false if order? == DayOrder::MonthFirst => (day(c, whole(a)?, whole(b)?)?, 0),
            _ => (day(c, whole(b)?, whole(a)?)?, 0),
        },
        _ => return None,
    };
    let start = f64::from(first.to_epoch_days());
    match (months, time) {
        (0, "") => Some([start, start + 1.0]),
        (0, time) => Some(minutes(time)?.map(|minutes| start + minutes / MINUTES_PER_DAY)),
        (months, "") => {
            let end = first.checked_add_months(chrono::Months::new(months))?;
            Some([start, f64::from(end.to_epoch_days())])
        }
        _ => None,
    }
}

/// The start and the end of a time of day.
fn minutes(time: &str) -> Option<[f64; 2]> {
    let end = time.find(|it: char| !matches!(it, '0'..='9' | ':' | '.')).unwrap_or(time.len());
    let (clock, suffix) = time.split_at(end);
    let mut parts = clock.split(':').map(|part| part.parse::<f64>().ok());
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next());
    let hour = match suffix.trim_start().get(..2) {
        Some("AM" | "am") => hour % 12.0,
        Some("PM" | "pm") => hour % 12.0 + 12.0,
        _ => hour,
    };
    let start = 60.0 * hour + minute + second.unwrap_or(Some(0.0))? / 60.0;
    let length = if second.is_some() { 1.0 / 60.0 } else { 1.0 };
    (hour <= 24.0 && minute < 60.0).then_some([start, start + length])
}

/// Such as "2021-07-10", with the time unless it is midnight.
pub(crate) fn label(days: f64) -> String {
    let minutes = (days * MINUTES_PER_DAY + 1e-6).floor() as i64;
    let (day, minute) = (minutes.div_euclid(1440), minutes.rem_euclid(1440));
    let date = NaiveDate::from_epoch_days(day as i32).unwrap_or_default();
    let date = format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day());
    if minute == 0 { date } else { format!("{date} {:02}:{:02}", minute / 60, minute % 60) }
}

#[test]
fn dates_are_read_as_people_write_them() {
    let start = |text, order| read(text, order).map(|[start, _]| label(start));
    for (text, order, expected) in [
        ("2021-07-10T20:32:13.470Z", None, "2021-07-10 20:32"),
        ("2021/7/4 08:05+02:00", None, "2021-07-04 08:05"),
        ("03.04.1969", None, "1969-04-03"),
        ("03/04/2021 12:10:00 AM", Some(DayOrder::MonthFirst), "2021-03-04 00:10"),
        ("03/04/2021 1:10 pm", Some(DayOrder::DayFirst), "2021-04-03 13:10"),
    ] {
        assert_eq!(start(text, order).as_deref(), Some(expected));
    }
    for text in ["03/04/2021", "2021-02-30", "4-6-6 Express", "2021-07-10 noon", "2021.5", ""] {
        assert_eq!(start(text, None), None, "{text}");
    }
    assert_eq!(span("1970-02"), Some([31.0, 59.0]));
    assert_eq!(DayOrder::of(["03/04/2021", "03/24/2021"].into_iter()), Some(DayOrder::MonthFirst));
    assert_eq!(DayOrder::of(["03/04/2021"].into_iter()), None);
}
