//! Turns bytes into text whose lines end in `\n`.

use std::char::REPLACEMENT_CHARACTER;

use super::ReadError;

enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32,
}

/// Our files start with an ASCII character, so zero bytes there tell an encoding without a mark.
fn encoding(bytes: &[u8]) -> Encoding {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0x7F, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0x7F, ..] => Encoding::Utf32,
        [0xFF, 0xFE, ..] | [_, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => Encoding::Utf16(u16::from_be_bytes),
        _ => Encoding::Utf8,
    }
}

/// Refuses a file whose first bytes tell UTF-16 or UTF-32.
pub fn require_utf8(bytes: &[u8]) -> Result<(), String> {
    match encoding(bytes) {
        Encoding::Utf8 => Ok(()),
        Encoding::Utf16(_) => Err(unsupported("UTF-16")),
        Encoding::Utf32 => Err(unsupported("UTF-32")),
    }
}

fn unsupported(encoding: &str) -> String {
    format!("the encoding {encoding} is not supported: save the file as UTF-8")
}

/// Decodes UTF-8 or UTF-16. What is invalid becomes U+FFFD, which only a comment may hold.
pub fn text(bytes: &[u8]) -> Result<String, ReadError> {
    let text = match encoding(bytes) {
        Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
        Encoding::Utf16(unit) => utf16(bytes, unit),
        Encoding::Utf32 => {
            return Err(ReadError { line: 1, column: 1, cause: unsupported("UTF-32") });
        }
    };
    // U+001A is the end-of-file mark that some Windows tools append.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(REPLACEMENT_CHARACTER)).collect()
}

/// Whether `c` separates tokens: any Unicode space, those of zero width included.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Whether `c` steers a display instead of showing: a control, a soft hyphen or a direction mark.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{61C}' | '\u{200E}' | '\u{200F}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
