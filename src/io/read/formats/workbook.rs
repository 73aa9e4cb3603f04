//! What the workbook formats share: the choice of a sheet, and the text of a cell.

use std::borrow::Cow;

use calamine::{DataRef, Sheet, SheetType, SheetVisible};

use crate::io::read::layout;
use crate::io::read::picker::Picker;
use crate::table::number::write_number;
use crate::table::{Problem, Result, TableKind, TextGrid};

/// Offers each table of a sheet. A second one on "Data" is called "Data (2)".
pub(super) fn offer_sheet(
    picker: &mut Picker,
    name: &str,
    read: impl FnOnce() -> Result<TextGrid>,
) -> Result<()> {
    match read().and_then(|grid| layout::find_tables(grid, TableKind::Sheet, picker.job())) {
        Ok(tables) => tables.into_iter().zip(1..).try_for_each(|(table, number)| {
            let name = if number == 1 { name.to_owned() } else { format!("{name} ({number})") };
            picker.offer(&name, || Ok(table))
        }),
        // A sheet that is too large does not spoil the points that an earlier one holds.
        Err(problem @ (Problem::TooLarge | Problem::TooManyPoints)) if picker.is_decided() => {
            picker.offer_too_large(name, problem)
        }
        Err(problem) if problem.ends_all_reading() => Err(problem),
        Err(problem) => picker.offer(name, || Err(problem)),
    }
}

pub(super) fn visible_names(sheets: &[Sheet]) -> Vec<String> {
    let is_shown = |sheet: &&Sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    };
    sheets.iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect()
}

pub(super) fn text_of<'a>(value: &'a DataRef) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => {
            let mut text = String::new();
            write_number(*number, &mut text);
            text.into()
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        // Excel turns a typed 1.5 into a date in many locales; its serial number is no coordinate.
        // Its dates end with the year 9999, just under three million days from their start.
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let mut text = format!("{year}-{month:02}-{day:02}");
            if [hour, minute, second] != [0; 3] {
                text += &format!(" {hour:02}:{minute:02}:{second:02}");
            }
            text.into()
        }
        DataRef::DateTime(_) => "a date".into(),
    }
}
