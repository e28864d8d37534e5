//! Reads text as people really save it: UTF-8, UTF-16 or Windows-1252 (a superset of Latin-1), with any line ending.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FileError;

/// The largest project, node definition or shader file that is read.
const MAX_TEXT_MIB: u64 = 64;

#[derive(Debug, PartialEq)]
pub struct DecodedText {
    /// Every line ends in `\n`.
    pub text: String,
    /// The first line with bytes that are not UTF-8, and were read as Windows-1252.
    pub first_legacy_line: Option<usize>,
}

pub fn read_text(path: &Path) -> Result<String, FileError> {
    Ok(read_decoded(path)?.text)
}

pub fn read_decoded(path: &Path) -> Result<DecodedText, FileError> {
    let limit = MAX_TEXT_MIB << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|source| FileError::Read { path: path.into(), source })?;
    if bytes.len() as u64 > limit {
        return Err(FileError::TooLarge { path: path.into(), limit_mib: MAX_TEXT_MIB });
    }
    decode(&bytes).map_err(|line| FileError::NotText { path: path.into(), line })
}

/// The error is the number of the first line that is not text.
pub fn decode(bytes: &[u8]) -> Result<DecodedText, usize> {
    // These formats all open with an ASCII character, so a zero beside it means UTF-16 without a byte-order mark.
    let unmarked = match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let bytes = &bytes[mark_length..];
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if !is_malformed {
        return Ok(DecodedText { text: with_line_feeds(&text), first_legacy_line: None });
    }
    let well_formed = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
    let line = with_line_feeds(well_formed).matches('\n').count() + 1;
    // Any bytes at all are valid Windows-1252, so a binary file has to be told by its zeros.
    if encoding != UTF_8 || bytes.contains(&0) {
        return Err(line);
    }
    Ok(DecodedText { text: with_line_feeds(&mixed_utf_8_and_legacy(bytes)), first_legacy_line: Some(line) })
}

/// A file that two editors have saved may hold both encodings, so only what is not UTF-8 is read as Windows-1252.
fn mixed_utf_8_and_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_encoding_gives_the_same_text() {
        let text = "Project(\n// горы\n)\n";
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes), Ok(DecodedText { text: text.into(), first_legacy_line: None }));
        }
    }

    #[test]
    fn latin_1_is_read_even_beside_utf_8() {
        let expected = DecodedText { text: "Höhe\n20° café – €".into(), first_legacy_line: Some(2) };
        assert_eq!(decode(b"H\xc3\xb6he\r\n20\xb0 caf\xe9 \x96 \x80"), Ok(expected));
    }

    #[test]
    fn a_binary_file_is_refused_with_its_line() {
        assert_eq!(decode(b"one\ntwo \xe9\0\nthree"), Err(2));
    }
}
