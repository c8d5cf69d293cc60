//! Files of `row column value` lines with no header, as CalculiX writes them.

use std::path::Path;

use super::matrix_entries::{self, Entry, data_lines, fields, index};
use super::text;
use crate::error::{Result, bail, ensure};
use crate::linalg::entries::{self, MOST_ROWS};
use crate::linalg::{Layout, Operator};

fn split(content: &str, line: usize) -> Result<[&str; 3]> {
    const EXPECTED: &str = "a row, a column and a value";
    // With just two of them, commas cannot be decimal marks.
    match [',', ';'].into_iter().find(|&mark| content.matches(mark).count() == 2) {
        Some(mark) => fields(content.split(mark).map(str::trim), content, EXPECTED, line),
        None => fields(content.split_whitespace(), content, EXPECTED, line),
    }
}

impl Operator {
    /// Reads a file of `row column value` lines with no header. Repeated entries are summed.
    ///
    /// Without `n`, the largest index gives the size. CalculiX's `.sti` and `.mas` files have the layout
    /// `Layout::TRIANGLE.one_based()`.
    pub fn read_triplets(path: impl AsRef<Path>, n: Option<usize>, layout: Layout) -> Result<Self> {
        n.map_or(Ok(()), entries::check_size)?;
        text::read(path.as_ref(), |content| {
            // Its line of sizes would pass for an entry.
            let is_banner = |line: &str| line.to_ascii_lowercase().contains("%matrixmarket");
            if let Some((line, _)) = text::lines(content, &[])
                .take_while(|(_, line)| line.starts_with('%'))
                .find(|(_, line)| is_banner(line))
            {
                bail!(Format, "line {line}: this is a Matrix Market file, which has its own reader");
            }
            let (base, count) = (layout.base(), n.unwrap_or(MOST_ROWS));
            let entry = |(line, content)| {
                let [row, column, value] = split(content, line)?;
                let (row, column) = (
                    index(row, "the row", base, count, line)?,
                    index(column, "the column", base, count, line)?,
                );
                Ok(Entry { row, column, value: text::real(value, line)?, line })
            };
            let list = data_lines(content)
                .filter(|(_, line)| !line.starts_with("**"))
                .map(entry)
                .collect::<Result<Vec<_>>>()?;
            check_no_sizes(content, &list, base)?;
            let n = n.map_or_else(|| size_of_list(&list, base), Ok)?;
            matrix_entries::operator(n, list, layout.is_triangle())
        })
    }
}

/// Refuses a first line of `rows columns entries`, which would be added to the last diagonal entry.
fn check_no_sizes(content: &str, list: &[Entry], base: usize) -> Result<()> {
    let [first, rest @ ..] = list else { return Ok(()) };
    let is_whole = || data_lines(content).any(|(line, words)| line == first.line && !words.contains('.'));
    let looks_like_sizes = first.row == first.column
        && first.value == rest.len() as f64
        && rest
            .iter()
            .map(|entry| entry.row.max(entry.column) + 1)
            .max()
            .is_some_and(|n| n <= first.row + base);
    ensure!(
        !(looks_like_sizes && is_whole()),
        Format,
        "line {}: this looks like the numbers of rows, columns and entries; delete the line, or if it is an \
         entry, write its value with a decimal point",
        first.line
    );
    Ok(())
}

fn size_of_list(list: &[Entry], base: usize) -> Result<usize> {
    let Some((last, line)) = list.iter().map(|entry| (entry.row.max(entry.column), entry.line)).max() else {
        bail!(Format, "the file is empty, or holds only comments");
    };
    ensure!(
        base == 1 || list.iter().any(|entry| entry.row == 0 || entry.column == 0),
        Format,
        "line {}: no index in the file is 0, so it may count from 1; say that it does, or give the size",
        list[0].line
    );
    matrix_entries::check_rows(last + 1, list.len(), line)?;
    Ok(last + 1)
}
