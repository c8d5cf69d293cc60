//! Matrix Market files.

use std::io::Write;
use std::path::Path;

use super::matrix_entries::{self, Entry, data_lines, fields, index};
use super::text::{self, quoted};
use crate::atomic_file;
use crate::error::{Result, bail, ensure, error, try_zeros};
use crate::linalg::{Operator, entries};

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Real,
    Integer,
    Pattern,
}

struct Header {
    is_array: bool,
    field: Field,
    symmetric: bool,
    rows: usize,
    columns: usize,
    /// The number of entries that follow.
    count: usize,
    /// The line that gave the sizes.
    line: usize,
}

/// Whether the file is an array, its field, and whether it is symmetric.
fn banner(content: &str) -> Result<(bool, Field, bool)> {
    const EXAMPLE: &str = "\"%%MatrixMarket matrix coordinate real general\"";
    let is_banner = |line: &str| {
        let start = line.trim_start_matches('%').trim_start().get(..12);
        line.starts_with('%') && start.is_some_and(|start| start.eq_ignore_ascii_case("matrixmarket"))
    };
    let Some((line, first)) =
        text::lines(content, &[]).find(|(_, line)| is_banner(line) || !line.starts_with(['%', '#', '!']))
    else {
        bail!(Format, "the file is empty, or holds only comments");
    };
    ensure!(
        is_banner(first),
        Format,
        "line {line}: a Matrix Market file starts with a line such as {EXAMPLE}, but this is {}; a file of bare \
         triplets has its own reader",
        quoted(first)
    );
    let lower = first.to_ascii_lowercase();
    let words = lower.trim_start_matches('%').split_whitespace();
    let [_, object, format, field, symmetry] =
        fields(words, first, &format!("five words such as {EXAMPLE}"), line)?;
    let unknown =
        |word, choices| error!(Format, "line {line}: {} cannot be read; it must be {choices}", quoted(word));
    if object != "matrix" {
        return Err(unknown(object, "matrix"));
    }
    let is_array = match format {
        "coordinate" => false,
        "array" => true,
        _ => return Err(unknown(format, "coordinate or array")),
    };
    let field = match field {
        "real" | "double" => Field::Real,
        "integer" => Field::Integer,
        "pattern" if !is_array => Field::Pattern,
        _ => return Err(unknown(field, "real, integer or, with coordinates, pattern")),
    };
    match symmetry {
        "general" | "symmetric" => Ok((is_array, field, symmetry == "symmetric")),
        _ => Err(unknown(symmetry, "general or symmetric")),
    }
}

impl Header {
    fn parse<'a>(content: &str, lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<Self> {
        let (is_array, field, symmetric) = banner(content)?;
        let Some((line, sizes)) = lines.next() else {
            bail!(Format, "line {}: the file ends before the sizes of the matrix", content.lines().count());
        };
        let [rows, columns, count] = if is_array {
            let [rows, columns] =
                fields(sizes.split_whitespace(), sizes, "the numbers of rows and columns", line)?;
            [rows, columns, "0"]
        } else {
            fields(sizes.split_whitespace(), sizes, "the numbers of rows, columns and entries", line)?
        };
        let rows = text::whole(rows, "the number of rows", line)?;
        let columns = text::whole(columns, "the number of columns", line)?;
        ensure!(
            rows > 0 && columns > 0,
            Format,
            "line {line}: the matrix is {rows} by {columns}, and so is empty"
        );
        ensure!(
            rows == columns || !symmetric,
            Format,
            "line {line}: a {rows} by {columns} matrix cannot be symmetric"
        );
        let count = match (is_array, symmetric) {
            (false, _) => text::whole(count, "the number of entries", line)?,
            (true, false) => rows.saturating_mul(columns),
            (true, true) => rows.saturating_mul(rows.saturating_add(1)) / 2,
        };
        ensure!(
            count <= content.len() / 2,
            Format,
            "line {line}: {count} entries are announced, which a file of {} characters cannot hold; it has been \
             cut, or this line is wrong",
            content.len()
        );
        Ok(Self { is_array, field, symmetric, rows, columns, count, line })
    }

    fn value(&self, token: &str, line: usize) -> Result<f64> {
        let value = text::real(token, line)?;
        let fits = self.field != Field::Integer || value.fract() == 0.0;
        ensure!(fits, Format, "line {line}: {} is not an integer; declare the file real", quoted(token));
        Ok(value)
    }

    fn entries<'a>(&self, lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Entry>> {
        let (mut list, mut count, mut last_line) = (Vec::new(), 0, self.line);
        // An array runs down each column in turn, from the diagonal if it is symmetric.
        let mut next = (0, 0);
        for (line, content) in lines {
            ensure!(
                count < self.count,
                Format,
                "line {line}: there are more entries than the {} that line {} announces",
                self.count,
                self.line
            );
            (count, last_line) = (count + 1, line);
            let tokens = content.split_whitespace();
            let ((row, column), value) = if self.is_array {
                let [value] = fields(tokens, content, "one value", line)?;
                let (row, column) = next;
                let top = if self.symmetric { column + 1 } else { 0 };
                next = if row + 1 < self.rows { (row + 1, column) } else { (top, column + 1) };
                ((row, column), value)
            } else {
                let [row, column, value] = if self.field == Field::Pattern {
                    let [row, column] = fields(tokens, content, "a row and a column", line)?;
                    [row, column, "1"]
                } else {
                    fields(tokens, content, "a row, a column and a value", line)?
                };
                (
                    (
                        index(row, "the row", 1, self.rows, line)?,
                        index(column, "the column", 1, self.columns, line)?,
                    ),
                    value,
                )
            };
            let value = self.value(value, line)?;
            if value != 0.0 {
                list.push(Entry { row, column, value, line });
            }
        }
        ensure!(
            count == self.count,
            Format,
            "line {last_line}: the file ends after {count} entries, but line {} announces {}; it may have been cut",
            self.line,
            self.count
        );
        Ok(list)
    }
}

/// Reads a vector of `n` entries, such as a load, from a Matrix Market file.
///
/// It is column `column`, counted from 0, of a general matrix with `n` rows. A single row of `n` entries
/// counts as a single column.
pub fn read_matrix_market_vector(path: impl AsRef<Path>, column: usize, n: usize) -> Result<Vec<f64>> {
    text::read(path.as_ref(), |content| {
        let mut lines = data_lines(content);
        let header = Header::parse(content, &mut lines)?;
        let Header { rows, columns, line, .. } = header;
        let is_row = rows == 1 && columns == n;
        ensure!(
            rows == n || is_row,
            Format,
            "line {line}: the matrix is {rows} by {columns}, but a vector of {n} entries is needed"
        );
        ensure!(
            !header.symmetric || n == 1,
            Format,
            "line {line}: this is a symmetric matrix, and not a set of vectors"
        );
        let count = if is_row { 1 } else { columns };
        ensure!(
            column < count,
            Argument,
            "column {column} (counted from 0) was asked for, but the file has {count}"
        );
        let mut vector: Vec<f64> = try_zeros("the vector", n)?;
        for entry in header.entries(lines)? {
            if is_row || entry.column == column {
                let sum = &mut vector[if is_row { entry.column } else { entry.row }];
                *sum += entry.value;
                ensure!(
                    sum.is_finite(),
                    Format,
                    "line {}: the sum of this entry and its repeats overflows",
                    entry.line
                );
            }
        }
        Ok(vector)
    })
}

impl Operator {
    /// Reads a square matrix from a Matrix Market file: coordinate or array; real, integer or pattern;
    /// general or symmetric.
    pub fn read_matrix_market(path: impl AsRef<Path>) -> Result<Self> {
        text::read(path.as_ref(), |content| {
            let mut lines = data_lines(content);
            let header = Header::parse(content, &mut lines)?;
            let Header { rows, columns, line, .. } = header;
            ensure!(
                rows == columns,
                Format,
                "line {line}: the matrix is {rows} by {columns}, but an operator must be square"
            );
            matrix_entries::check_rows(rows, header.count, line)?;
            matrix_entries::operator(rows, header.entries(lines)?, header.symmetric)
        })
    }

    /// Writes a Matrix Market coordinate file that reads back exactly. It holds one triangle if the
    /// matrix is exactly symmetric. A failure leaves any older file as it was.
    pub fn write_matrix_market(&self, path: impl AsRef<Path>) -> Result<()> {
        let matrix = self.kernel().assemble()?;
        let symmetric = crate::linalg::symmetry::measure(&matrix).is_none();
        let stored = entries::triplets(&matrix).filter(|&(i, j, _)| !symmetric || j <= i);
        atomic_file::write(path.as_ref(), |file| {
            writeln!(
                file,
                "%%MatrixMarket matrix coordinate real {}",
                if symmetric { "symmetric" } else { "general" }
            )?;
            writeln!(file, "{n} {n} {}", stored.clone().count(), n = self.size())?;
            stored.into_iter().try_for_each(|(i, j, value)| writeln!(file, "{} {} {value:e}", i + 1, j + 1))
        })
    }
}
