fn main() {
    // The library is embedded as a whole folder, whose new and changed files cargo would not notice.
    println!("cargo::rerun-if-changed=node-library");
}
