//! Bytes and line ends.

use surely_schema::Certificate;

use crate::support::{assert_refused, problem};

#[test]
fn encodings_and_line_ends() {
    let text = "; é\n(VAR y)\n(RULES 𝔤(y) -> y)\n";
    for mark in ["", "\u{FEFF}"] {
        for end in ["\n", "\r\n", "\r", "\u{2028}"] {
            let encodings = |text: &str| {
                let text = format!("{mark}{}", text.replace('\n', end));
                let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
                [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
            };
            for bytes in encodings(text) {
                assert_eq!(problem(bytes), problem(text));
            }
            for bytes in encodings(&text.replace("-> y", "y")) {
                assert_refused(bytes, "3:13", "expected `->`");
            }
        }
    }
    assert_eq!(problem(b"; \xE9\n(COMMENT \xFF\0) (RULES c -> d)\x1A"), problem("(RULES c -> d)"));
    assert_refused(b"(RULES c -> d\xE9)", "1:14", "invalid encoding");
    assert_refused(b"\xFF\xFE(\0R", "1:2", "invalid encoding");
    assert_refused(b"\xFF\xFE\0\0(\0\0\0", "1:1", "UTF-32");
}

#[test]
fn a_certificate_in_utf16_is_refused_for_its_encoding() {
    for text in ["{}", "\u{FEFF}{}"] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
            let cause = Certificate::from_json(&bytes).unwrap_err();
            assert_eq!(cause, "the encoding UTF-16 is not supported: save the file as UTF-8");
        }
    }
}
