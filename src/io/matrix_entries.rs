//! What the readers of sparse matrix files share.

use super::text;
use crate::error::{Result, bail, ensure, error};
use crate::linalg::entries::{self, MOST_ROWS};
use crate::linalg::{Csr, Operator};

/// Rows cost memory even when they are empty. So beyond this many, a file must hold entries in proportion.
const ROWS_ON_TRUST: usize = 4_000_000;
const ROWS_PER_ENTRY: usize = 100;

/// An entry, with indices from 0, and the line that gave it.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: f64,
    pub(super) line: usize,
}

/// The lines that hold data, without any comment at their end.
pub(super) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    const COMMENT: &[char] = &['%', '#', '!'];
    text::lines(text, COMMENT).map(|(number, line)| (number, line.split(COMMENT).next().unwrap_or(line)))
}

/// Exactly `N` fields. `expected` describes them for the message.
pub(super) fn fields<'a, const N: usize>(
    mut tokens: impl Iterator<Item = &'a str>,
    content: &str,
    expected: &str,
    line: usize,
) -> Result<[&'a str; N]> {
    let fields = [(); N].map(|()| tokens.next().unwrap_or_default());
    if fields.contains(&"") || tokens.next().is_some() {
        let hint = if content.contains([',', ';']) {
            "; put spaces between numbers, and write decimal points"
        } else {
            ""
        };
        bail!(Format, "line {line}: expected {expected}, but found {}{hint}", text::quoted(content));
    }
    Ok(fields)
}

/// An index from `base` in the file, as one from 0 that is below `count`.
pub(super) fn index(token: &str, what: &str, base: usize, count: usize, line: usize) -> Result<usize> {
    // Programs that save a table of triplets write its indices as reals.
    let written = text::whole(token, what, line).or_else(|error| match text::real(token, line) {
        Ok(real)
            if token.contains('.')
                && real.fract() == 0.0
                && (0.0..1e15).contains(&real)
                && !is_grouped(token) =>
        {
            Ok(real as usize)
        }
        _ => Err(error),
    })?;
    ensure!(written >= base, Format, "line {line}: {what} is 0, but this file's indices count from 1");
    ensure!(
        written - base < count,
        Format,
        "line {line}: {what} is {written}, but the last is {}",
        (count + base).saturating_sub(1)
    );
    Ok(written - base)
}

/// Whether `1.000` could be a thousand.
fn is_grouped(token: &str) -> bool {
    token.ends_with(".000")
}

/// Refuses a size that a file claims without the entries to back it.
pub(super) fn check_rows(rows: usize, entries: usize, line: usize) -> Result<()> {
    ensure!(rows <= MOST_ROWS, Memory, "line {line}: {rows} rows are more than the limit of {MOST_ROWS}");
    ensure!(
        rows <= ROWS_ON_TRUST.max(entries.saturating_mul(ROWS_PER_ENTRY)),
        Memory,
        "line {line}: {rows} rows are too many for {entries} entries; the limit is {ROWS_ON_TRUST} rows, or \
         {ROWS_PER_ENTRY} for each entry if that is more"
    );
    Ok(())
}

/// The matrix of a file's entries, which are one triangle of it if `triangle`.
pub(super) fn operator(n: usize, list: Vec<Entry>, triangle: bool) -> Result<Operator> {
    let in_file = |cause: crate::Error| match cause.kind() {
        crate::ErrorKind::Argument => error!(Format, "{cause}"),
        _ => cause,
    };
    let given: Csr = entries::gather(n, list.iter().map(|entry| (entry.row, entry.column, entry.value)))
        .map_err(in_file)?;
    if !triangle {
        drop(list);
        return Operator::store(given);
    }
    if let Some((i, j)) = entries::mirrored_pair(&given) {
        let line_of = |place| {
            list.iter().find(|entry| (entry.row, entry.column) == place).map_or(0, |entry| entry.line)
        };
        let (a, b) = (line_of((i, j)), line_of((j, i)));
        bail!(
            Format,
            "line {}: this entry is the mirror image of that on line {}, but the file should hold only one \
             triangle; leave one triangle out, or declare the matrix general (whole)",
            a.max(b),
            a.min(b)
        );
    }
    drop(list);
    entries::mirror(&given).and_then(Operator::store)
}
