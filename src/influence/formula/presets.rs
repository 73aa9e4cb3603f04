//! Formulas to start from.

use super::{Formula, FormulaText};

pub(crate) struct Preset {
    pub title: &'static str,
    pub meaning: &'static str,
    pub text: &'static str,
    letters: &'static [(char, f64)],
}

impl Preset {
    pub fn formula(&self) -> Formula {
        let letters = self.letters.iter().copied().collect();
        let text = FormulaText { influence: self.text.into(), letters, ..FormulaText::default() };
        text.try_into().expect("a test parses every preset")
    }
}

/// The first is what the Formula model starts with.
pub(crate) const PRESETS: [Preset; 8] = [
    Preset {
        title: "Inertia",
        meaning: "Weight over the mean squared distance, so one far member costs little.",
        text: "sum(w)^2 / sum(w*d^2)",
        letters: &[],
    },
    Preset {
        title: "Density",
        meaning: "Weight over the area of the smallest disc that holds the members.",
        text: "sum(w) / (pi * max(d)^2)",
        letters: &[],
    },
    Preset {
        title: "Vector",
        meaning: "The length of the net pull, where each pull falls off to the power t.",
        text: "hypot(sum(w*x/d^(t+1)), sum(w*y/d^(t+1)))",
        letters: &[('t', 2.0)],
    },
    Preset {
        title: "Nearest",
        meaning: "The nearest point wins alone: the ordinary Voronoi diagram.",
        text: "1 / max(d)",
        letters: &[],
    },
    Preset {
        title: "Falloff",
        meaning: "Weight over the farthest distance to the power t. A low t favours large clusters.",
        text: "sum(w) / max(d)^t",
        letters: &[('t', 3.0)],
    },
    Preset {
        title: "Crowding",
        meaning: "The members' closeness adds up, but their number costs it the power a.",
        text: "sum(w/d) / n^a",
        letters: &[('a', 0.6)],
    },
    Preset {
        title: "Surrounding",
        meaning: "Density, less the more that the members lie to one side of the place.",
        text: "n / max(d)^2 / (1 + k*hypot(mean(x/d), mean(y/d)))",
        letters: &[('k', 2.0)],
    },
    Preset {
        title: "Bell curve",
        meaning: "Each member counts by a bell curve of width s. It lacks similarity: zoom matters.",
        text: "sum(w*exp(-(d/s)^2)) / sqrt(n)",
        letters: &[('s', 3.0)],
    },
];
