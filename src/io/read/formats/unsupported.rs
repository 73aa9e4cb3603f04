//! Names the kinds of file that cannot be read, so that a refusal gives the true cause.

use crate::io::read::error::quoted;
use crate::io::read::{Problem, Result};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "export its points as CSV";
const MEASURE: &str = "it has no table of points; measure them and save it as CSV";

/// The first bytes, what the file is, and the way out.
const SIGNATURES: [(&[u8], &str, &str); 24] = [
    (b"%PDF-", "a PDF document", EXPORT),
    (b"\x89PNG\r\n", "a PNG image", MEASURE),
    (b"\xff\xd8\xff", "a JPEG image", MEASURE),
    (b"GIF89a", "a GIF image", MEASURE),
    (b"II*\0", "a TIFF image", MEASURE),
    (b"MM\0*", "a TIFF image", MEASURE),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (b"\xfd7zXZ\0", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard", UNPACK),
    (b"BZh91AY", "packed with bzip2", UNPACK),
    (b"\x89HDF\r\n", "an HDF5 file, such as h5ad, loom or NetCDF 4", EXPORT),
    (b"CDF\x01", "a NetCDF file", EXPORT),
    (b"CDF\x02", "a NetCDF file", EXPORT),
    (b"ARROW1\0", "an Arrow or Feather file", "save it as Parquet or CSV"),
    (b"SIMPLE  =", "a FITS file", EXPORT),
    (b"MATLAB 5.0", "a MATLAB file", EXPORT),
    (b"MATLAB 7.3", "a MATLAB file", EXPORT),
    (b"X\n\0\0\0", "an R object", EXPORT),
    (b"RDX3\n", "an R workspace", EXPORT),
    (b"$FL2@", "an SPSS file", EXPORT),
    (b"<stata_dta>", "a Stata file", EXPORT),
    (b"fgb\x03", "a FlatGeobuf file", "convert it to GeoPackage or GeoJSON"),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
];
/// A member that marks a zip archive as a document, and what that is.
const ZIPPED_DOCUMENTS: [(&str, &str, &str); 4] = [
    ("xl/workbook.bin", "a binary Excel workbook (xlsb)", "save it as xlsx or CSV"),
    ("word/document.xml", "a Word document", EXPORT),
    ("ppt/presentation.xml", "a PowerPoint presentation", EXPORT),
    ("index/document.iwa", "an Apple Numbers or Pages document", EXPORT),
];
/// Extensions of binary formats that are read, so that a file with a wrong start is damaged.
const READ_EXTENSIONS: [&str; 10] =
    ["zip", "xlsx", "ods", "kmz", "xls", "shp", "gpkg", "parquet", "npy", "npz"];

fn refusal(what: &str, way_out: &str) -> Problem {
    Problem::invalid(format!("is {what}, which cannot be read; {way_out}"))
}

pub(super) fn refuse_known(bytes: &[u8]) -> Result<()> {
    // A tar archive starts with a file's name, and has its mark at this offset.
    if bytes.get(257..).is_some_and(|rest| rest.starts_with(b"ustar")) && bytes[99] == 0 {
        return Err(refusal("a tar archive", UNPACK));
    }
    match SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start)) {
        Some((_, what, way_out)) => Err(refusal(what, way_out)),
        None => Ok(()),
    }
}

pub(super) fn refuse_known_text(text: &str) -> Result<()> {
    if ["PROJCS[", "GEOGCS[", "PROJCRS[", "GEOGCRS["].iter().any(|start| text.starts_with(start)) {
        Err(Problem::invalid(
            "is a coordinate system (.prj) with no points; open the .shp beside it",
        ))
    } else if text.starts_with("version https://git-lfs") {
        Err(Problem::invalid("is a Git LFS pointer, not the data; fetch it with git lfs pull"))
    } else {
        Ok(())
    }
}

/// `has_member` takes a name in lower case.
pub(super) fn refuse_zipped_document(has_member: impl Fn(&str) -> bool) -> Result<()> {
    match ZIPPED_DOCUMENTS.iter().find(|(member, ..)| has_member(member)) {
        Some((_, what, way_out)) => Err(refusal(what, way_out)),
        None => Ok(()),
    }
}

/// A zip archive ends in a record of 22 bytes with a mark of its own.
pub(super) fn ends_as_zip(bytes: &[u8]) -> bool {
    bytes.last_chunk::<22>().is_some_and(|end| end.starts_with(b"PK\x05\x06"))
}

pub(super) fn explain_binary(extension: &str, ends_as_zip: bool) -> Problem {
    if ends_as_zip {
        Problem::damaged("it ends as a zip archive does, but does not start as one")
    } else if READ_EXTENSIONS.contains(&extension) {
        Problem::damaged(format!("it does not start as a .{extension} file does"))
    } else {
        Problem::NotText
    }
}

pub(super) fn explain_markup(root: &str) -> Problem {
    match root.to_lowercase().as_str() {
        "html" | "table" => refusal("a web page", "if it is a failed download, fetch the raw file"),
        "svg" => refusal("an SVG image", MEASURE),
        "votable" => refusal("a VOTable", EXPORT),
        "workbook" => refusal("an Excel 2003 XML workbook", "save it as xlsx or CSV"),
        _ => Problem::invalid(format!(
            "is XML that starts with {}, and of XML only KML and GPX are read; export it as CSV or GeoJSON",
            quoted(root)
        )),
    }
}
