//! The XML format of G+Smo.

use std::collections::HashMap;

use super::xml::{self, Element};
use super::{Description, at_line, side};
use crate::error::{Result, bail, ensure, error};
use crate::iga::{Declared, NamedBoundary, Orientation, Side};
use crate::io::text::{self, quoted};
use crate::spline::{KnotVector, Patch};

/// A whole number, and its line.
type Whole = (usize, usize);

/// Refuses an attribute that would change the meaning of an element's numbers.
fn refuse_unless(element: &Element, attribute: &str, plain: &[&str]) -> Result<()> {
    match element.attribute(attribute) {
        Some(value) if !plain.iter().any(|plain| value.eq_ignore_ascii_case(plain)) => bail!(
            Unsupported,
            "line {}: {attribute}={} is not supported; write the numbers out as plain text, in the usual order",
            element.line,
            quoted(value)
        ),
        _ => Ok(()),
    }
}

fn reals(element: &Element) -> Result<Vec<f64>> {
    refuse_unless(element, "format", &["ascii"])?;
    let real = |(word, line): (&str, usize)| {
        let Some((above, below)) = word.split_once('/') else { return text::real(word, line) };
        let value = text::real(above, line)? / text::real(below, line)?;
        ensure!(value.is_finite(), Format, "line {line}: {} is not a finite number", quoted(word));
        Ok(value)
    };
    element.words().map(real).collect()
}

fn wholes(element: &Element, what: &str) -> Result<Vec<Whole>> {
    refuse_unless(element, "format", &["ascii"])?;
    element.words().map(|(word, line)| Ok((text::whole(word, what, line)?, line))).collect()
}

fn whole_attribute(element: &Element, name: &str) -> Result<usize> {
    text::whole(element.required(name)?, name, element.line)
}

/// `most` is the number of coordinates in the file, which bounds what a count in an attribute may claim.
fn knot_vector(basis: &Element, most: usize) -> Result<KnotVector> {
    let element = basis.child("KnotVector")?;
    let degree = whole_attribute(element, "degree")?;
    refuse_unless(element, "mode", &["uniform"])?;
    let knots = if element.attribute("mode").is_some() {
        let count = whole_attribute(element, "csize")?;
        ensure!(
            degree < count && count <= most,
            Format,
            "line {}: csize is {count}; it must be above the degree, and agree with the control points",
            element.line
        );
        KnotVector::uniform(degree, count - degree)
    } else {
        KnotVector::new(degree, &reals(element)?)
    };
    knots.map_err(at_line(element.line))
}

fn patch(geometry: &Element, id: usize) -> Result<Patch> {
    let (line, written) = (geometry.line, geometry.required("type")?);
    let kind = written.to_ascii_lowercase();
    let family = kind.trim_end_matches(|c: char| c.is_ascii_digit());
    ensure!(
        !family.contains("hbspline") && !family.contains("htensor"),
        Unsupported,
        "line {line}: patch {id} has a hierarchical basis ({}); export it as tensor-product B-splines",
        quoted(written)
    );
    let dimension = match (family, &kind[family.len()..]) {
        ("bspline" | "nurbs", "") | ("tensorbspline" | "tensornurbs", "1") => 1,
        ("tensorbspline" | "tensornurbs", "2") => 2,
        ("tensorbspline" | "tensornurbs", "3") => 3,
        _ => bail!(
            Unsupported,
            "line {line}: patch {id} has the type {}; only B-splines and NURBS with 1 to 3 directions are supported",
            quoted(written)
        ),
    };
    if let Some(transform) = geometry.children("transform").next() {
        bail!(
            Unsupported,
            "line {}: patch {id} has a <transform>; apply it to the control points",
            transform.line
        );
    }
    let coefs = geometry.child("coefs")?;
    refuse_unless(coefs, "order", &[])?;
    let points = reals(coefs)?;
    let (mut basis, mut weights) = (geometry.child("Basis")?, None);
    if family.ends_with("nurbs") {
        weights = Some(reals(basis.child("weights")?)?);
        basis = basis.child("Basis")?;
    }
    if let Some(stray) = basis.children("weights").chain(geometry.children("weights")).next() {
        bail!(Format, "line {}: <weights> belong in the outer <Basis> of a NURBS patch", stray.line);
    }
    let mut directions: Vec<_> = basis.children("Basis").collect();
    if directions.is_empty() {
        directions.push(basis);
    }
    ensure!(
        directions.len() == dimension,
        Format,
        "line {}: patch {id} has {dimension} directions, but its basis has {}",
        basis.line,
        directions.len()
    );
    let knots =
        directions.into_iter().map(|basis| knot_vector(basis, points.len())).collect::<Result<_>>()?;
    Patch::new(knots, whole_attribute(coefs, "geoDim")?, &points, weights.as_deref())
        .map_err(|error| at_line(coefs.line)(error.within(format!("patch {id}"))))
}

/// The patches of a `MultiPatch`, by their ids.
struct Topology {
    positions: HashMap<usize, usize>,
    dimension: usize,
}

impl Topology {
    fn side(&self, numbers: &[Whole]) -> Result<Side> {
        let (id, line) = numbers[0];
        let patch =
            self.positions.get(&id).ok_or_else(|| error!(Format, "line {line}: no patch has the id {id}"))?;
        side(*patch, numbers[1].0, self.dimension, numbers[1].1)
    }

    /// Two sides, each direction's partner, and whether the two have the same sense.
    fn interface(&self, record: &[Whole]) -> Result<Declared> {
        let (first, second) = (self.side(record)?, self.side(&record[2..])?);
        let (partners, senses) = record[4..].split_at(self.dimension);
        let (own, theirs) = (first.tangents(), second.tangents());
        let swapped = self.dimension == 3 && partners[own[0]].0 == theirs[1];
        let mut orientation = Orientation { swapped, reversed: [false; 2] };
        for along in 0..self.dimension - 1 {
            let ((partner, line), (sense, _)) = (partners[own[along]], senses[own[along]]);
            ensure!(
                partner == theirs[orientation.partner(along)] && sense <= 1,
                Format,
                "line {line}: an interface must map the directions along one side to those along the other, each \
                 with the orientation 0 or 1"
            );
            orientation.reversed[along] = sense == 0;
        }
        Ok((first, second, Some(orientation)))
    }

    /// Old files have one flag for each direction along the side. That cannot express every orientation,
    /// so it is taken from the shape.
    fn old_interface(&self, record: &[Whole]) -> Result<Declared> {
        ensure!(
            record[4..].iter().all(|flag| flag.0 <= 1),
            Format,
            "line {}: an orientation is 0 or 1",
            record[0].1
        );
        Ok((self.side(record)?, self.side(&record[2..])?, None))
    }

    /// Nothing marks the old form, but a list that is valid in one form is nonsense in the other.
    fn interfaces(&self, element: &Element) -> Result<Vec<Declared>> {
        let numbers = wholes(element, "each number of an interface")?;
        let read = |len: usize, record: fn(&Self, &[Whole]) -> Result<Declared>| {
            numbers
                .len()
                .is_multiple_of(len)
                .then(|| numbers.chunks(len).map(|numbers| record(self, numbers)).collect())
        };
        let len = 4 + 2 * self.dimension;
        match (read(len, Self::interface), read(3 + self.dimension, Self::old_interface)) {
            (Some(Ok(interfaces)), _) | (_, Some(Ok(interfaces))) => Ok(interfaces),
            (Some(Err(error)), _) => Err(error),
            (None, _) => bail!(
                Format,
                "line {}: an interface takes {len} numbers, but the list has {}",
                element.line,
                numbers.len()
            ),
        }
    }

    fn boundary(&self, element: &Element) -> Result<NamedBoundary> {
        let numbers = wholes(element, "each number of a boundary")?;
        ensure!(
            numbers.len().is_multiple_of(2),
            Format,
            "line {}: a boundary lists pairs of a patch and a side",
            element.line
        );
        let name = element.attribute("name").filter(|name| !name.is_empty()).unwrap_or("boundary").to_owned();
        Ok(NamedBoundary {
            name,
            sides: numbers.chunks(2).map(|pair| self.side(pair)).collect::<Result<_>>()?,
        })
    }
}

/// The geometries that a `MultiPatch` lists, in its order.
fn members<'a>(list: &Element, all: &[(usize, &'a Element<'a>)]) -> Result<Vec<(usize, &'a Element<'a>)>> {
    let mut by_id = HashMap::new();
    for &(id, element) in all.iter().filter(|(_, element)| element.attribute("id").is_some()) {
        ensure!(
            by_id.insert(id, element).is_none(),
            Format,
            "line {}: a second <Geometry> has the id {id}",
            element.line
        );
    }
    let (line, ids) = (list.line, wholes(list, "a patch's id")?);
    let mut take = |id| {
        let missing = || error!(Format, "line {line}: no <Geometry> has the id {id}, or it is listed twice");
        Ok((id, by_id.remove(&id).ok_or_else(missing)?))
    };
    match (list.required("type")?.to_ascii_lowercase().as_str(), &ids[..]) {
        ("id_range", &[(first, _), (last, _)]) if first <= last => (first..=last).map(take).collect(),
        ("id_index", [_, ..]) => ids.iter().map(|&(id, _)| take(id)).collect(),
        _ => bail!(
            Format,
            "line {line}: <patches> is an id_range with the first and the last id, or an id_index with them all"
        ),
    }
}

pub(super) fn parse(text: &str) -> Result<Description> {
    let root = xml::parse(text)?;
    let mut geometries = Vec::new();
    for (position, element) in root.children("Geometry").enumerate() {
        geometries.push((
            element.attribute("id").map_or(Ok(position), |_| whole_attribute(element, "id"))?,
            element,
        ));
    }
    ensure!(!geometries.is_empty(), Format, "line {}: the root element holds no <Geometry>", root.line);
    let multi_patch = root.optional_child("MultiPatch")?;
    if let Some(multi_patch) = multi_patch {
        geometries = members(multi_patch.child("patches")?, &geometries)?;
    }
    let mut file = Description::default();
    for (id, element) in geometries {
        file.patches.push(patch(element, id)?);
        file.ids.push(id);
    }
    if let Some(multi_patch) = multi_patch {
        let positions = file.ids.iter().copied().zip(0..).collect();
        let topology = Topology { positions, dimension: file.patches[0].dimension() };
        for element in multi_patch.children("interfaces") {
            file.interfaces.extend(topology.interfaces(element)?);
        }
        file.boundaries = multi_patch
            .children("boundary")
            .map(|element| topology.boundary(element))
            .collect::<Result<_>>()?;
    }
    Ok(file)
}
