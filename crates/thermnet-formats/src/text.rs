//! Bytes to text, in the encodings that editors and spreadsheets write.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file's start tells text from binary data.
const SAMPLE_BYTES: usize = 4096;

const SIGNATURES: [(&[u8], &str); 9] = [
    (
        b"PK\x03\x04",
        "a workbook or a zip archive; a table is read from an .xlsx file or from CSV",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an old (.xls) or password-protected Excel workbook; save it as .xlsx or CSV",
    ),
    (b"\x1F\x8B", "compressed with gzip; unpack it first"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"MATLAB 5.0 MAT", "a MATLAB file; save it as CSV"),
    (b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "in UTF-32; save it as UTF-8"),
];

/// Reads a text file of at most `most_bytes`. The error says why not, without naming the file.
pub fn read(path: &Path, most_bytes: u64) -> Result<String, String> {
    let metadata = path.metadata().map_err(io_reason)?;
    if metadata.is_dir() {
        return Err("this is a folder, not a file".to_owned());
    }
    if metadata.len() > most_bytes {
        return Err(too_large(most_bytes));
    }
    let buffer = Vec::with_capacity(usize::try_from(metadata.len()).unwrap_or(0));
    read_into(File::open(path).map_err(io_reason)?, buffer, most_bytes)
}

/// Reads text of at most `most_bytes` from a stream, such as standard input.
pub fn read_stream(stream: impl Read, most_bytes: u64) -> Result<String, String> {
    read_into(stream, Vec::new(), most_bytes)
}

fn read_into(stream: impl Read, mut bytes: Vec<u8>, most_bytes: u64) -> Result<String, String> {
    let mut stream = stream.take(most_bytes.saturating_add(1));
    // A device that never ends is refused on its first bytes.
    stream
        .by_ref()
        .take(SAMPLE_BYTES as u64)
        .read_to_end(&mut bytes)
        .map_err(io_reason)?;
    detect_encoding(&bytes)?;
    stream.read_to_end(&mut bytes).map_err(io_reason)?;
    if bytes.len() as u64 > most_bytes {
        return Err(too_large(most_bytes));
    }
    decode(bytes)
}

fn io_reason(error: io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::PermissionDenied => "permission to read it is denied".to_owned(),
        _ => error.to_string(),
    }
}

fn too_large(most_bytes: u64) -> String {
    match most_bytes {
        0..1_000_000 => format!("it is larger than the limit of {most_bytes} bytes"),
        _ if most_bytes.is_multiple_of(1 << 20) => {
            format!("it is larger than the limit of {} MiB", most_bytes >> 20)
        }
        _ => format!(
            "it is larger than the limit of {} MB",
            most_bytes / 1_000_000
        ),
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and failing those Windows-1252.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let encoding = detect_encoding(&bytes)?;
    let mark_length = Encoding::for_bom(&bytes).map_or(0, |(_, length)| length);
    bytes.drain(..mark_length);
    if encoding != UTF_8 {
        return encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .map(String::from)
            .ok_or_else(|| "its UTF-16 text is damaged or cut short; save it as UTF-8".to_owned());
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| decode_by_line(error.as_bytes())))
}

/// A file edited on two systems can hold lines in both encodings.
fn decode_by_line(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + 64);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    text
}

/// The encoding that the first bytes show; UTF-8 stands for every single-byte one too.
fn detect_encoding(bytes: &[u8]) -> Result<&'static Encoding, String> {
    if let Some((_, kind)) = SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
    {
        return Err(format!("expected plain text, but the file is {kind}"));
    }
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Ok(encoding);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros_from = |first| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let (even, odd) = (zeros_from(0), zeros_from(1));
    // In UTF-16, the digits and punctuation of any data file have a zero high byte.
    let is_high_byte = |zeros: usize, others: usize| zeros * 4 > sample.len() && others * 8 < zeros;
    let controls = sample
        .iter()
        .filter(|&&byte| matches!(byte, 1..=8 | 14..=25))
        .count();
    if is_high_byte(odd, even) {
        Ok(UTF_16LE)
    } else if is_high_byte(even, odd) {
        Ok(UTF_16BE)
    } else if even + odd > 0 || controls * 50 > sample.len().max(50) {
        Err("expected plain text, but the file holds binary data".to_owned())
    } else {
        Ok(UTF_8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "T (°C);d [µm]\r\n1;2\r\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{TEXT}");
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                assert_eq!(decode(bytes).unwrap(), TEXT);
            }
        }
        assert_eq!(
            decode(b"T (\xB0C);d [\xB5m]\r\n1;2\r\n".to_vec()).unwrap(),
            TEXT
        );
        assert_eq!(decode(b"\xC2\xB0\n\xB0".to_vec()).unwrap(), "°\n°");
    }

    #[test]
    fn binary_files_are_named() {
        assert!(
            decode(b"PK\x03\x04rest".to_vec())
                .unwrap_err()
                .contains("workbook")
        );
        assert!(decode(vec![0; 64]).unwrap_err().contains("binary"));
        assert!(
            decode(b"\xFF\xFEa\0b".to_vec())
                .unwrap_err()
                .contains("cut short")
        );
    }

    #[test]
    fn folders_and_endless_streams_are_refused() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
        assert!(read(folder, 100).unwrap_err().contains("folder"));
        assert!(
            read(&folder.join("Cargo.toml"), 10)
                .unwrap_err()
                .contains("limit of 10 bytes")
        );
        assert!(
            read_stream(io::repeat(0), u64::MAX)
                .unwrap_err()
                .contains("binary")
        );
        assert!(
            read_stream(io::repeat(b'1'), 10_000)
                .unwrap_err()
                .contains("limit")
        );
    }
}
