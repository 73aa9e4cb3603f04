//! Reads the values of flags.

use crate::geometry::Bounds;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

#[derive(Clone, Copy)]
pub(super) enum MinWeight {
    Absolute(f64),
    Share(f64),
}

pub(super) fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> PossibleValue,
) -> impl TypedValueParser<Value = T> {
    let find =
        move |text: String| all.iter().copied().find(|&value| name(value).matches(&text, false));
    PossibleValuesParser::new(all.iter().copied().map(name))
        .try_map(move |text| find(text).ok_or("unknown name"))
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or(format!("`{text}` is not a finite number"))
}

pub(super) fn meridian(text: &str) -> Result<f64, String> {
    Some(number(text)?).filter(|it| it.abs() <= 360.0).ok_or("it must be from -360 to 360".into())
}

pub(super) fn letter_value(text: &str) -> Result<(char, f64), String> {
    let form = || "write it as a letter and a number, such as a=0.7".to_owned();
    let (letter, value) = text.split_once('=').ok_or_else(form)?;
    let value = crate::expression::number(value).map_err(|error| error.to_string())?;
    Ok((letter.trim().parse().map_err(|_| form())?, value))
}

pub(super) fn share(text: &str) -> Result<f64, String> {
    Some(number(text)?)
        .filter(|&share| share > 0.0 && share <= 1.0)
        .ok_or("it must be above 0 and at most 1".into())
}

pub(super) fn min_weight(text: &str) -> Result<MinWeight, String> {
    Ok(match text.strip_suffix('%') {
        Some(percent) => MinWeight::Share(number(percent)? / 100.0),
        None => MinWeight::Absolute(number(text)?),
    })
}

pub(super) fn group_count(text: &str) -> Result<usize, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("the number of groups must be a whole number, 1 or more")
}

pub(super) fn coordinates<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    let numbers: [f64; N] = numbers.try_into().map_err(|_| format!("write it as {form}"))?;
    match numbers.into_iter().all(crate::points::is_coordinate) {
        true => Ok(numbers),
        false => Err("coordinates must be within ±1e100".into()),
    }
}

pub(super) fn view(text: &str) -> Result<Bounds<2>, String> {
    let [x0, y0, x1, y1] = coordinates(text, "four numbers: X0,Y0,X1,Y1")?;
    Ok(Bounds::new([x0, y0], [x1, y1]))
}

pub(super) fn range(text: &str) -> Result<[f64; 2], String> {
    let [low, high] = coordinates(text, "two numbers: LOW,HIGH")?;
    (low < high).then_some([low, high]).ok_or("LOW must be below HIGH".into())
}
