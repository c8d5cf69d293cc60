//! Saving a run and restoring it bit for bit. docs/checkpoints.md gives the format.
//!
//! Every file that a release has written must stay readable, so a change of layout needs a new version
//! beside this one.

use super::drive::{Grid, Track};
use super::engine::{Engine, Matrix};
use super::model::{Shape, Term};
use super::run::{History, MOST_STEPS, NEAR, Place, Run};
use super::scheme::Scheme;
use super::settling::Settling;
use super::sweep::Chain;
use crate::error::{Result, bail, ensure, error};

const MAGIC: [u8; 8] = *b"GALPHACK";
const VERSION: u64 = 1;
const WORD: usize = 8;
/// The magic, the version and the length.
const HEADER: usize = 3 * WORD;

const AUTOMATIC_STEP: u64 = 1;
const OBSERVED: u64 = 2;
const GIVEN_START: u64 = 4;
const SETTLING: u64 = 8;
const NO_RING: i64 = -1;

/// Numbers that tell one model from another, and survive a change in the rounding of its products.
pub(super) struct Identity {
    counts: [(&'static str, u64); 6],
    measures: Vec<(&'static str, f64)>,
}

impl Identity {
    const TOLERANCE: f64 = 1e-10;

    pub(super) fn new(engine: &mut Engine) -> Result<Self> {
        engine.model.weigh_ground_motions(engine.context)?;
        let Engine { model, context, .. } = engine;
        let first_row = context.team.first_row();
        let probe: Vec<f64> =
            (0..model.size()).map(|row| scatter(first_row.wrapping_add(row as u64)) - 0.3).collect();
        let mut image = vec![0.0; probe.len()];
        let mut measures = Vec::new();
        for matrix in [Matrix::Mass, Matrix::Damping, Matrix::Stiffness] {
            context.apply(model, matrix, 1, &probe, &mut image)?;
            measures.push((matrix.name(), measure(image.iter().copied().enumerate())));
        }
        context.team.agree(Ok(()))?;
        measures.extend([model.rayleigh.0, model.rayleigh.1].map(|factor| ("Rayleigh damping", factor)));
        measures.push((
            "set of fixed values",
            measure(model.offsets.iter().map(|(&unknown, &value)| (unknown, value))),
        ));
        measures.extend(model.terms().map(|term| match &term.shape {
            Shape::Scaled(entries) | Shape::Listed(entries) => {
                ("load vector or support amplitude", measure(entries.iter().copied()))
            }
            Shape::Whole | Shape::Ground(_) => ("kind of load", 0.0),
        }));
        let held: Vec<u8> = model.held.iter().map(|&held| held.into()).collect();
        let counts = [
            ("number of unknowns", model.size() as u64),
            ("first row", first_row),
            ("set of held unknowns", crc32fast::hash(&held).into()),
            ("number of loads", model.loads.len() as u64),
            ("number of prescribed motions", model.motions.len() as u64),
            ("use of a nonlinear force", model.internal.is_some().into()),
        ];
        Ok(Self { counts, measures })
    }

    fn check(&self, reader: &mut Reader) -> Result<()> {
        let foreign =
            |what: &str| error!(Format, "the checkpoint belongs to another model: its {what} differs");
        for (what, own) in self.counts {
            if reader.word()? != own {
                return Err(foreign(what));
            }
        }
        for &(what, own) in &self.measures {
            if (reader.real()? - own).abs() > Self::TOLERANCE * own.abs() {
                return Err(foreign(what));
            }
        }
        Ok(())
    }
}

/// A number in [0, 1) that jumps about with `index`.
fn scatter(index: u64) -> f64 {
    (index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / (1u64 << 53) as f64
}

/// Fourth roots let the soft rows of a badly scaled model count too.
fn measure(entries: impl Iterator<Item = (usize, f64)>) -> f64 {
    let term = |(index, value): (usize, f64)| {
        (1.0 + scatter(index as u64) + f64::from(value < 0.0)) * value.abs().sqrt().sqrt()
    };
    entries.map(term).sum()
}

pub(super) fn encode(run: &Run, identity: &Identity, automatic_step: bool) -> Vec<u8> {
    let mut out = Writer(MAGIC.to_vec());
    out.words([VERSION, 0]);
    out.words(identity.counts.map(|(_, count)| count));
    out.reals(identity.measures.iter().map(|&(_, measure)| measure));

    out.words([run.scheme.order() as u64]);
    out.reals(run.scheme.blocks().flat_map(|block| [block.rho_b, block.rho_s]));
    let History { first_time, earlier_steps, observed } = run.history;
    let (observed_time, observed_count) = observed.unwrap_or_default();
    let flags = u64::from(automatic_step) * AUTOMATIC_STEP
        + u64::from(observed.is_some()) * OBSERVED
        + u64::from(run.given.is_some()) * GIVEN_START
        + u64::from(run.settling.is_some()) * SETTLING;
    out.words([flags, run.place.step as u64, earlier_steps, observed_count]);
    out.reals([
        run.drive.grid.origin,
        run.drive.grid.tau,
        run.place.offset,
        run.place.time,
        first_time,
        observed_time,
    ]);

    for Track { ring, watch, .. } in &run.drive.tracks {
        out.words([ring.as_ref().map_or(NO_RING, |ring| ring.half as i64) as u64]);
        if let Some(ring) = ring {
            out.words([ring.newest as u64]);
            out.reals(ring.samples.values.iter().copied());
        }
        if let Some(watch) = watch {
            out.words([watch.first as u64]);
            out.reals(watch.raw.values.iter().copied());
        }
    }
    out.chain(&run.chain, run.vectors[0].len());
    out.reals(run.given.iter().flatten().flatten().copied());

    if let Some(settling) = &run.settling {
        out.words([settling.step as u64]);
        out.chain(&settling.change, run.vectors[0].len());
    }

    let len = (out.0.len() + WORD) as u64;
    out.0[2 * WORD..HEADER].copy_from_slice(&len.to_le_bytes());
    out.words([crc32fast::hash(&out.0).into()]);
    out.0
}

/// Checks the frame of a checkpoint, and gives what lies inside it.
pub(super) fn unwrap(bytes: &[u8]) -> Result<&[u8]> {
    let start = &bytes[..bytes.len().min(WORD)];
    ensure!(MAGIC.starts_with(start), Format, "this is not a galpha checkpoint");
    ensure!(
        bytes.len() >= HEADER + WORD,
        Format,
        "the checkpoint has been cut: it has only {} bytes",
        bytes.len()
    );
    let mut header = Reader(&bytes[WORD..]);
    let (version, len, found) = (header.word()?, header.word()?, bytes.len() as u64);
    ensure!(
        version == VERSION,
        Format,
        "the checkpoint has format version {version}, and this library reads version {VERSION}"
    );
    ensure!(found >= len, Format, "the checkpoint has been cut: it has {found} of its {len} bytes");
    ensure!(
        found == len,
        Format,
        "the checkpoint is corrupt: it has {found} bytes, but says that it has {len}"
    );
    let (content, checksum) = bytes.split_at(bytes.len() - WORD);
    ensure!(
        Reader(checksum).word()? == crc32fast::hash(content).into(),
        Format,
        "the checkpoint is corrupt: its checksum is wrong"
    );
    Ok(&content[HEADER..])
}

/// The run in `content`, and whether its step was automatic.
pub(super) fn decode(
    content: &[u8],
    identity: &Identity,
    engine: &Engine,
    mut scheme: Scheme,
) -> Result<(Run, bool)> {
    let corrupt = |what: &str| error!(Format, "the checkpoint is corrupt: its {what} is impossible");
    let mut reader = Reader(content);
    identity.check(&mut reader)?;

    scheme.set_order(usize::try_from(reader.word()?).unwrap_or(0)).map_err(|_| corrupt("order"))?;
    for block in 0..scheme.width() {
        scheme.set_block_rho(block, reader.real()?, reader.real()?).map_err(|_| corrupt("rho"))?;
    }
    let [flags, step, earlier_steps, observed_count] =
        [reader.word()?, reader.word()?, reader.word()?, reader.word()?];
    let mut times = [0.0; 6];
    reader.fill(&mut times)?;
    let [origin, tau, offset, time, first_time, observed_time] = times;
    let grid = Grid::new(origin, tau).map_err(|_| corrupt("time step"))?;
    let place = Place { step: step as i64, offset, time };
    let drift = (grid.time(place.step) + offset * tau - time).abs();
    let is_placed = offset.abs() <= 1.0 && drift <= NEAR * tau + 4.0 * grid.rounding(time);
    if flags >= 2 * SETTLING || step.max(earlier_steps) > MOST_STEPS as u64 || !is_placed {
        return Err(corrupt("place in time"));
    }

    let history = History {
        first_time,
        earlier_steps,
        observed: (flags & OBSERVED != 0).then_some((observed_time, observed_count)),
    };
    let mut run = Run::at_rest(engine, scheme, engine.empty_drive(&scheme, grid, false)?, history)?;
    run.place = place;
    for (track, term) in run.drive.tracks.iter_mut().zip(engine.model.terms()) {
        decode_track(&mut reader, track, term, place.step)?;
    }
    reader.chain(&mut run.chain, &engine.system.idle)?;
    if flags & GIVEN_START != 0 {
        run.given
            .insert([0, 1].map(|order| run.vectors[order].clone()))
            .iter_mut()
            .try_for_each(|vector| reader.fill(vector))?;
    }
    if flags & SETTLING != 0 {
        let settling =
            run.settling.insert(Settling { step: reader.word()? as i64, change: run.chain.clone() });
        reader.chain(&mut settling.change, &engine.system.idle)?;
    }
    if reader.0.is_empty() { Ok((run, flags & AUTOMATIC_STEP != 0)) } else { Err(corrupt("length")) }
}

fn decode_track(reader: &mut Reader, track: &mut Track, term: &Term, step: i64) -> Result<()> {
    ensure!(
        reader.word()? as i64 == track.ring.as_ref().map_or(NO_RING, |ring| ring.half as i64),
        Format,
        "the checkpoint belongs to another model: {} had another number of derivatives",
        term.name
    );
    let Some(ring) = &mut track.ring else { return Ok(()) };
    ring.newest = reader.word()? as i64;
    reader.fill(&mut ring.samples.values)?;
    let mut is_sound =
        (ring.step_reach(step - 1)..=ring.step_reach(step).max(ring.start_reach())).contains(&ring.newest);
    if let Some(watch) = &mut track.watch {
        watch.first = reader.word()? as i64;
        reader.fill(&mut watch.raw.values)?;
        is_sound &= (-(ring.half as i64)..=0).contains(&watch.first);
    }
    ensure!(is_sound, Format, "the checkpoint is corrupt: the samples of {} do not fit its step", term.name);
    let raw = track.watch.iter().flat_map(|watch| watch.raw.values.chunks(term.signal.len().max(1)));
    ring.samples
        .values
        .chunks(term.signal.len().max(1))
        .chain(raw)
        .for_each(|sample| track.active.note(sample));
    Ok(())
}

struct Writer(Vec<u8>);

impl Writer {
    fn words(&mut self, words: impl IntoIterator<Item = u64>) {
        words.into_iter().for_each(|word| self.0.extend_from_slice(&word.to_le_bytes()));
    }

    fn chain(&mut self, chain: &Chain, size: usize) {
        let mut vector = vec![0.0; size];
        for derivative in 0..chain.derivatives() {
            chain.evaluate(derivative, 0.0, &mut vector);
            self.reals(vector.iter().copied());
        }
    }

    fn reals(&mut self, reals: impl IntoIterator<Item = f64>) {
        self.words(reals.into_iter().map(f64::to_bits));
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn word(&mut self) -> Result<u64> {
        let Some((word, rest)) = self.0.split_first_chunk() else {
            bail!(Format, "the checkpoint is corrupt: it ends before its state does");
        };
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    fn real(&mut self) -> Result<f64> {
        let real = f64::from_bits(self.word()?);
        ensure!(real.is_finite(), Format, "the checkpoint is corrupt: it holds {real}");
        Ok(real)
    }

    fn chain(&mut self, chain: &mut Chain, idle: &[bool]) -> Result<()> {
        let mut vector = vec![0.0; idle.len()];
        for derivative in 0..chain.derivatives() {
            self.fill(&mut vector)?;
            let is_sound = vector.iter().zip(idle).all(|(&value, &idle)| !idle || value == 0.0);
            ensure!(
                is_sound,
                Format,
                "the checkpoint is corrupt: it has a state for an unknown that is not free"
            );
            chain.set(derivative, &vector);
        }
        Ok(())
    }

    fn fill(&mut self, reals: &mut [f64]) -> Result<()> {
        reals.iter_mut().try_for_each(|real| self.real().map(|value| *real = value))
    }
}
