//! The text format of GeoPDEs, in its versions 0.6, 0.7 and 2.1.

use super::{Description, at_line, side};
use crate::error::{Result, bail, ensure, error};
use crate::iga::{Declared, NamedBoundary, Orientation, Side};
use crate::io::text::{self, quoted};
use crate::spline::{KnotVector, Patch};

#[derive(Clone, Copy, PartialEq)]
struct Header {
    dimension: usize,
    physical_dimension: usize,
    patches: usize,
    interfaces: usize,
    subdomains: usize,
}

impl Header {
    /// Since version 2 the physical dimension comes second.
    fn new(numbers: &[usize], modern: bool) -> Self {
        let counts = &numbers[1 + usize::from(modern)..];
        let count = |index: usize, default| counts.get(index).copied().unwrap_or(default);
        Self {
            dimension: numbers[0],
            physical_dimension: numbers[usize::from(modern)],
            patches: count(0, 1),
            interfaces: count(1, 0),
            subdomains: count(2, 0),
        }
    }
}

/// The lines that are left, without their comments.
#[derive(Clone, Copy)]
struct Lines<'a> {
    rest: &'a [(usize, &'a str)],
    /// The number of the line that was taken last.
    number: usize,
}

impl<'a> Lines<'a> {
    fn next(&mut self, what: &str) -> Result<&'a str> {
        let Some((&(number, line), rest)) = self.rest.split_first() else {
            bail!(
                Format,
                "the file ends after line {}, where {what} should follow; it may have been cut",
                self.number
            )
        };
        *self = Self { rest, number };
        Ok(line)
    }

    /// Takes the next line if it is a name, which does not start with a number.
    fn name(&mut self) -> Option<&'a str> {
        let word = self.rest.first()?.1.split([' ', '\t', ',', ';']).next()?;
        let is_number = word.contains(|c: char| c.is_ascii_digit()) && text::real(word, 0).is_ok();
        if is_number { None } else { self.next("").ok() }
    }

    fn list<T>(
        &mut self,
        what: &str,
        count: Option<usize>,
        parse: impl Fn(&str, usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let tokens = self.next(what)?.split_whitespace();
        let values: Vec<T> = tokens.map(|token| parse(token, self.number)).collect::<Result<_>>()?;
        if let Some(count) = count {
            let (line, found) = (self.number, values.len());
            ensure!(
                found == count,
                Format,
                "line {line}: expected {what}, {count} numbers on one line, but found {found}"
            );
        }
        Ok(values)
    }

    fn wholes(&mut self, what: &str, count: Option<usize>) -> Result<Vec<usize>> {
        self.list(what, count, |token, line| text::whole(token, &format!("each of {what}"), line))
    }

    fn reals(&mut self, what: &str, count: usize) -> Result<Vec<f64>> {
        self.list(what, Some(count), text::real)
    }

    fn patch_index(&self, id: usize, header: &Header) -> Result<usize> {
        let (line, count) = (self.number, header.patches);
        ensure!(
            (1..=count).contains(&id),
            Format,
            "line {line}: there is no patch {id}; they are 1 to {count}"
        );
        Ok(id - 1)
    }

    fn side(&mut self, header: &Header) -> Result<Side> {
        let numbers = self.wholes("a patch and its side", Some(2))?;
        side(self.patch_index(numbers[0], header)?, numbers[1], header.dimension, self.number)
    }

    fn patch(&mut self, header: &Header, id: usize) -> Result<Patch> {
        self.name();
        let of_patch = |what: &str| format!("the {what} of patch {id}");
        let degrees = self.wholes(&of_patch("degrees"), Some(header.dimension))?;
        let counts = self.wholes(&of_patch("control point counts"), Some(header.dimension))?;
        let mut knots = Vec::new();
        for (&degree, &count) in degrees.iter().zip(&counts) {
            let values = self.reals(&of_patch("knots"), count.saturating_add(degree).saturating_add(1))?;
            knots.push(KnotVector::new(degree, &values).map_err(at_line(self.number))?);
        }
        let count = counts.iter().fold(1, |product: usize, &count| product.saturating_mul(count));
        let rows = ["x coordinates", "y coordinates", "z coordinates"][..header.physical_dimension].iter();
        let rows = rows.map(|what| self.reals(&of_patch(what), count)).collect::<Result<Vec<_>>>()?;
        let weights = self.reals(&of_patch("weights"), count)?;
        // The file holds each coordinate times its weight. A bad weight is left for the patch to refuse.
        let points = weights.iter().enumerate().flat_map(|(index, &weight)| {
            rows.iter().map(move |row| if weight > 0.0 { row[index] / weight } else { 0.0 })
        });
        Patch::new(knots, rows.len(), &points.collect::<Vec<_>>(), Some(&weights))
            .map_err(at_line(self.number))
    }

    fn interface(&mut self, header: &Header) -> Result<Declared> {
        self.name();
        let (first, second) = (self.side(header)?, self.side(header)?);
        let mut flags = |count| {
            self.list("the orientation of an interface", Some(count), |token, line| match token.parse() {
                Ok(sign @ (1 | -1)) => Ok(sign == -1_i32),
                _ => bail!(Format, "line {line}: an orientation is 1 or -1, not {}", quoted(token)),
            })
        };
        let orientation = match header.dimension {
            1 => Orientation::default(),
            2 => Orientation { swapped: false, reversed: [flags(1)?[0], false] },
            _ => flags(3).map(|flags| Orientation { swapped: flags[0], reversed: [flags[1], flags[2]] })?,
        };
        Ok((first, second, Some(orientation)))
    }

    fn description(mut self, header: &Header) -> Result<Description> {
        let &Header { dimension, physical_dimension, patches, .. } = header;
        ensure!(
            1 <= dimension && dimension <= physical_dimension && physical_dimension <= 3 && patches >= 1,
            Format,
            "line {}: the header gives {patches} patches with {dimension} directions and {physical_dimension} \
             coordinates; a geometry has a patch or more, 1 to 3 directions, and from that many to 3 coordinates",
            self.number
        );
        let mut file = Description::default();
        for id in 1..=patches {
            file.patches.push(self.patch(header, id)?);
            file.ids.push(id);
        }
        for _ in 0..header.interfaces {
            file.interfaces.push(self.interface(header)?);
        }
        // GeoPDEs itself reads a single patch no further than its weights.
        let subdomains = if patches == 1 && self.rest.is_empty() { 0 } else { header.subdomains };
        for _ in 0..subdomains {
            self.name();
            for id in self.wholes("the patches of a subdomain", None)? {
                self.patch_index(id, header)?;
            }
        }
        while !self.rest.is_empty() {
            let name = self.name().map_or_else(|| (file.boundaries.len() + 1).to_string(), str::to_owned);
            let count =
                self.wholes(&format!("the number of sides of the boundary {}", quoted(&name)), Some(1))?[0];
            let sides = (0..count).map(|_| self.side(header)).collect::<Result<_>>()?;
            file.boundaries.push(NamedBoundary { name, sides });
        }
        if patches == 1 && file.boundaries.is_empty() {
            let boundary =
                |number| NamedBoundary { name: format!("{}", number + 1), sides: vec![Side::new(0, number)] };
            file.boundaries = (0..2 * dimension).map(boundary).collect();
        }
        Ok(file)
    }
}

/// Whether a comment such as `# nurbs mesh v.2.1` names version 2 or later.
fn is_modern(text: &str) -> Option<bool> {
    text.lines().filter(|line| line.trim_start().starts_with('#')).find_map(|comment| {
        let comment = comment.to_lowercase();
        let words: Vec<&str> = comment.split(['#', ' ', '\t']).filter(|word| !word.is_empty()).collect();
        let named =
            words.windows(3).find(|words| words[0] == "nurbs" && matches!(words[1], "mesh" | "geometry"))?;
        let major = named[2].strip_prefix('v')?.trim_start_matches('.').chars().next()?.to_digit(10)?;
        Some(major >= 2)
    })
}

pub(super) fn parse(text: &str) -> Result<Description> {
    let content = text::lines(text, &['#']);
    let content: Vec<_> =
        content.map(|(number, line)| (number, line.split('#').next().unwrap_or(line).trim_end())).collect();
    let Some(&(number, first)) = content.first() else {
        bail!(Format, "the file holds no geometry: it is empty, or all comments")
    };
    let mut lines = Lines { rest: &content, number };
    let numbers = lines.wholes("the header", None).ok().filter(|numbers| (2..=5).contains(&numbers.len()));
    let numbers = numbers.ok_or_else(|| {
        error!(
            Format,
            "line {number}: {} starts neither G+Smo XML nor GeoPDEs text, whose header is 2 to 5 whole numbers with \
             spaces between them; a comment starts with #",
            quoted(first)
        )
    })?;
    let [old, modern] = [false, true].map(|modern| Header::new(&numbers, modern));
    match if numbers.len() == 5 || old == modern { Some(true) } else { is_modern(text) } {
        Some(is_modern) => lines.description(if is_modern { &modern } else { &old }),
        None => match (lines.description(&old), lines.description(&modern)) {
            (Ok(file), Err(_)) | (Err(_), Ok(file)) => Ok(file),
            (Ok(_), Ok(_)) => bail!(
                Format,
                "line {number}: the header can be read in two ways; name the version in a comment such as \
                 \"# nurbs mesh v.2.1\""
            ),
            (Err(old), Err(modern)) => {
                bail!(Format, "no comment names the version; read as 2.1, {modern}; read as 0.7, {old}")
            }
        },
    }
}
