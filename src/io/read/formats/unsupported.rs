//! Names the kinds of file that cannot be read, so that a refusal gives the true cause.

use crate::table::{Problem, Result, quoted};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "export its points as CSV";
const MEASURE: &str = "it has no table of points; measure them and save it as CSV";

/// A kind of file that is known by some mark.
struct Known<Mark> {
    mark: Mark,
    what: &'static str,
    way_out: &'static str,
}

const fn known<Mark>(mark: Mark, what: &'static str, way_out: &'static str) -> Known<Mark> {
    Known { mark, what, way_out }
}

/// By their first bytes.
const SIGNATURES: [Known<&[u8]>; 24] = [
    known(b"%PDF-", "a PDF document", EXPORT),
    known(b"\x89PNG\r\n", "a PNG image", MEASURE),
    known(b"\xff\xd8\xff", "a JPEG image", MEASURE),
    known(b"GIF89a", "a GIF image", MEASURE),
    known(b"II*\0", "a TIFF image", MEASURE),
    known(b"MM\0*", "a TIFF image", MEASURE),
    known(b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    known(b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    known(b"\xfd7zXZ\0", "packed with xz", UNPACK),
    known(b"\x28\xb5\x2f\xfd", "packed with Zstandard", UNPACK),
    known(b"BZh91AY", "packed with bzip2", UNPACK),
    known(b"\x89HDF\r\n", "an HDF5 file, such as h5ad, loom or NetCDF 4", EXPORT),
    known(b"CDF\x01", "a NetCDF file", EXPORT),
    known(b"CDF\x02", "a NetCDF file", EXPORT),
    known(b"ARROW1\0", "an Arrow or Feather file", "save it as Parquet or CSV"),
    known(b"SIMPLE  =", "a FITS file", EXPORT),
    known(b"MATLAB 5.0", "a MATLAB file", EXPORT),
    known(b"MATLAB 7.3", "a MATLAB file", EXPORT),
    known(b"X\n\0\0\0", "an R object", EXPORT),
    known(b"RDX3\n", "an R workspace", EXPORT),
    known(b"$FL2@", "an SPSS file", EXPORT),
    known(b"<stata_dta>", "a Stata file", EXPORT),
    known(b"fgb\x03", "a FlatGeobuf file", "convert it to GeoPackage or GeoJSON"),
    known(b"\x80\x04\x95", "a Python pickle", EXPORT),
];
/// By a member of their zip archive.
const ZIPPED_DOCUMENTS: [Known<&str>; 4] = [
    known("xl/workbook.bin", "a binary Excel workbook (xlsb)", "save it as xlsx or CSV"),
    known("word/document.xml", "a Word document", EXPORT),
    known("ppt/presentation.xml", "a PowerPoint presentation", EXPORT),
    known("index/document.iwa", "an Apple Numbers or Pages document", EXPORT),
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
    match SIGNATURES.iter().find(|kind| bytes.starts_with(kind.mark)) {
        Some(kind) => Err(refusal(kind.what, kind.way_out)),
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
    match ZIPPED_DOCUMENTS.iter().find(|kind| has_member(kind.mark)) {
        Some(kind) => Err(refusal(kind.what, kind.way_out)),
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
