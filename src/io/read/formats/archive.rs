//! Zip archives: an xlsx or ods workbook, or files of which one holds the points.

use std::collections::HashMap;
use std::io::{self, BufReader, Cursor};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::npz::Vectors;
use super::{npy, ods, panics, unsupported, xlsx};
use crate::io::read::bytes::unpack;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::points::Evidence;
use crate::io::read::request::{Input, Request, Siblings, extension_of};
use crate::job::Job;
use crate::limits::MAX_FILE_BYTES;
use crate::table::{Problem, Result, Table};

/// Files that go with a `.shp` of the same name.
const SHAPEFILE_PARTS: [&str; 9] = ["dbf", "shx", "prj", "cpg", "sbn", "sbx", "qix", "qmd", "qpj"];
/// Files of these kinds should hold data, so it is reported if they cannot be read.
const DATA_EXTENSIONS: [&str; 20] = [
    "csv", "tsv", "tab", "json", "geojson", "xlsx", "xls", "xlsb", "ods", "shp", "gpkg", "parquet",
    "npy", "kml", "kmz", "gpx", "arff", "tsp", "gz", "zip",
];
/// Files of these kinds, or with these words in their names, only describe the data.
const NOTE_EXTENSIONS: [&str; 12] =
    ["pdf", "md", "html", "htm", "doc", "docx", "rtf", "png", "jpg", "jpeg", "gif", "svg"];
const NOTE_WORDS: [&str; 4] = ["readme", "license", "licence", "changelog"];

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
    by_lower_case_name: HashMap<String, usize>,
    unpacked_bytes: u64,
}

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Input> {
    let request = request.unpacked()?;
    let mut archive = Archive::open(bytes, request.job)?;
    request.count_bytes(archive.unpacked_bytes as usize)?;
    unsupported::refuse_zipped_document(|name| archive.find(name).is_some())?;
    let table = if archive.find("xl/workbook.xml").is_some() {
        panics::as_damage(|| xlsx::read(bytes, request))?
    } else if let Some(index) = archive.find("content.xml") {
        let content = archive.zip.by_index(index).map_err(Problem::damaged)?;
        let size = content.size();
        ods::read(BufReader::new(content), size, request)?
    } else {
        match archive.data_files()[..] {
            [] => return Err(Problem::invalid("is a zip archive with no files in it")),
            [only] if !request.table.is_some_and(|asked| archive.is_called(only, asked)) => {
                return archive.read_file(only, request);
            }
            ref files => archive.pick(files, request)?,
        }
    };
    Ok(Input::Table(Box::new(table)))
}

/// Gives `read` the one file that has this extension, and a way to the files that go with it. `None`
/// if there are none or several.
pub(in crate::io::read) fn read_only_file<T>(
    bytes: &[u8],
    extension: &str,
    job: &Job,
    read: impl FnOnce(&[u8], Siblings) -> Result<T>,
) -> Result<Option<T>> {
    let archive = Archive::open(bytes, job)?;
    let mut files = archive.data_files();
    files.retain(|&index| extension_of(&archive.names[index]) == extension);
    let [only] = files[..] else { return Ok(None) };
    read(&archive.bytes(only, job)?, &|extension| archive.sibling_bytes(only, extension, job))
        .map(Some)
}

impl<'a> Archive<'a> {
    /// Checks the sizes and checksums of the members without holding any.
    fn open(bytes: &'a [u8], job: &Job) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| match cause {
            ZipError::InvalidArchive(_) | ZipError::Io(_) => {
                Problem::damaged("the zip archive's list of files is missing or broken")
            }
            other => explain(other),
        })?;
        if zip.decompressed_size().is_some_and(|declared| declared > MAX_FILE_BYTES.into()) {
            return Err(Problem::TooLarge);
        }
        // The declared sizes may be false.
        let (mut total, mut names) = (0, Vec::new());
        for index in 0..zip.len() {
            check_packing(zip.by_index_raw(index).map_err(explain)?.compression())?;
            let member = zip.by_index(index).map_err(explain)?;
            names.push(String::from_utf8_lossy(member.name_raw()).replace('\\', "/"));
            total += unpack(member, &mut io::sink(), job)?;
            if total > MAX_FILE_BYTES {
                return Err(Problem::TooLarge);
            }
        }
        let by_lower_case_name = names.iter().map(|name| name.to_lowercase()).zip(0..).collect();
        Ok(Self { zip, names, by_lower_case_name, unpacked_bytes: total })
    }

    fn find(&self, lower_case_name: &str) -> Option<usize> {
        self.by_lower_case_name.get(lower_case_name).copied()
    }

    fn find_sibling(&self, index: usize, extension: &str) -> Option<usize> {
        let name = self.names[index].to_lowercase();
        self.find(&format!("{}.{extension}", name.rsplit_once('.')?.0))
    }

    fn base_name(&self, index: usize) -> &str {
        self.names[index].rsplit('/').next().unwrap_or_default()
    }

    /// By its name with or without its folder and extension.
    fn is_called(&self, index: usize, asked: &str) -> bool {
        let base = self.base_name(index);
        let stem = base.split_once('.').map_or(base, |(stem, _)| stem);
        [&self.names[index], base, stem]
            .iter()
            .any(|name| name.to_lowercase() == asked.to_lowercase())
    }

    /// The user's own files, without a shapefile's parts. Notes count only if there is nothing else.
    fn data_files(&self) -> Vec<usize> {
        let is_own = |&index: &usize| {
            let (name, base) = (&self.names[index], self.base_name(index));
            let is_system = base.starts_with('.')
                || name.starts_with("__MACOSX/")
                || ["Thumbs.db", "desktop.ini"].contains(&base);
            let is_part = SHAPEFILE_PARTS.contains(&extension_of(name).as_str())
                && self.find_sibling(index, "shp").is_some();
            !base.is_empty() && !is_system && !is_part && !name.ends_with(".shp.xml")
        };
        let is_note = |&index: &usize| {
            let base = self.base_name(index).to_lowercase();
            let extension = extension_of(&base);
            NOTE_EXTENSIONS.contains(&extension.as_str())
                || (NOTE_WORDS.iter().any(|word| base.contains(word))
                    && !DATA_EXTENSIONS.contains(&extension.as_str()))
        };
        let (notes, data): (Vec<_>, Vec<_>) =
            (0..self.names.len()).filter(is_own).partition(is_note);
        if data.is_empty() { notes } else { data }
    }

    fn bytes(&self, index: usize, job: &Job) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // A copy of the archive shares its list of files.
        unpack(self.zip.clone().by_index(index).map_err(explain)?, &mut bytes, job)?;
        Ok(bytes)
    }

    fn is_array(&self, index: usize) -> bool {
        let (mut zip, mut start) = (self.zip.clone(), [0; 8]);
        let member = zip.by_index(index).map(|mut it| io::Read::read_exact(&mut it, &mut start));
        member.is_ok() && npy::is_array(&start)
    }

    fn sibling_bytes(&self, index: usize, extension: &str, job: &Job) -> Result<Option<Vec<u8>>> {
        self.find_sibling(index, extension).map(|it| self.bytes(it, job)).transpose()
    }

    fn read_file(&self, index: usize, request: Request) -> Result<Input> {
        let siblings = |extension: &str| self.sibling_bytes(index, extension, request.job);
        let request = Request { file_name: &self.names[index], siblings: &siblings, ..request };
        super::read(self.bytes(index, request.job)?, request)
    }

    fn pick(&self, files: &[usize], request: Request) -> Result<Table> {
        let (mut outer, mut inner) = (request.table, None);
        if let Some(asked) = request.table {
            let is_exact = |index: &&usize| self.names[**index] == asked;
            let called = |asked: &str| files.iter().find(|&&index| self.is_called(index, asked));
            // `book.xlsx/Sheet2` names a table inside a file.
            let (file, table) = asked.rsplit_once('/').unwrap_or((asked, ""));
            if let Some(&index) = files.iter().find(is_exact).or(called(asked)) {
                outer = Some(&self.names[index]);
            } else if let Some(&index) = called(file) {
                (outer, inner) = (Some(self.names[index].as_str()), Some(table));
            }
        }
        let mut picker = Picker::new(Request { table: outer, ..request }, Container::Archive);
        let stem = |index: usize| self.base_name(index).trim_end_matches(".npy");
        let is_npz = files.iter().all(|&index| self.is_array(index));
        let (mut vectors, mut most_points) = (Vectors::default(), 0);
        for &index in files.iter().filter(|_| is_npz) {
            let bytes = self.bytes(index, request.job)?;
            most_points =
                most_points.max(panics::as_damage(|| Ok(npy::point_count(&bytes).unwrap_or(0)))?);
            if let Some(vector) = panics::as_damage(|| Ok(npy::read_vector(&bytes, request)))? {
                request.count_bytes(vector.size())?;
                vectors.add(stem(index), vector);
            }
        }
        for &index in files {
            let name = &self.names[index];
            // Beside its points, a `.npz` has scalars, images and whatever else was at hand.
            let must_read = outer.is_some()
                || !is_npz && DATA_EXTENSIONS.contains(&extension_of(name).as_str());
            picker.offer(name, || {
                match self.read_file(index, Request { table: inner, ..request }) {
                    // Centres or a covariance, beside the points that they are of.
                    Ok(Input::Table(table))
                        if outer.is_none() && (table.len() as u64) < most_points / 4 =>
                    {
                        Ok(Table::default())
                    }
                    Ok(Input::Table(table)) => vectors.join_to(stem(index), *table),
                    Ok(Input::Scene(_)) => {
                        Err(Problem::invalid("is a scene; unpack it and open it"))
                    }
                    Err(problem) if must_read || problem.ends_all_reading() => Err(problem),
                    Err(problem @ Problem::Damaged(_)) if is_npz => Err(problem),
                    Err(_) => Ok(Table::default()),
                }
            })?;
        }
        for table in vectors.tables()? {
            // With no names of axes, they are the points only if no matrix is.
            if outer.is_some() || table.evidence() == Evidence::Known || !picker.has_points() {
                picker.offer(&table.headers.join(", "), || Ok(table))?;
            }
        }
        picker.finish()
    }
}

fn check_packing(method: CompressionMethod) -> Result<()> {
    let name = match method {
        CompressionMethod::BZIP2 => "bzip2",
        CompressionMethod::DEFLATE64 => "Deflate64",
        CompressionMethod::LZMA => "LZMA",
        CompressionMethod::PPMD => "PPMd",
        CompressionMethod::XZ => "xz",
        CompressionMethod::ZSTD => "Zstandard",
        _ => return Ok(()),
    };
    Err(Problem::invalid(format!(
        "is a zip archive packed with {name}, which cannot be read; unpack it with another program"
    )))
}

fn explain(cause: ZipError) -> Problem {
    match cause {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) | ZipError::InvalidPassword => {
            Problem::invalid("is a zip archive with a password; unpack it first")
        }
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            Problem::invalid(format!(
                "cannot be unpacked ({cause}); unpack it with another program"
            ))
        }
        other => Problem::damaged(other),
    }
}
