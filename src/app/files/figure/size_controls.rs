//! The export dialog's controls for the size of the page.

use crate::limits::{MAX_DPI, MIN_DPI};
use crate::scene::{Dpi, FigureSettings, FigureSize, LengthUnit};
use eframe::egui::{DragValue, Ui};

/// `shown` is the size that holds now, which is the usual one until another is chosen.
pub(super) fn size_controls(ui: &mut Ui, settings: &mut FigureSettings, shown: FigureSize) {
    ui.horizontal_wrapped(|ui| {
        for preset in FigureSize::PRESETS {
            let [width, height] = preset.size.sides;
            ui.selectable_value(&mut settings.size, Some(preset.size), preset.title)
                .on_hover_text(format!("{width} × {height} {}", preset.size.unit.symbol()));
        }
        let screen = ui.selectable_label(settings.size.is_none(), "Screen");
        if screen.on_hover_text("In pixels, with the shape of the view.").clicked() {
            (settings.size, settings.dpi) = (None, None);
        }
    });
    let mut size = shown;
    ui.horizontal(|ui| {
        for (side, name) in size.sides.iter_mut().zip(["Width", "Height"]) {
            let (label, decimals) = (ui.label(name), decimals(shown.unit));
            let field = DragValue::new(side)
                .range(0.0..=1e6)
                .speed(0.03 * shown.unit.per_inch(Dpi::PRINT))
                .custom_formatter(move |side, _| rounded(side, decimals).to_string())
                .max_decimals(decimals as usize)
                .update_while_editing(false)
                .suffix(format!(" {}", shown.unit.symbol()));
            if ui.add(field).labelled_by(label.id).changed() {
                *side = rounded(*side, decimals);
            }
        }
    });
    ui.horizontal(|ui| {
        for unit in LengthUnit::ALL {
            if ui.selectable_label(shown.unit == unit, unit.symbol()).clicked()
                && shown.unit != unit
            {
                // The pixels stay as they are, and so does the text's size on paper.
                let dpi = *settings.dpi.get_or_insert(Dpi::PRINT);
                let scale = unit.per_inch(dpi) / shown.unit.per_inch(dpi);
                size = FigureSize {
                    sides: shown.sides.map(|it| rounded(it * scale, decimals(unit))),
                    unit,
                };
            }
        }
        ui.separator();
        let (label, mut dpi) =
            (ui.label("DPI"), f64::from(settings.dpi.unwrap_or(shown.usual_dpi())));
        let field = DragValue::new(&mut dpi).range(MIN_DPI..=MAX_DPI).max_decimals(0);
        let field = ui.add(field.update_while_editing(false)).labelled_by(label.id);
        if field.on_hover_text("Pixels to the inch. Most journals ask for 300 or more.").changed() {
            settings.dpi = Dpi::try_from(dpi).ok();
        }
    });
    if size != shown {
        settings.size = Some(size);
    }
}

fn decimals(unit: LengthUnit) -> i32 {
    match unit {
        LengthUnit::Pixel => 0,
        LengthUnit::Millimetre => 1,
        LengthUnit::Centimetre | LengthUnit::Inch => 2,
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}
