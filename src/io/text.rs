//! Text as people save it: any common encoding and line ending, and numbers as Fortran writes them.

use std::borrow::Cow;
use std::path::Path;

use crate::error::{Result, bail, ensure, error};

/// Decodes the file and hands it to `parse`. Every error names the file.
pub(super) fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let bytes = std::fs::read(path).map_err(|cause| error!(Io, "cannot read {}: {cause}", path.display()))?;
    decode(&bytes).and_then(|text| parse(&text)).map_err(|error| error.within(path.display()))
}

/// Gives text whose lines end in `\n`. Bytes of a legacy code page become U+FFFD, which is harmless in a
/// comment and is refused in a number.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => bail!(Format, "the file is compressed; unpack it first"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            bail!(Format, "the file is UTF-32; save it as UTF-8")
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        // Every format starts with an ASCII character, which shows UTF-16 that has no mark.
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes),
    };
    // DOS tools end a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\x1a') {
        return Ok(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n").into());
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (pairs, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), Format, "the file is UTF-16 but ends inside a character; it has been cut");
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    Ok(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// The trimmed lines that hold something other than a comment, with their numbers from 1.
pub(super) fn lines<'a>(
    text: &'a str,
    comment: &'a [char],
) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    let numbered = (1..).zip(text.lines().map(str::trim));
    numbered.filter(move |(_, line)| !line.is_empty() && !line.starts_with(comment))
}

/// A finite number. Fortran's `1.5D+02`, and its `1.5-102` for three-digit exponents, are accepted.
pub(super) fn real(token: &str, line: usize) -> Result<f64> {
    match token.parse().ok().or_else(|| fortran_real(token)) {
        Some(value) if f64::is_finite(value) => Ok(value),
        Some(_) => bail!(Format, "line {line}: {} is not a finite number", quoted(token)),
        None if token.contains(',') => bail!(
            Format,
            "line {line}: {} holds a comma; write decimal points, and put spaces between numbers",
            quoted(token)
        ),
        None => bail!(Format, "line {line}: {} is not a number", quoted(token)),
    }
}

fn fortran_real(token: &str) -> Option<f64> {
    if let Some((mantissa, exponent)) = token.split_once(['d', 'D']) {
        return format!("{mantissa}e{exponent}").parse().ok();
    }
    let (mantissa, exponent) = token.split_at(token.rfind(['+', '-'])?);
    (mantissa.contains('.') && exponent.len() == 4).then(|| format!("{mantissa}e{exponent}").parse().ok())?
}

/// A count or an index; `what` names it in the message.
pub(super) fn whole(token: &str, what: &str, line: usize) -> Result<usize> {
    token.parse().map_err(|cause: std::num::ParseIntError| match cause.kind() {
        std::num::IntErrorKind::PosOverflow => {
            error!(Format, "line {line}: {what} {} is too large", quoted(token))
        }
        _ => error!(Format, "line {line}: {what} must be a whole number of 0 or more, not {}", quoted(token)),
    })
}

/// A piece of a file, made short and printable for a message.
pub(super) fn quoted(token: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = token.chars().take(LONGEST).collect();
    format!("{shown:?}{}", if shown.len() < token.len() { "..." } else { "" })
}
