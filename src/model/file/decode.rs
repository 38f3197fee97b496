//! Turns the bytes of a text file into text, however an editor saved them.

/// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page is not guessed: its
/// letters become U+FFFD, which does no harm in a comment.
pub(super) fn decode(bytes: &[u8]) -> String {
    // Without a mark, the first character is ASCII, and its zero bytes give the encoding away.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let mut text = String::new();
            for chunk in bytes.utf8_chunks() {
                text += chunk.valid();
                text.extend(chunk.invalid().iter().map(|byte| match byte {
                    0xA0 => ' ',
                    _ => char::REPLACEMENT_CHARACTER,
                }));
            }
            text
        }
    }
}

/// `text` without marks, and with one kind of line end and of space.
pub(super) fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let chars = char::decode_utf16(units.iter().map(|&pair| unit(pair)));
    collect(chars.map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().map(|&four| char::from_u32(unit(four))), rest)
}

/// A broken or cut character stays visible, so that it is a mistake outside a comment.
fn collect(chars: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    let all = chars.chain(rest.first().map(|_| None));
    all.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
