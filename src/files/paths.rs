//! Converts between paths on disk and the references that a project stores.

use std::path::{Path, PathBuf};

/// The folder that holds `file`: `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a project in `folder` means by `stored`. Either kind of slash separates folders.
pub fn resolve(folder: &Path, stored: &str) -> PathBuf {
    let literal = folder.join(stored);
    if stored.contains('\\') && !literal.exists() { folder.join(stored.replace('\\', "/")) } else { literal }
}

/// How a project in `folder` stores a reference to `file`, with `/` between folders. It is relative, unless the file
/// is on another of Windows' drives or shares.
pub fn stored_reference(folder: &Path, file: &Path) -> String {
    let file = canonical_folder(folder_of(file)).join(file.file_name().unwrap_or_default());
    let folder = canonical_folder(folder);
    let shares_root = file.components().next() == folder.components().next();
    let stored = pathdiff::diff_paths(&file, folder).filter(|_| shares_root).unwrap_or(file);
    stored.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// An absolute path free of links, as far as the folder exists yet.
pub fn canonical_folder(folder: &Path) -> PathBuf {
    match (std::fs::canonicalize(folder), folder.file_name()) {
        (Ok(real), _) => real.to_str().and_then(without_verbatim_prefix).map_or(real, PathBuf::from),
        (Err(_), Some(name)) => canonical_folder(folder_of(folder)).join(name),
        // A write would create the missing folder that this `..` leaves again.
        (Err(_), None) if folder.ends_with("..") && folder.components().count() > 1 => {
            folder_of(&canonical_folder(folder_of(folder))).into()
        }
        (Err(_), None) => folder.into(),
    }
}

/// Windows gives canonical paths as `\\?\D:\maps` or `\\?\UNC\server\maps`, a form that cannot take `/`. The standard
/// library puts the prefix back by itself when a path is too long without it.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    let rest = path.strip_prefix(r"\\?\")?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}")),
        None => (rest.as_bytes().get(1) == Some(&b':')).then(|| rest.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_relative_even_to_a_folder_not_made_yet() {
        let root = tempfile::tempdir().unwrap();
        let file = root.path().join("data/dem.tif");
        assert_eq!(stored_reference(&root.path().join("new/deep"), &file), "../../data/dem.tif");
        assert_eq!(stored_reference(&root.path().join("new/deep/.."), &file), "../data/dem.tif");
    }

    #[test]
    fn drives_and_shares_are_spelt_plainly() {
        let plain =
            [r"\\?\D:\maps", r"\\?\UNC\server\maps", r"\\?\Volume{1}\maps", "/maps"].map(without_verbatim_prefix);
        assert_eq!(plain, [Some(r"D:\maps".into()), Some(r"\\server\maps".into()), None, None]);
    }
}
