//! Owner-only files and folders. On Windows they inherit the access list of the user's profile.

use std::fs::{DirBuilder, File};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::Path;

use crate::error::{Error, Result};

/// Folders that exist keep their permissions.
pub fn create_folders(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    builder.mode(0o700);
    builder.recursive(true).create(path)
}

/// For a new file, before anything is written to it.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn restrict_new(file: &File) {
    // File systems without permissions refuse this, and `restrict` reports it.
    #[cfg(unix)]
    let _ = file.set_permissions(PermissionsExt::from_mode(0o600));
}

/// Takes all rights from the group and others. What a link points to is not ours to change.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn restrict(path: &Path) -> Result<()> {
    #[cfg(unix)]
    if let Ok(found) = path.symlink_metadata()
        && !found.is_symlink()
        && found.permissions().mode() & 0o077 != 0
    {
        let private = PermissionsExt::from_mode(found.permissions().mode() & 0o700);
        std::fs::set_permissions(path, private)
            .map_err(|cause| Error::io("restrict the permissions of", path, cause))?;
    }
    Ok(())
}
