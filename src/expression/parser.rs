//! From tokens to a tree, by precedence climbing.

use super::tokens::{Token, tokens};
use super::{Binary, Expression, ExpressionError, Form, Reduction, Unary};
use crate::limits::{MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_LENGTH};

type Parsed = Result<Expression, ExpressionError>;

/// How tightly each kind of operator holds its operands.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const POWER: u8 = 6;

fn operator(token: &Token) -> Option<(Binary, u8)> {
    let spelling = match token {
        Token::Sign(sign) => *sign,
        Token::Word(word) => word,
        _ => return None,
    };
    Some(match spelling {
        "or" => (Binary::Or, OR),
        "and" => (Binary::And, AND),
        "<" => (Binary::Less, COMPARISON),
        "<=" => (Binary::AtMost, COMPARISON),
        ">" => (Binary::Greater, COMPARISON),
        ">=" => (Binary::AtLeast, COMPARISON),
        "=" => (Binary::Equal, COMPARISON),
        "!=" => (Binary::Unequal, COMPARISON),
        "+" => (Binary::Add, SUM),
        "-" => (Binary::Subtract, SUM),
        "*" => (Binary::Multiply, PRODUCT),
        "/" => (Binary::Divide, PRODUCT),
        "^" => (Binary::Power, POWER),
        _ => return None,
    })
}

impl std::str::FromStr for Expression {
    type Err = ExpressionError;

    fn from_str(text: &str) -> Parsed {
        if text.chars().nth(MAX_EXPRESSION_LENGTH).is_some() {
            let cause = format!("it is longer than {MAX_EXPRESSION_LENGTH} characters");
            return Err(ExpressionError::new(MAX_EXPRESSION_LENGTH, cause));
        }
        let mut tokens = tokens(text)?;
        tokens.reverse();
        let mut parser = Parser { tokens, depth: 0 };
        let whole = parser.expression(OR)?;
        match parser.peek() {
            Token::End => Ok(whole),
            Token::Sign(")") => Err(parser.error("this ) closes nothing")),
            _ => Err(parser.error("expected an operator, such as + or *")),
        }
    }
}

struct Parser {
    /// The next is last, and [`Token::End`] is never taken.
    tokens: Vec<(usize, Token)>,
    depth: usize,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.tokens.len() - 1].1
    }

    fn at(&self) -> usize {
        self.tokens[self.tokens.len() - 1].0
    }

    fn error(&self, cause: &str) -> ExpressionError {
        ExpressionError::new(self.at(), cause)
    }

    fn takes(&mut self, sign: &'static str) -> bool {
        self.tokens.pop_if(|(_, token)| *token == Token::Sign(sign)).is_some()
    }

    /// As far as its operators hold at least this tightly.
    fn expression(&mut self, least: u8) -> Parsed {
        if self.depth == MAX_EXPRESSION_DEPTH {
            return Err(self.error(&format!("it is nested more than {MAX_EXPRESSION_DEPTH} deep")));
        }
        self.depth += 1;
        let (mut left, mut has_compared) = (self.operand()?, false);
        while let Some((operation, hold)) = operator(self.peek()).filter(|it| it.1 >= least) {
            if std::mem::replace(&mut has_compared, hold == COMPARISON) && hold == COMPARISON {
                return Err(self.error("join two comparisons with “and”"));
            }
            let at = self.at();
            self.tokens.pop();
            // Powers group from the right, and all else from the left.
            let right = self.expression(if hold == POWER { POWER } else { hold + 1 })?;
            left = Expression { at, form: Form::Binary(operation, Box::new([left, right])) };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed {
        let (at, token) = (self.at(), self.peek().clone());
        let is_sign = matches!(token, Token::Sign("(" | "+" | "-"));
        if !is_sign && (matches!(token, Token::Sign(_) | Token::End) || operator(&token).is_some())
        {
            return Err(self.error("expected a number, a name or ("));
        }
        self.tokens.pop();
        let form = match token {
            Token::Number(value) => Form::Number(value),
            Token::Text(text) => Form::Text(text),
            Token::Sign("+") => return self.expression(POWER),
            Token::Sign("-") => Form::Unary(Unary::Negate, Box::new(self.expression(POWER)?)),
            Token::Word(word) if word == "not" => {
                Form::Unary(Unary::Not, Box::new(self.expression(COMPARISON)?))
            }
            Token::Word(word) if word == "pi" || word == "π" => Form::Number(std::f64::consts::PI),
            Token::Word(word) if self.takes("(") => {
                self.call(&word).map_err(|it| it.unwrap_or_else(|| wrong_call(at, &word)))?
            }
            Token::Word(name) | Token::Quoted(name) => Form::Name(name),
            Token::Sign(_) | Token::End => {
                let inside = self.expression(OR)?;
                return self.closed(inside);
            }
        };
        Ok(Expression { at, form })
    }

    fn closed<T>(&mut self, inside: T) -> Result<T, ExpressionError> {
        if self.takes(")") { Ok(inside) } else { Err(self.error("expected an operator or )")) }
    }

    /// After the opening bracket. The error is `None` if there is no such function of so many values.
    fn call(&mut self, name: &str) -> Result<Form, Option<ExpressionError>> {
        let first = self.expression(OR)?;
        let form = if self.takes(",") {
            let pair = Box::new([first, self.expression(OR)?]);
            let found = Binary::FUNCTIONS.iter().find(|(known, _)| *known == name);
            found.map(|&(_, operation)| Form::Binary(operation, pair))
        } else if let Some(kind) = Reduction::ALL.into_iter().find(|it| it.name() == name) {
            Some(Form::Reduction(kind, Box::new(first)))
        } else {
            let found = Unary::FUNCTIONS.iter().find(|(known, _)| *known == name);
            found.map(|&(_, operation)| Form::Unary(operation, Box::new(first)))
        };
        Ok(self.closed(form.ok_or(None)?)?)
    }
}

fn wrong_call(at: usize, name: &str) -> ExpressionError {
    let of_one: Vec<_> =
        Unary::FUNCTIONS.iter().map(|it| it.0).chain(Reduction::ALL.map(Reduction::name)).collect();
    ExpressionError::new(
        at,
        match name {
            "hypot" => "hypot takes two values".into(),
            _ if of_one.contains(&name) => format!("{name} takes one value"),
            _ => {
                format!("there is no function “{name}”; there are {} and hypot", of_one.join(", "))
            }
        },
    )
}
