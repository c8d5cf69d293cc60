//! Reruns the experiments of Behnoudfar, Loli, Reali, Sangalli and Calo (arXiv 2102.07684), checks each
//! result, and writes CSV files for `plot.py`. `make paper` runs both; docs/validation.md has the results.

mod conditioning;
mod convergence;
mod dispersion;
mod gain;
mod limits;
mod modes;
mod printed;
mod report;
mod solids;
mod wave;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use report::{Outcome, Report};

type Experiment = fn(&mut Report, &[usize]) -> Outcome;

/// Each gets the subdivisions of the three solids.
const EXPERIMENTS: [(&str, Experiment); 9] = [
    ("limits", |report, _| limits::run(report)),
    ("gain", |report, _| gain::run(report)),
    ("convergence", |report, _| convergence::run(report)),
    ("dispersion", |report, _| dispersion::run(report)),
    ("blade", |report, meshes| solids::run(report, &solids::BLADE, meshes)),
    ("donut", |report, meshes| solids::run(report, &solids::DONUT, meshes)),
    ("fan", |report, meshes| solids::run(report, &solids::FAN, meshes)),
    ("conditioning", conditioning::run),
    ("wave", |report, _| wave::run(report)),
];

struct Options {
    output: PathBuf,
    meshes: &'static [usize],
    experiments: Vec<(&'static str, Experiment)>,
}

fn parse(mut arguments: impl Iterator<Item = String>) -> Outcome<Options> {
    let mut options =
        Options { output: "build/paper".into(), meshes: &solids::MESHES[..3], experiments: Vec::new() };
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--output" => options.output = arguments.next().ok_or("--output needs a folder")?.into(),
            "--finest" => {
                let finest = arguments.next().and_then(|text| text.parse().ok());
                let last = solids::MESHES[1..].iter().position(|&mesh| Some(mesh) == finest);
                options.meshes = &solids::MESHES[..last.ok_or("--finest must be 16, 32 or 64")? + 2];
            }
            name => {
                let known = EXPERIMENTS.into_iter().find(|experiment| experiment.0 == name);
                options.experiments.push(known.ok_or_else(|| {
                    let names = EXPERIMENTS.map(|experiment| experiment.0).join(", ");
                    format!(
                        "there is no experiment {name:?}\n\
                         usage: paper [--output FOLDER] [--finest 16|32|64] [EXPERIMENT...]\n\
                         experiments: {names}"
                    )
                })?);
            }
        }
    }
    if options.experiments.is_empty() {
        options.experiments = EXPERIMENTS.to_vec();
    }
    Ok(options)
}

fn run() -> Outcome {
    let options = parse(std::env::args().skip(1))?;
    let mut report = Report::new(options.output)?;
    let began = Instant::now();
    for (index, (name, experiment)) in options.experiments.iter().enumerate() {
        println!("[{}/{}] {name}", index + 1, options.experiments.len());
        experiment(&mut report, options.meshes).map_err(|error| format!("{name}: {error}"))?;
        println!("  {:.0} s so far", began.elapsed().as_secs_f64());
    }
    report.finish()
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("paper: {error}");
            ExitCode::FAILURE
        }
    }
}
