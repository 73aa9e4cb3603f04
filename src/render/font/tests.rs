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

#[test]
fn the_region_of_han_comes_from_the_text_and_then_from_the_users_language() {
    use han::HanRegion::{self, *};
    let locales = ["en-US", "", "ja-JP", "ko", "zh-TW", "zh-Hant", "zh-Hans-HK", "kok-IN"];
    let regions = [China, China, Japan, Korea, Taiwan, Taiwan, China, China];
    assert_eq!(locales.map(HanRegion::of_locale), regions);
    for (text, users, region) in [
        ("東京", China, China),
        ("東京 é", Japan, Japan),
        ("東京タワー", China, Japan),
        ("서울 市", Japan, Korea),
        ("臺灣", Taiwan, Taiwan),
        ("东门", Japan, China),
        ("东门", Taiwan, China),
    ] {
        assert_eq!(HanRegion::of_text(text, users), region, "{text} for {users:?}");
    }
}

#[test]
fn a_face_is_known_by_its_name_or_else_by_its_code_pages() {
    use han::{Fit::*, HanRegion::*};
    let several = China.code_page() | Japan.code_page() | Korea.code_page();
    for (family, code_pages, for_china, for_japan) in [
        ("Noto Sans CJK JP", several, Foreign, Own),
        ("Noto Sans CJK SC", several, Own, Foreign),
        ("WenQuanYi Micro Hei", several, Shared, Shared),
        ("IPAPGothic", Japan.code_page(), Foreign, Own),
        ("Microsoft YaHei", China.code_page() | 1, Own, Foreign),
        ("NanumGothic", Korea.code_page(), Foreign, Foreign),
        ("Unifont", 0, Shared, Shared),
    ] {
        let fits = [China, Japan].map(|region| region.fit(family, code_pages));
        assert_eq!(fits, [for_china, for_japan], "{family}");
    }
    // DejaVu Sans claims Latin 1, Latin 2, Cyrillic, Greek and Turkish, and nothing East Asian.
    let claimed = han::code_pages(BUILT_IN.data, 0).unwrap();
    assert_eq!((claimed & 0b11111, claimed & several), (0b11111, 0));
}
