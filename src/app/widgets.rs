//! The fonts, colours and small widgets that all of the window shares.

use crate::format::{round_logarithms, short};
use crate::render::{Rgba, installed_font_for};
use eframe::egui::{
    self, Color32, Context, FallbackRequest, FontData, FontDefinitions, FontFamily, FontId,
    FontInsert, RichText, Slider, SliderClamping, Theme, Ui,
};
use egui_plot::{GridInput, GridMark};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(super) const MEMBER: Color32 = {
    let [red, green, blue, _] = crate::render::MEMBER;
    Color32::from_rgb(red, green, blue)
};
/// Selected points, and what a panel lays over the canvas.
pub(super) const ACCENT: Color32 = Color32::from_rgb(0, 102, 235);

pub(super) fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    // The bundled fonts lack arrows and many symbols.
    fonts.font_data.insert("symbols".into(), FontData::from_static(dejavu::sans::regular()).into());
    for family in [FontFamily::Proportional, FontFamily::Monospace] {
        fonts.families.entry(family).or_default().insert(1, "symbols".into());
    }
    fonts.families.insert(figure_font(1.0).family, vec!["symbols".into()]);
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(installed_font));
    for (theme, text) in [(Theme::Light, 40), (Theme::Dark, 205)] {
        context.style_mut_of(theme, |style| {
            style.spacing.item_spacing = egui::vec2(7.0, 5.0);
            style.spacing.button_padding = egui::vec2(6.0, 2.0);
            style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(text);
            style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(text);
            style.interaction.selectable_labels = false;
        });
    }
}

/// The font that figures are set in.
pub(super) fn figure_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("figure".into()))
}

/// For the user's own text in scripts such as Chinese: the font that a figure would use.
fn installed_font(request: &FallbackRequest<'_>) -> Option<FontInsert> {
    let font = installed_font_for(request.cluster)?;
    let data = FontData { index: font.index, ..FontData::from_static(font.data) };
    Some(FontInsert::new(&font.family, data, Vec::new()))
}

pub(super) fn colour([red, green, blue, alpha]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

/// By how much the wheel or a pinch has zoomed in. Ten notches of a wheel give about four times.
pub(super) fn zoom_factor(context: &Context) -> f32 {
    const SCROLL_PER_E_FOLD: f32 = 560.0;
    context
        .input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_PER_E_FOLD).exp())
}

pub(super) fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(text).strong().size(14.5));
}

/// A quiet line of explanation.
pub(super) fn hint(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).color(ui.visuals().text_color().gamma_multiply(0.75)));
}

/// Words that change, in a room that does not, so that what is below holds still. They scroll if
/// they need more.
pub(super) fn fixed_height(ui: &mut Ui, height: f32, contents: impl FnOnce(&mut Ui)) {
    let (id, rect) = ui.allocate_space(egui::vec2(ui.available_width(), height));
    let mut ui = ui.new_child(egui::UiBuilder::new().id_salt(id).max_rect(rect));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = 14.0;
    egui::ScrollArea::vertical()
        .min_scrolled_height(height)
        .auto_shrink(false)
        .show(&mut ui, contents);
}

/// Names and values, in two columns.
pub(super) fn facts(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (&'static str, String)>) {
    egui::Grid::new(id).num_columns(2).min_row_height(0.0).show(ui, |ui| {
        for (name, value) in rows {
            hint(ui, name);
            ui.add(egui::Label::new(value).wrap().selectable(true));
            ui.end_row();
        }
    });
}

/// Round values for a chart's axis whose coordinates are logarithms.
pub(super) fn log_marks(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let step_size = 0.3 * (high - low);
    round_logarithms(low, high).into_iter().map(|value| GridMark { value, step_size }).collect()
}

pub(super) fn log_label(mark: GridMark) -> String {
    short(10f64.powf(mark.value))
}

/// A chart that cannot be panned or zoomed away from its data.
pub(super) fn fixed_chart(id: &str) -> egui_plot::Plot<'static> {
    egui_plot::Plot::new(id)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_boxed_zoom(false)
}

/// A row of buttons, each with the answer that a click on it gives.
pub(super) fn buttons<T: Copy>(ui: &mut Ui, choices: &[(&str, T)]) -> Option<T> {
    ui.add_space(6.0);
    let row = ui.horizontal(|ui| {
        let clicked = choices.iter().filter(|(title, _)| ui.button(*title).clicked());
        // Every button must be drawn, so this cannot stop at the first.
        clicked.fold(None, |_, &(_, answer)| Some(answer))
    });
    row.inner
}

pub(super) struct LongList<'a> {
    pub id: &'a str,
    pub height: f32,
    pub count: usize,
    /// A row to scroll to.
    pub reveal: Option<usize>,
}

/// A list that builds only the rows in sight.
pub(super) fn long_list(
    ui: &mut Ui,
    LongList { id, height, count, reveal }: LongList<'_>,
    rows: impl FnOnce(&mut Ui, std::ops::Range<usize>),
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        let row_height = ui.spacing().interact_size.y + 2.0;
        ui.spacing_mut().interact_size.y = row_height;
        let mut area =
            egui::ScrollArea::vertical().id_salt(id).max_height(height).auto_shrink([false, true]);
        if let Some(row) = reveal {
            area = area
                .vertical_scroll_offset((row as f32 * (row_height + 1.0) - 0.4 * height).max(0.0));
        }
        area.show_rows(ui, row_height, count, rows);
    });
}

/// [`ACCENT`], made light enough to read as text in the dark theme.
pub(super) fn accent_text(ui: &Ui) -> Color32 {
    if ui.visuals().dark_mode { ACCENT.lerp_to_gamma(Color32::WHITE, 0.45) } else { ACCENT }
}

/// A user's text on one line of at most `max_chars`.
pub(super) fn clipped(text: &str, max_chars: usize) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let shown: String = letters.by_ref().take(max_chars).collect();
    if letters.next().is_some() { shown + "…" } else { shown }
}

/// Picks one of a table's columns, or none.
pub(super) fn column_picker(
    ui: &mut Ui,
    role: &str,
    titles: &[String],
    picked: &mut Option<usize>,
) {
    let shown = picked.map_or("none", |column| &titles[column]);
    // A long name is cut, so that the picker fits the left panel.
    let picker = egui::ComboBox::from_label(role).width(140.0).selected_text(clipped(shown, 17));
    picker.show_ui(ui, |ui| {
        ui.selectable_value(picked, None, "none");
        for (column, title) in titles.iter().enumerate() {
            ui.selectable_value(picked, Some(column), title);
        }
    });
}

/// The sentence that the command line's help gives for a choice.
pub(super) fn help_of(choice: &impl clap::ValueEnum) -> String {
    choice
        .to_possible_value()
        .and_then(|value| value.get_help().map(|help| format!("{help}.")))
        .unwrap_or_default()
}

/// A slider whose value can also be typed. It never touches a value that the user has not.
pub(super) fn slider(
    ui: &mut Ui,
    value: &mut f64,
    range: RangeInclusive<f64>,
    name: &str,
    explanation: &str,
) {
    ui.spacing_mut().slider_width = 108.0;
    let is_logarithmic = *range.start() > 0.0 && range.end() / range.start() > 20.0;
    // A range from 0 is only a suggestion.
    let clamping = if *range.start() > 0.0 { SliderClamping::Edits } else { SliderClamping::Never };
    let slider = Slider::new(value, range)
        .logarithmic(is_logarithmic)
        .clamping(clamping)
        .update_while_editing(false);
    ui.add(slider.custom_formatter(|value, _| short(value)).text(name)).on_hover_text(explanation);
}

/// The value of a field that takes expressions. The error is a whole message.
pub(super) fn typed_number(text: &str, field: &str) -> Result<f64, String> {
    crate::expression::number(text)
        .map_err(|error| format!("Nothing was changed: in {field}, {error}."))
}

/// A label and a field. Returns the text once the field is left, if it is not `shown`. What was
/// typed stays until `shown` changes, so that a refused text can be mended.
pub(super) fn text_field(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    hint: &str,
    width: f32,
) -> Option<String> {
    let (label, id) = (ui.label(name), ui.scope_id().with(name));
    let typed = ui.data(|data| data.get_temp::<[String; 2]>(id)).filter(|[was, _]| was == shown);
    let mut text = typed.map_or(shown.into(), |[_, text]| text);
    let field = egui::TextEdit::singleline(&mut text)
        .id(id.with("field"))
        .hint_text(hint)
        .desired_width(width);
    let is_left = ui.add(field).labelled_by(label.id).lost_focus();
    ui.data_mut(|data| data.insert_temp(id, [shown.to_owned(), text.clone()]));
    (is_left && text != shown).then_some(text)
}
