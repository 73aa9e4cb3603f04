//! The About page, and the program's icon.

use super::widgets;
use eframe::egui::{ColorImage, IconData, Id, Image, RichText, TextureHandle, TextureOptions, Ui};

const PAPER_ADDRESS: &str = "https://arxiv.org/abs/2404.18906";
/// In screen points.
const ICON_SIDE: f32 = 96.0;

/// `packaging/make-icons` draws it.
pub(super) fn icon() -> IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))
        .expect("the built-in icon is sound")
}

pub(super) fn show(ui: &mut Ui) {
    ui.horizontal_top(|ui| {
        let texture = icon_texture(ui);
        ui.add(Image::new((texture.id(), [ICON_SIDE; 2].into())).alt_text("civd's icon"));
        ui.vertical(|ui| {
            ui.label(RichText::new(concat!("Version ", env!("CARGO_PKG_VERSION"))).strong());
            widgets::hint(ui, format!("{}, {}", std::env::consts::OS, std::env::consts::ARCH));
            ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
            widgets::hint(ui, "The icon is the vector model's diagram of three points.");
        });
    });
    ui.label(
        "After Danny Z. Chen, Ziyun Huang, Yangwei Liu and Jinhui Xu, \
         “On Clustering Induced Voronoi Diagrams”, FOCS 2013.",
    );
    if ui.link(PAPER_ADDRESS).clicked() {
        open_in_browser(PAPER_ADDRESS);
    }
    widgets::hint(
        ui,
        "Figures are set in DejaVu Sans, and the window is made with egui. NOTICES.txt, in each \
         release's archive, has the licences of the fonts and libraries.",
    );
}

/// Made once, and kept in egui's memory.
fn icon_texture(ui: &Ui) -> TextureHandle {
    let id = Id::unique("icon");
    ui.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        // Without mipmaps, its thin lines would break up as it shrinks.
        let filter = TextureOptions::LINEAR.minification;
        let options = TextureOptions::LINEAR.with_mipmap_mode(Some(filter));
        let texture = ui.ctx().load_texture("icon", ColorImage::from(icon()), options);
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    })
}

/// eframe can do this, but only with some twenty more crates to build.
fn open_in_browser(address: &'static str) {
    let opener = match std::env::consts::OS {
        "windows" => "explorer",
        "macos" => "open",
        _ => "xdg-open",
    };
    // If it fails, the address is still on screen.
    std::thread::spawn(move || std::process::Command::new(opener).arg(address).status());
}

#[test]
fn the_icon_is_a_square_of_colour_with_clear_corners() {
    let image = ColorImage::from(icon());
    assert_eq!(image.size, [256, 256]);
    assert_eq!(image[(0, 0)].a(), 0);
    let inside = image[(128, 90)];
    assert!(inside.is_opaque() && inside.b() > inside.r(), "{inside:?}");
}
