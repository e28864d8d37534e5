//! Writes a mesh as Wavefront OBJ, with an MTL file that refers to the map set's albedo map.

use std::io::Write;
use std::path::Path;

use super::{MeshAsset, MeshWriter};
use crate::files::{self, FileError};

pub const WRITER: MeshWriter = MeshWriter { title: "OBJ", extensions: &["obj", "mtl"], embeds_textures: false, write };

fn write(path: &Path, MeshAsset { mesh, albedo_file, .. }: &MeshAsset<'_>) -> Result<(), FileError> {
    let material = path.with_extension("mtl");
    let map = albedo_file.as_ref().map(|file| format!("map_Kd {file}\n")).unwrap_or_default();
    files::write_text(&material, &format!("newmtl terrain\nKd 1 1 1\nKs 0 0 0\nillum 1\n{map}"))?;
    files::write_atomically(path, |file| {
        writeln!(file, "# Made by Orogen. Metres; x east, y up, z south.")?;
        writeln!(file, "mtllib {}", material.file_name().unwrap_or_default().display())?;
        writeln!(file, "o {}\nusemtl terrain", path.file_stem().unwrap_or_default().display())?;
        for position in &mesh.positions {
            writeln!(file, "v {} {} {}", position.x, position.y, position.z)?;
        }
        for uv in mesh.uvs() {
            // In OBJ, v runs up the image.
            writeln!(file, "vt {} {}", uv.x, 1.0 - uv.y)?;
        }
        for normal in &mesh.normals {
            writeln!(file, "vn {:.4} {:.4} {:.4}", normal.x, normal.y, normal.z)?;
        }
        for face in mesh.faces() {
            let [a, b, c] = face.map(|vertex| vertex + 1);
            writeln!(file, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
        Ok(())
    })
}
