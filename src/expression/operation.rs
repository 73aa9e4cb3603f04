//! What an expression can do with numbers. A comparison gives 1 or 0, and any number but 0 is true.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unary {
    Negate,
    Not,
    Sqrt,
    Exp,
    Ln,
    Abs,
    Sin,
    Cos,
}

impl Unary {
    pub(super) const FUNCTIONS: [(&str, Self); 6] = [
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("abs", Self::Abs),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
    ];

    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Negate => -value,
            Self::Not => f64::from(value == 0.0),
            Self::Sqrt => value.sqrt(),
            Self::Exp => value.exp(),
            Self::Ln => value.ln(),
            Self::Abs => value.abs(),
            Self::Sin => value.sin(),
            Self::Cos => value.cos(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    Hypot,
    Min,
    Max,
}

impl Binary {
    pub(super) const FUNCTIONS: [(&str, Self); 3] =
        [("hypot", Self::Hypot), ("min", Self::Min), ("max", Self::Max)];

    pub fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | AtMost | Greater | AtLeast | Equal | Unequal)
    }

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Greater => f64::from(a > b),
            Self::AtLeast => f64::from(a >= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
            Self::And => f64::from(a != 0.0 && b != 0.0),
            Self::Or => f64::from(a != 0.0 || b != 0.0),
            Self::Hypot => a.hypot(b),
            // Unlike the standard ones, these do not hide a value that is not a number.
            Self::Min => {
                if a < b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
            Self::Max => {
                if a > b || a.is_nan() {
                    a
                } else {
                    b
                }
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reduction {
    Sum,
    Mean,
    Min,
    Max,
}

impl Reduction {
    pub(super) const ALL: [Self; 4] = [Self::Sum, Self::Mean, Self::Min, Self::Max];

    pub fn name(self) -> &'static str {
        ["sum", "mean", "min", "max"][self as usize]
    }
}
