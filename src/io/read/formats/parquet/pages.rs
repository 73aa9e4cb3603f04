//! Hands a column's pages to the decoder. It checks their sizes first, and unpacks Zstandard itself,
//! as the crate's own decoder for that is a large C library.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use ruzstd::decoding::StreamingDecoder;

use crate::limits::MAX_FILE_BYTES;

/// The bytes that a file's pages have unpacked to so far.
#[derive(Default)]
pub(super) struct UnpackedBytes(AtomicU64);

impl UnpackedBytes {
    pub fn is_past_limit(&self) -> bool {
        self.0.load(Relaxed) > MAX_FILE_BYTES
    }
}

pub(super) struct Pages {
    inner: SerializedPageReader<Bytes>,
    is_zstandard: bool,
    /// The values that the column declares and its pages have not yet held.
    values_left: i64,
    unpacked: Arc<UnpackedBytes>,
}

impl Pages {
    pub fn new(
        file: &Arc<Bytes>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        unpacked: &Arc<UnpackedBytes>,
    ) -> Result<Self> {
        let is_zstandard = matches!(chunk.compression(), Compression::ZSTD(_));
        let compression =
            if is_zstandard { Compression::UNCOMPRESSED } else { chunk.compression() };
        let chunk = chunk.clone().into_builder().set_compression(compression).build()?;
        let inner = SerializedPageReader::new(Arc::clone(file), &chunk, rows, None)?;
        Ok(Self {
            inner,
            is_zstandard,
            values_left: chunk.num_values(),
            unpacked: Arc::clone(unpacked),
        })
    }

    /// Unpacks what follows the first `plain_bytes`, if that is still to do, and counts the size.
    fn unpack(&self, buffer: &mut Bytes, plain_bytes: usize) -> Result<()> {
        if self.is_zstandard && plain_bytes < buffer.len() {
            let (plain, mut packed) = buffer.split_at(plain_bytes);
            let mut bytes = plain.to_vec();
            while !packed.is_empty() && bytes.len() as u64 <= MAX_FILE_BYTES {
                let frame = StreamingDecoder::new(&mut packed).map_err(failure)?;
                frame.take(MAX_FILE_BYTES + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
            }
            *buffer = bytes.into();
        }
        self.unpacked.0.fetch_add(buffer.len() as u64, Relaxed);
        if self.unpacked.is_past_limit() { Err(failure("it is too large")) } else { Ok(()) }
    }
}

fn failure(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.inner.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => self.unpack(buf, 0)?,
            Page::DataPageV2 {
                buf,
                def_levels_byte_len,
                rep_levels_byte_len,
                is_compressed,
                ..
            } => {
                let levels = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                let plain_bytes = if *is_compressed { levels } else { buf.len() };
                self.unpack(buf, plain_bytes)?;
            }
        }
        // The decoder allocates by these counts. A dictionary's value takes at least a bit.
        let is_plausible = if page.is_dictionary_page() {
            page.num_values() as usize <= 8 * page.buffer().len()
        } else {
            self.values_left -= i64::from(page.num_values());
            self.values_left >= 0
        };
        if is_plausible { Ok(Some(page)) } else { Err(failure("a page has too many values")) }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.inner.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.inner.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
