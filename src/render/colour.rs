//! Colours, and Björn Ottosson's Oklab, in which equal steps look equal.

use crate::scene::Theme;
use std::sync::LazyLock;

/// sRGB, with alpha that is not multiplied in.
pub(crate) type Rgba = [u8; 4];

/// Marks the members of a cluster. It stands out on every layer, and to colour-blind eyes.
pub(crate) const MEMBER: Rgba = [255, 196, 0, 255];

impl Theme {
    /// A blue that stands out from the paper.
    pub fn accent(self) -> Rgba {
        self.pick([0, 102, 235, 255], [105, 168, 255, 255])
    }

    /// For borders between clusters. Light lines would glare on the dark theme's colours.
    pub fn border(self) -> Rgba {
        self.pick(self.ink(), [4, 4, 8, 255])
    }

    pub fn paper(self) -> Rgba {
        self.pick([255, 255, 255, 255], [24, 25, 29, 255])
    }

    pub fn ink(self) -> Rgba {
        self.pick([28, 30, 38, 255], [240, 240, 244, 255])
    }
}

const GAMMA_STEPS: usize = 4096;

/// From linear light to sRGB. A view can need a million colours.
static GAMMA: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let encode = |step: usize| {
        let light = step as f32 / GAMMA_STEPS as f32;
        let level =
            if light < 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
        (255.0 * level).round() as u8
    };
    (0..=GAMMA_STEPS).map(encode).collect()
});

#[derive(Debug, Clone, Copy)]
pub(super) struct Oklab {
    pub lightness: f32,
    /// Green to red, then blue to yellow.
    pub tint: [f32; 2],
}

impl Oklab {
    pub fn of([red, green, blue, _]: Rgba) -> Self {
        let light = [red, green, blue].map(|level| match f32::from(level) / 255.0 {
            dim @ ..0.040_45 => dim / 12.92,
            level => ((level + 0.055) / 1.055).powf(2.4),
        });
        let times =
            |row: [f32; 3], column: [f32; 3]| (0..3).map(|it| row[it] * column[it]).sum::<f32>();
        let cones = [
            [0.412_221_5, 0.536_332_5, 0.051_446],
            [0.211_903_5, 0.680_699_5, 0.107_397],
            [0.088_302_5, 0.281_718_8, 0.629_978_7],
        ]
        .map(|row| times(row, light).cbrt());
        let [lightness, a, b] = [
            [0.210_454_3, 0.793_617_8, -0.004_072],
            [1.977_998_5, -2.428_592_2, 0.450_593_7],
            [0.025_904, 0.782_771_8, -0.808_675_8],
        ]
        .map(|row| times(row, cones));
        Self { lightness, tint: [a, b] }
    }

    /// Colours outside sRGB are clipped.
    #[inline]
    pub fn to_rgba(self) -> Rgba {
        let [a, b] = self.tint;
        let [l, m, s] = [
            [0.396_337_8, 0.215_803_8],
            [-0.105_561_3, -0.063_854_2],
            [-0.089_484_2, -1.291_485_5],
        ]
        .map(|[by_a, by_b]: [f32; 2]| (self.lightness + by_a * a + by_b * b).powi(3));
        let gamma = &**GAMMA;
        let encode =
            |light: f32| gamma[((light * GAMMA_STEPS as f32 + 0.5) as usize).min(GAMMA_STEPS)];
        [
            encode(4.076_741_7 * l - 3.307_711_6 * m + 0.230_969_94 * s),
            encode(-1.268_438 * l + 2.609_757_4 * m - 0.341_319_4 * s),
            encode(-0.004_196_086 * l - 0.703_418_6 * m + 1.707_614_7 * s),
            255,
        ]
    }
}

/// `share` of the way from `under` to `over`.
#[inline]
pub(super) fn mixed(under: Rgba, over: Rgba, share: f32) -> Rgba {
    let share = (share * 256.0) as i32;
    std::array::from_fn(|channel| {
        let (under, over) = (i32::from(under[channel]), i32::from(over[channel]));
        (under + (((over - under) * share) >> 8)) as u8
    })
}

pub(super) fn with_alpha([red, green, blue, _]: Rgba, alpha: f32) -> Rgba {
    [red, green, blue, (255.0 * alpha).round() as u8]
}
