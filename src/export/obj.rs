//! A mesh as Wavefront OBJ, with a material beside it.

use std::io::Write;
use std::path::Path;

use super::mesh::Mesh;
use crate::files::{self, FileError};

/// `albedo` is the name of the colour map in the same folder, if there is one.
pub fn write(path: &Path, mesh: &Mesh, albedo: Option<String>) -> Result<(), FileError> {
    let material = path.with_extension("mtl");
    let map = albedo.map(|file| format!("map_Kd {file}\n")).unwrap_or_default();
    files::write_text(&material, &format!("newmtl terrain\nKd 1 1 1\nKs 0 0 0\nillum 1\n{map}"))?;
    files::write_atomically(path, |file| {
        writeln!(file, "# Made by Orogen. Metres; x east, y up, z south.")?;
        writeln!(file, "mtllib {}", material.file_name().unwrap_or_default().display())?;
        writeln!(file, "o {}\nusemtl terrain", path.file_stem().unwrap_or_default().display())?;
        mesh.positions.iter().try_for_each(|at| writeln!(file, "v {} {} {}", at.x, at.y, at.z))?;
        // Here v runs up the picture.
        mesh.uvs().try_for_each(|uv| writeln!(file, "vt {} {}", uv.x, 1.0 - uv.y))?;
        mesh.normals.iter().try_for_each(|it| writeln!(file, "vn {:.4} {:.4} {:.4}", it.x, it.y, it.z))?;
        let mut faces = mesh.faces().iter().map(|face| face.map(|vertex| vertex + 1));
        faces.try_for_each(|[a, b, c]| writeln!(file, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}"))
    })
}
