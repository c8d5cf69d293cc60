//! Writing a file so that a failure or a crash never leaves half of it.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Result, error};

/// Writes a sibling file, flushes it to the disk and renames it to `path`.
pub(crate) fn write(path: &Path, content: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let failed = |cause: io::Error| error!(Io, "cannot write {}: {cause}", path.display());

    // A rename must replace neither a link to the file nor a device or a pipe.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if fs::metadata(&target).is_ok_and(|found| !found.is_file()) {
        return Err(failed(io::Error::other("it exists and is not a regular file")));
    }
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{}-{}.part", std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed)));

    let mut writer = BufWriter::new(File::create(&draft).map_err(failed)?);
    let written = content(&mut writer)
        .and_then(|()| writer.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all())
        .and_then(|()| fs::rename(&draft, &target));
    if written.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&draft);
    }
    written.map_err(failed)
}
