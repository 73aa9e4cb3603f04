use super::*;

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, value) in [
        ("1/4", 0.25),
        ("1 - 2 - 3", -4.0),
        ("2 + 3 * 4", 14.0),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**-1 * 6", 3.0),
        ("−(1 + 2) × 2", -6.0),
        ("1.5e2 + .5 + 2E-1", 150.7),
        ("cos(2*pi) + hypot(3, 4) + sqrt(abs(-9)) + ln(exp(0)) + sin(0)", 9.0),
        ("min(1, 2) + max(1, 5)", 6.0),
        ("1 + 1 = 2 and not 3 < 2", 1.0),
        ("1 or 1 and 0", 1.0),
        ("(2 >= 3) + (2 != 2) + (2 <= 2)", 1.0),
        ("0.30000000000000004", 0.1 + 0.2),
    ] {
        assert_eq!(number(text), Ok(value), "{text}");
    }
}

#[test]
fn an_error_points_at_its_character_and_says_what_was_expected() {
    for (text, at, cause) in [
        ("", 0, "expected a number"),
        ("π +", 3, "expected a number"),
        ("2 pi", 2, "expected an operator"),
        ("1,5", 1, "expected an operator"),
        ("(1 + 2", 6, "or )"),
        ("1 + 2)", 5, "closes nothing"),
        ("1 + tan(2)", 4, "no function “tan”"),
        ("sqrt(1, 2)", 0, "takes one value"),
        ("hypot(1)", 0, "takes two values"),
        ("1.2.3", 0, "“1.2.3” is not a number"),
        ("2 * east", 4, "“east” is not a number"),
        ("1 + \"a", 4, "never closed"),
        ("1 $ 2", 2, "“$” has no meaning"),
        ("1 < 2 < 3", 6, "with “and”"),
        ("sum(1)", 0, "no members"),
        ("1/0", 0, "not a finite number"),
    ] {
        let error = number(text).unwrap_err();
        assert!(error.at == at && error.cause.contains(cause), "{text}: {error}");
    }
}

#[test]
fn long_or_deep_text_is_refused() {
    assert!(number(&"1+".repeat(1_000_000)).unwrap_err().cause.contains("longer than"));
    for opening in ["(", "-", "2^", "abs("] {
        assert!(number(&opening.repeat(200)).unwrap_err().cause.contains("nested"), "{opening}");
    }
    assert_eq!(number(&("1+".repeat(400) + "1")), Ok(401.0));
}

/// Pieces of the language and others, joined at random.
pub(crate) fn random_text(random: &mut fastrand::Rng) -> String {
    let pieces = "( ) ( ) , + - * / ^ < = 1 2.5 1e308 0 . e pi n w d x y a sum( max( min( mean( \
                  sqrt( hypot( ln( not and \" ` π − é \u{0} 𝒫";
    let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
    (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

#[test]
fn random_text_is_a_number_or_an_error_within_it() {
    let (mut random, mut numbers) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..50_000 {
        let text = random_text(&mut random);
        match number(&text) {
            Ok(_) => numbers += 1,
            Err(error) => assert!(error.at <= text.chars().count(), "{text}"),
        }
    }
    assert!(numbers > 300, "{numbers}");
}
