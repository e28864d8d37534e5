//! Makes file names that every system accepts. Windows is the strictest, so its rules apply everywhere.

/// Whether Windows takes a file of this name, with any extension, for a device.
pub fn is_device_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port_number = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    let is_digit = |letter: char| letter.is_ascii_digit() || "¹²³".contains(letter);
    ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&&*stem)
        || port_number.is_some_and(|number| number.strip_prefix(is_digit) == Some(""))
}

/// The name with an underscore for whatever Windows forbids in it.
pub fn portable_name(name: &str) -> String {
    let is_forbidden = |letter: char| letter.is_control() || r#"<>:"/\|?*"#.contains(letter);
    let name = name.replace(is_forbidden, "_");
    let name = name.trim_end_matches(['.', ' ']);
    if name.is_empty() || is_device_name(name) { format!("_{name}") } else { name.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_windows_forbids_is_changed() {
        let changed = ["COM1", "lpt9.tif", "nul .png", "a:b?", "end. ", ".."].map(portable_name);
        assert_eq!(changed, ["_COM1", "_lpt9.tif", "_nul .png", "a_b_", "end", "_"]);
        for name in ["com10", "common", "console.png", "Höhe 1.tif"] {
            assert_eq!(portable_name(name), name);
        }
    }
}
