//! Geometry files: what the two formats share.

mod geopdes;
mod gismo;
mod xml;

use std::path::Path;

use super::text;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::iga::{Declared, Geometry, Labels, NamedBoundary, Side};
use crate::spline::Patch;

/// Which sides of a file's patches are glued.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gluing {
    /// Those in the file's list of interfaces or, if that is empty, those that coincide.
    #[default]
    Automatic = 0,
    /// Those in the file's list, even if it is empty. This keeps a slit open.
    Listed,
    /// Those that coincide, whatever the list says. They are taken out of the file's boundaries.
    Found,
}

/// What a file says.
#[derive(Default)]
struct Description {
    patches: Vec<Patch>,
    /// The file's own number for each patch.
    ids: Vec<usize>,
    interfaces: Vec<Declared>,
    boundaries: Vec<NamedBoundary>,
}

impl Geometry {
    /// Reads GeoPDEs text or G+Smo XML, whichever the content is.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, Gluing::Automatic)
    }

    /// As [`read`](Self::read), with a choice of what is glued.
    pub fn read_with(path: impl AsRef<Path>, gluing: Gluing) -> Result<Self> {
        text::read(path.as_ref(), |text| from_text(text, gluing))
    }

    /// As [`read_with`](Self::read_with), from the content of a file.
    pub fn parse(content: &[u8], gluing: Gluing) -> Result<Self> {
        from_text(&text::decode(content)?, gluing)
    }
}

fn from_text(text: &str, gluing: Gluing) -> Result<Geometry> {
    let parse = if text.trim_start().starts_with('<') { gismo::parse } else { geopdes::parse };
    let Description { patches, ids, interfaces, mut boundaries } = parse(text)?;
    let listed = gluing == Gluing::Listed || (gluing == Gluing::Automatic && !interfaces.is_empty());
    let geometry = Geometry::build(patches, Labels(Some(ids)), listed.then_some(&interfaces))?;
    if gluing == Gluing::Found {
        for boundary in &mut boundaries {
            boundary.sides.retain(|&side| geometry.side(side).is_ok_and(|side| !side.glued));
        }
    }
    Ok(geometry.with_boundaries(boundaries))
}

/// Turns a constructor's complaint about its arguments into one about a line of the file.
fn at_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| {
        let kind = if error.kind() == ErrorKind::Argument { ErrorKind::Format } else { error.kind() };
        Error::new(kind, format!("line {line}: {error}"))
    }
}

/// Both formats count sides from 1.
fn side(patch: usize, number: usize, dimension: usize, line: usize) -> Result<Side> {
    let count = 2 * dimension;
    ensure!(
        (1..=count).contains(&number),
        Format,
        "line {line}: there is no side {number}; they are 1 to {count}"
    );
    Ok(Side::new(patch, number - 1))
}
