//! Splits an expression into numbers, names and signs.

use super::ExpressionError;

/// The longer come first. Those that a word processor or a paper would give stand for plain ones.
const SIGNS: [(&str, &str); 22] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "="),
    ("!=", "!="),
    ("<>", "!="),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("<", "<"),
    (">", ">"),
    ("=", "="),
    ("−", "-"),
    ("×", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Text(String),
    Word(String),
    /// A name in backticks, which is never a function or a word of the language.
    Quoted(String),
    Sign(&'static str),
    End,
}

/// Each with the number of its first character. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token)>, ExpressionError> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    loop {
        let at = text[..text.len() - rest.len()].chars().count();
        let (token, length) = first_token(rest).map_err(|cause| ExpressionError::new(at, cause))?;
        tokens.push((at, token));
        if length == 0 {
            return Ok(tokens);
        }
        rest = rest[length..].trim_start();
    }
}

/// With its length in bytes.
fn first_token(text: &str) -> Result<(Token, usize), String> {
    let Some(first) = text.chars().next() else { return Ok((Token::End, 0)) };
    if let Some((written, sign)) = SIGNS.iter().find(|(written, _)| text.starts_with(written)) {
        return Ok((Token::Sign(sign), written.len()));
    }
    match first {
        '0'..='9' | '.' => {
            let digits = &text[..number_length(text)];
            let value = digits.parse().map_err(|_| format!("“{digits}” is not a number"))?;
            Ok((Token::Number(value), digits.len()))
        }
        '"' | '\'' | '`' => {
            let length = text[1..].find(first).ok_or(format!("this {first} is never closed"))?;
            let inside = text[1..=length].to_owned();
            Ok((if first == '`' { Token::Quoted(inside) } else { Token::Text(inside) }, length + 2))
        }
        _ if first.is_alphabetic() || first == '_' => {
            // R puts dots in the names of columns.
            let is_end = |it: char| !it.is_alphanumeric() && !matches!(it, '_' | '.');
            let length = text.find(is_end).unwrap_or(text.len());
            Ok((Token::Word(text[..length].into()), length))
        }
        _ => Err(format!("“{}” has no meaning here", first.escape_debug())),
    }
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| {
        from + text[from..].bytes().take_while(|it| matches!(it, b'0'..=b'9' | b'.')).count()
    };
    let mantissa = digits(0);
    match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}
