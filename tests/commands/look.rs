//! Holds a few small figures against reference images, so that no change alters their look unseen.
//!
//! After a change that is meant, renew them with `CIVD_RENEW_IMAGES=1 cargo test --test commands`,
//! and look at them.

use crate::Folder;
use std::path::Path;

const FIGURES: [(&str, &str); 5] = [
    ("density", "render dozen.ron --legend --axes"),
    ("vector-dark", "render dozen.ron --model vector --theme dark --at 4,5"),
    ("exact", "render dozen.ron --exact --palette safe"),
    ("groups", "render dozen.ron --groups 3 --legend"),
    ("distance-tree", "tree dozen.ron --of distance"),
];

fn levels(png: &[u8]) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut levels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut levels).unwrap();
    levels
}

#[test]
fn small_figures_look_as_their_reference_images_do() {
    let folder = Folder::new();
    folder.write("dozen.ron", include_str!("../../assets/a-dozen-points.ron"));
    for (name, command) in FIGURES {
        folder.run(&format!("{command} --size 320x300 -o {name}.png"));
        let drawn = std::fs::read(folder.path(&format!("{name}.png"))).unwrap();
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/images/{name}.png"));
        if std::env::var_os("CIVD_RENEW_IMAGES").is_some() {
            std::fs::write(&path, &drawn).unwrap();
        }
        let (drawn, expected) = (levels(&drawn), levels(&std::fs::read(path).unwrap()));
        assert_eq!(drawn.len(), expected.len(), "{name}");
        // Another processor may round a few pixels otherwise.
        let differing = drawn.iter().zip(&expected).filter(|(a, b)| a.abs_diff(**b) > 6).count();
        assert!(differing * 1000 <= drawn.len(), "{name}: {differing} levels differ");
    }
}
