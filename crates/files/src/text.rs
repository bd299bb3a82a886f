use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

const MEBIBYTE: u64 = 1 << 20;

/// Reads a text file of at most `max_bytes`, whatever saved it.
///
/// UTF-8, UTF-16 and UTF-32 are recognised, the byte-order mark is dropped and every line ends in
/// `\n`. Bytes of a legacy code page become U+FFFD, so they do no harm in a comment or a title and
/// are never taken for some other letter.
pub fn read_text(path: impl AsRef<Path>, max_bytes: u64) -> Result<String> {
    let path = path.as_ref();
    decode(&read_bytes(path, max_bytes)?).map_err(|cause| Error::new(path, cause))
}

/// The file that `name` means when it is written in the file at `path`, on Windows too.
pub fn beside(path: &Path, name: &str) -> PathBuf {
    let folder = path.parent().unwrap_or(Path::new(""));
    let (as_written, from_windows) = (folder.join(name), folder.join(name.replace('\\', "/")));
    if !as_written.exists() && from_windows.exists() { from_windows } else { as_written }
}

pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let unreadable = |error| Error::new(path, format!("cannot be read: {error}"));
    let too_large = || {
        let limit = max_bytes as f64 / MEBIBYTE as f64;
        Error::new(path, format!("is larger than the limit of {limit} MiB"))
    };
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > max_bytes {
        return Err(too_large());
    }
    // A pipe reports no length, so the limit also applies while reading.
    let mut bytes = Vec::new();
    file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
}

fn decode(bytes: &[u8]) -> std::result::Result<String, &'static str> {
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err("is a workbook, a document or an archive; save it as plain text");
        }
        [0x1F, 0x8B, ..] => return Err("is compressed with gzip; unpack it first"),
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes)?,
        // Without a mark, UTF-16 shows in the zero half of a first letter that is ASCII.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err("is not a text file: it holds zero bytes");
    }
    Ok(tidy(text))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> std::result::Result<String, &'static str> {
    let (units, []) = bytes.as_chunks() else {
        return Err("starts as UTF-16 but ends in half a character");
    };
    let letters = char::decode_utf16(units.iter().copied().map(unit));
    Ok(letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> std::result::Result<String, &'static str> {
    let (units, []) = bytes.as_chunks() else {
        return Err("starts as UTF-32 but ends in part of a character");
    };
    let letters = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    Ok(letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Undoes what editors, word processors and web pages do to plain text.
fn tidy(text: String) -> String {
    if text.is_ascii() && !text.contains(['\r', '\u{1A}']) {
        return text;
    }
    let mut letters = text.trim_end_matches('\u{1A}').chars().peekable();
    let mut tidied = String::with_capacity(text.len());
    while let Some(letter) = letters.next() {
        match letter {
            '\r' => {
                // Text converted twice ends its lines in CR CR LF.
                if letters.clone().take(2).eq(['\r', '\n']) {
                    letters.next();
                }
                letters.next_if_eq(&'\n');
                tidied.push('\n');
            }
            // Joined files carry a byte-order mark at each seam.
            '\u{FEFF}' | '\u{200B}' => {}
            '\u{A0}' | '\u{202F}' => tidied.push(' '),
            '\u{2212}' => tidied.push('-'),
            _ => tidied.push(letter),
        }
    }
    tidied
}
