//! An expression with its names looked up and its constants worked out, ready to be run often.

use crate::expression::{Binary, Expression, ExpressionError, Form, Reduction, Unary};
use crate::influence::Member;
use std::collections::BTreeMap;

/// What a name inside a sum, mean, min or max can stand for, in the order of [`variables`].
pub(super) const MEMBER_NAMES: [&str; 4] = ["w", "x", "y", "d"];
/// The value of a letter until it is given one.
const USUAL_VALUE: f64 = 1.0;
/// Whole and half powers up to this one are found by multiplying, which is many times as quick.
const MAX_WHOLE_POWER: f64 = 16.0;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Node {
    Number(f64),
    /// One of the names that the expression is a function of.
    Variable(usize),
    /// The number of members.
    Count,
    /// The value of one of the program's terms.
    Term(usize),
    Unary(Unary, Box<Node>),
    /// To a whole power.
    Power(Box<Node>, i32),
    Binary(Binary, Box<[Node; 2]>),
}

/// A sum, min or max over the members.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Term {
    /// How two values are joined.
    pub operation: Binary,
    pub of_member: Node,
}

#[derive(Debug, Clone)]
pub(super) struct Program {
    /// A term uses only those before it.
    pub terms: Vec<Term>,
    pub root: Node,
}

/// What the leaves of a [`Node`] stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Values<'a> {
    pub variables: &'a [f64],
    pub count: f64,
    pub terms: &'a [f64],
}

pub(super) fn variables<const D: usize>(member: &Member<D>) -> [f64; 4] {
    [member.weight(), member.offset()[0], member.offset()[1], member.distance()]
}

impl Node {
    pub fn value(&self, values: Values<'_>) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(index) => values.variables[*index],
            Self::Count => values.count,
            Self::Term(index) => values.terms[*index],
            Self::Unary(operation, node) => operation.apply(node.value(values)),
            Self::Power(node, power) => node.value(values).powi(*power),
            Self::Binary(operation, pair) => {
                operation.apply(pair[0].value(values), pair[1].value(values))
            }
        }
    }

    /// Whether its value for one member depends on which others there are.
    pub fn depends_on_cluster(&self) -> bool {
        match self {
            Self::Number(_) | Self::Variable(_) => false,
            Self::Count | Self::Term(_) => true,
            Self::Unary(_, node) | Self::Power(node, _) => node.depends_on_cluster(),
            Self::Binary(_, pair) => pair.iter().any(Self::depends_on_cluster),
        }
    }

    fn binary(operation: Binary, left: Self, right: Self) -> Self {
        let is_small = |power: f64| power.abs() <= MAX_WHOLE_POWER;
        match (operation, left, right) {
            (_, Self::Number(a), Self::Number(b)) => Self::Number(operation.apply(a, b)),
            (Binary::Power, base, Self::Number(power))
                if is_small(power) && (2.0 * power).fract() == 0.0 =>
            {
                match power.fract() == 0.0 {
                    true => Self::Power(base.into(), power as i32),
                    false => Self::Power(
                        Self::Unary(Unary::Sqrt, base.into()).into(),
                        (2.0 * power) as i32,
                    ),
                }
            }
            (_, left, right) => Self::Binary(operation, [left, right].into()),
        }
    }
}

impl Program {
    /// The influence of one cluster.
    pub fn value<const D: usize>(&self, cluster: &[Member<D>]) -> f64 {
        let (mut terms, count) = (Vec::with_capacity(self.terms.len()), cluster.len() as f64);
        for Term { operation, of_member } in &self.terms {
            let own = |member: &Member<D>| {
                of_member.value(Values { variables: &variables(member), count, terms: &terms })
            };
            let joined = cluster.iter().map(own).reduce(|a, b| operation.apply(a, b));
            terms.push(joined.unwrap_or(0.0));
        }
        self.root.value(Values { variables: &[], count, terms: &terms })
    }
}

/// What an expression is a function of.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Cluster,
    Member,
    /// One number, with this name.
    Number(&'static str),
}

/// Looks names up, and notes the free letters that it meets.
pub(super) struct Compiler<'a> {
    known: &'a BTreeMap<char, f64>,
    pub letters: BTreeMap<char, f64>,
    terms: Vec<Term>,
}

impl<'a> Compiler<'a> {
    /// `known` has the values of some letters.
    pub fn new(known: &'a BTreeMap<char, f64>) -> Self {
        Self { known, letters: BTreeMap::new(), terms: Vec::new() }
    }

    pub fn influence(&mut self, text: &str) -> Result<Program, ExpressionError> {
        let root = self.node(&text.parse()?, Scope::Cluster)?;
        Ok(Program { terms: std::mem::take(&mut self.terms), root })
    }

    /// A function of one number, which is its only variable.
    pub fn function(&mut self, text: &str, name: &'static str) -> Result<Node, ExpressionError> {
        self.node(&text.parse()?, Scope::Number(name))
    }

    fn node(&mut self, expression: &Expression, scope: Scope) -> Result<Node, ExpressionError> {
        let refuse = |cause: String| ExpressionError::new(expression.at, cause);
        Ok(match &expression.form {
            Form::Number(value) => Node::Number(*value),
            Form::Text(_) => return Err(refuse("expected a number, and not text".into())),
            Form::Name(name) => self.name(name, scope).map_err(refuse)?,
            Form::Unary(operation, operand) => match self.node(operand, scope)? {
                Node::Number(value) => Node::Number(operation.apply(value)),
                operand => Node::Unary(*operation, operand.into()),
            },
            Form::Binary(operation, pair) => {
                Node::binary(*operation, self.node(&pair[0], scope)?, self.node(&pair[1], scope)?)
            }
            Form::Reduction(kind, _) if matches!(scope, Scope::Number(_)) => {
                return Err(refuse(format!(
                    "there are no members here for {} to run over",
                    kind.name()
                )));
            }
            Form::Reduction(kind, operand) => {
                let operation = match kind {
                    Reduction::Sum | Reduction::Mean => Binary::Add,
                    Reduction::Min => Binary::Min,
                    Reduction::Max => Binary::Max,
                };
                let term = Term { operation, of_member: self.node(operand, Scope::Member)? };
                let index =
                    self.terms.iter().position(|known| *known == term).unwrap_or_else(|| {
                        self.terms.push(term);
                        self.terms.len() - 1
                    });
                match kind {
                    Reduction::Mean => Node::binary(Binary::Divide, Node::Term(index), Node::Count),
                    _ => Node::Term(index),
                }
            }
        })
    }

    fn name(&mut self, name: &str, scope: Scope) -> Result<Node, String> {
        let of_member = MEMBER_NAMES.iter().position(|known| *known == name);
        let letter = name.parse::<char>().ok().filter(|letter| letter.is_alphabetic());
        match (scope, of_member, letter) {
            (Scope::Number(own), ..) if own == name => Ok(Node::Variable(0)),
            (Scope::Number(own), ..) if name == "n" || of_member.is_some() => {
                Err(format!("expected a function of {own}, in which “{name}” has no meaning"))
            }
            _ if name == "n" => Ok(Node::Count),
            (Scope::Member, Some(index), _) => Ok(Node::Variable(index)),
            (_, Some(_), _) => Err(format!(
                "“{name}” belongs to one member, so expected it inside sum, mean, min or max"
            )),
            (_, _, Some(letter)) => {
                let value = self.known.get(&letter).copied().unwrap_or(USUAL_VALUE);
                Ok(Node::Number(*self.letters.entry(letter).or_insert(value)))
            }
            _ => Err(format!(
                "“{name}” is not known; expected a function or a single letter, with * between letters"
            )),
        }
    }
}
