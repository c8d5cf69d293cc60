//! Fields as VTK XML files, which ParaView and VisIt open.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_xml::escape::escape;

use crate::atomic_file;
use crate::error::{Result, ensure, error};
use crate::iga::{Space, Tessellation};

const BYTE_ORDER: &str = if cfg!(target_endian = "little") { "LittleEndian" } else { "BigEndian" };

/// An animation: a `.pvd` file, and beside it one `.vtu` file for each time.
///
/// The `.pvd` file is complete after every frame, so a run can be watched while it goes on.
pub struct VtkSeries {
    mesh: Tessellation,
    path: PathBuf,
    stem: String,
    times: Vec<f64>,
}

impl std::fmt::Debug for VtkSeries {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("VtkSeries");
        fields.field("path", &self.path).field("frames", &self.times.len()).finish_non_exhaustive()
    }
}

/// Viewers choose their reader by the extension.
fn check_extension(path: &Path, extension: &str) -> Result<()> {
    let right = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
    ensure!(right, Argument, "the file name {:?} must end in .{extension}", path.display().to_string());
    Ok(())
}

fn check_name(what: &str, name: &str) -> Result<()> {
    let printable = !name.trim().is_empty() && !name.contains(char::is_control);
    ensure!(printable, Argument, "{what} is {name:?}; it must be printable and not empty");
    Ok(())
}

impl Space {
    /// Writes named fields to one `.vtu` file.
    ///
    /// Each element is drawn as `parts` straight cells in each direction; the default is the degree.
    pub fn write_vtk(
        &self,
        path: impl AsRef<Path>,
        parts: Option<usize>,
        fields: &[(&str, &[f64])],
    ) -> Result<()> {
        check_extension(path.as_ref(), "vtu")?;
        write_grid(path.as_ref(), &Tessellation::new(self, parts)?, fields)
    }
}

impl VtkSeries {
    /// Starts a series at `path`, such as `wave.pvd`, whose frames are then `wave_0000.vtu` and so on.
    /// `parts` is as for [`Space::write_vtk`].
    pub fn new(space: &Space, path: impl AsRef<Path>, parts: Option<usize>) -> Result<Self> {
        let path = path.as_ref();
        check_extension(path, "pvd")?;
        let stem = path.file_stem().and_then(|stem| stem.to_str());
        let stem = stem.ok_or_else(|| error!(Argument, "the name of a .pvd file must be UTF-8"))?.to_owned();
        check_name("the name of the .pvd file", &stem)?;
        // The host may change its working folder during the run.
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let series = Self { mesh: Tessellation::new(space, parts)?, path, stem, times: Vec::new() };
        series.write_index(&[])?;
        Ok(series)
    }

    /// The space of the fields.
    pub fn space(&self) -> &Space {
        self.mesh.space()
    }

    /// Adds a frame of named fields. Its time must be later than the last one.
    pub fn write(&mut self, time: f64, fields: &[(&str, &[f64])]) -> Result<()> {
        ensure!(time.is_finite(), Argument, "the time is {time}; it must be finite");
        if let Some(&last) = self.times.last() {
            ensure!(
                time > last,
                Argument,
                "the time is {time:?}; it must be later than the last frame's, {last:?}"
            );
        }
        write_grid(&self.path.with_file_name(self.frame_name(self.times.len())), &self.mesh, fields)?;
        self.write_index(&[time])?;
        self.times.push(time);
        Ok(())
    }

    fn frame_name(&self, frame: usize) -> String {
        format!("{}_{frame:04}.vtu", self.stem)
    }

    fn write_index(&self, added: &[f64]) -> Result<()> {
        atomic_file::write(&self.path, |file| {
            writeln!(
                file,
                "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>"
            )?;
            for (frame, time) in self.times.iter().chain(added).enumerate() {
                writeln!(
                    file,
                    "<DataSet timestep=\"{time:?}\" part=\"0\" file=\"{}\"/>",
                    escape(self.frame_name(frame))
                )?;
            }
            writeln!(file, "</Collection>\n</VTKFile>")
        })
    }
}

/// The XML of a file whose arrays are appended to it, each after its length in bytes.
#[derive(Default)]
struct Header {
    text: String,
    offset: usize,
}

impl Header {
    fn array(&mut self, kind: &str, name: &str, width: usize, bytes: usize) {
        let (name, offset) = (escape(name), self.offset);
        // Writing to a string cannot fail.
        let _ = writeln!(
            self.text,
            "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{width}\" format=\"appended\" \
             offset=\"{offset}\"/>"
        );
        self.offset += size_of::<u64>() + bytes;
    }
}

fn append(file: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    file.write_all(&(bytes.len() as u64).to_ne_bytes())?;
    file.write_all(bytes)
}

fn append_integers(
    file: &mut impl Write,
    count: usize,
    mut values: impl Iterator<Item = usize>,
) -> io::Result<()> {
    file.write_all(&(4 * count as u64).to_ne_bytes())?;
    values.try_for_each(|value| file.write_all(&(value as i32).to_ne_bytes()))
}

fn write_grid(path: &Path, mesh: &Tessellation, fields: &[(&str, &[f64])]) -> Result<()> {
    // A viewer warps and draws arrows only with three components.
    let (width, role) = if mesh.space().components() == 1 { (1, "Scalars") } else { (3, "Vectors") };
    let mut samples = Vec::new();
    for (index, &(name, field)) in fields.iter().enumerate() {
        check_name("the name of a field", name)?;
        ensure!(
            fields[..index].iter().all(|other| other.0 != name),
            Argument,
            "two fields are named {name:?}"
        );
        mesh.space().check_field(&format!("the field {name:?}"), field)?;
        samples.push(mesh.sample(field, width)?);
    }
    let (points, cells, corners) = (mesh.positions.len(), mesh.cells().count(), mesh.corner_count());
    let active =
        fields.first().map_or_else(String::new, |(name, _)| format!(" {role}=\"{}\"", escape(*name)));
    let mut header = Header::default();
    header.text += &format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"{BYTE_ORDER}\" \
         header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n\
         <PointData{active}>\n"
    );
    fields.iter().for_each(|(name, _)| header.array("Float64", name, width, 8 * width * points));
    header.text += "</PointData>\n<CellData>\n";
    header.array("Int32", "patch", 1, 4 * cells);
    header.text += "</CellData>\n<Points>\n";
    header.array("Float64", "Points", 3, 8 * 3 * points);
    header.text += "</Points>\n<Cells>\n";
    header.array("Int32", "connectivity", 1, 4 * corners * cells);
    header.array("Int32", "offsets", 1, 4 * cells);
    header.array("UInt8", "types", 1, cells);
    header.text += "</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_";
    // VTK's line, quadrilateral and hexahedron.
    let cell_type = [3, 9, 12][mesh.space().geometry().dimension() - 1];
    atomic_file::write(path, |file| {
        file.write_all(header.text.as_bytes())?;
        samples.iter().try_for_each(|values| append(file, bytemuck::cast_slice(values)))?;
        append_integers(file, cells, mesh.cells().map(|(patch, _)| patch))?;
        append(file, bytemuck::cast_slice(&mesh.positions))?;
        append_integers(
            file,
            corners * cells,
            mesh.cells().flat_map(|(_, cell)| cell.into_iter().take(corners)),
        )?;
        append_integers(file, cells, (1..=cells).map(|cell| cell * corners))?;
        append(file, &vec![cell_type; cells])?;
        file.write_all(b"\n</AppendedData>\n</VTKFile>\n")
    })
}
