use super::*;

fn built_in(text: &str) -> ShapedText {
    shaping::shape(text, &|_| None)
}

/// The text that the glyphs stand for, from left to right.
fn as_drawn(text: &str) -> String {
    built_in(text).glyphs.iter().map(|glyph| &text[glyph.source.clone()]).collect()
}

#[test]
fn hebrew_runs_from_right_to_left_and_its_numbers_do_not() {
    assert_eq!(as_drawn("אבג"), "גבא");
    assert_eq!(as_drawn("ab אבג דה cd"), "ab הד גבא cd");
    assert_eq!(as_drawn("אבג 123 ab!"), "!ab 123 גבא");
    assert!(built_in("1 אבג").is_right_to_left && !built_in("a אבג").is_right_to_left);
    assert_eq!(built_in("").width, 0.0);
}

#[test]
fn arabic_letters_join() {
    let ids = |text: &str| built_in(text).glyphs.iter().map(|glyph| glyph.id).collect::<Vec<_>>();
    // Unicode has a character for each form of beh: final, medial and initial.
    let forms = ['\u{fe90}', '\u{fe92}', '\u{fe91}'].map(|c| BUILT_IN.face.glyph_index(c).unwrap());
    assert_eq!(ids("ببب"), forms);
    assert_eq!(ids("אבببب")[..3], forms, "even straight after another script");
}

#[test]
fn another_font_supplies_what_the_built_in_one_lacks() {
    let serif = Font::new(dejavu::serif::regular(), 0, "DejaVu Serif").unwrap();
    let serif: &'static Font = Box::leak(Box::new(serif));
    let rare = ('\u{100}'..).find(|&c| c.is_alphabetic() && serif.has(c) && !BUILT_IN.has(c));
    let text = format!("a{}b", rare.unwrap());
    let shaped = shaping::shape(&text, &|_| Some(serif));
    let fonts: Vec<bool> = shaped.glyphs.iter().map(|glyph| glyph.font.is_built_in()).collect();
    assert_eq!((fonts, shaped.missing().next()), (vec![true, false, true], None));
    assert_eq!(built_in(&text).missing().collect::<Vec<_>>(), [rare.unwrap()]);
}

#[test]
fn lines_break_at_commas_before_spaces() {
    let room = width("Density model, ε =", 10.0);
    assert_eq!(
        wrapped("Density model, ε = 0.1, 4 points", 10.0, room),
        ["Density model,", "ε = 0.1, 4 points"]
    );
    assert_eq!(wrapped("one two three", 10.0, width("one two", 10.0)), ["one two", "three"]);
    assert!(wrapped("", 10.0, room).is_empty());
}
