//! Shows an exported shader on the exported mesh:
//!
//! ```sh
//! orogen export valley.ron -o exported
//! orogen bake valley.ron --size 513 --maps --mesh glb -o exported
//! cargo run --example view -- exported
//! ```

use std::path::PathBuf;

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use orogen_bevy::TerrainMaterial;

fn folder() -> PathBuf {
    std::env::args_os().nth(1).and_then(|path| std::path::absolute(path).ok()).expect("give the exported folder")
}

fn main() {
    let assets = AssetPlugin { file_path: folder().to_string_lossy().into(), ..default() };
    App::new()
        .add_plugins((DefaultPlugins.set(assets), MaterialPlugin::<TerrainMaterial>::default()))
        .add_systems(Startup, set_up)
        .run();
}

fn set_up(
    mut commands: Commands,
    server: Res<AssetServer>,
    mut shaders: ResMut<Assets<Shader>>,
    mut images: ResMut<Assets<Image>>,
    mut materials: ResMut<Assets<TerrainMaterial>>,
) -> Result {
    let material = materials.add(orogen_bevy::load(&folder(), &mut shaders, &mut images)?);
    commands.spawn((Mesh3d(server.load("terrain.glb#Mesh0/Primitive0")), MeshMaterial3d(material)));

    let manifest: serde_json::Value = serde_json::from_slice(&std::fs::read(folder().join("manifest.json"))?)?;
    let side = manifest["world"]["size_m"][0].as_f64().ok_or("the manifest gives no size")? as f32;
    let from = |direction: Vec3| Transform::from_translation(side * direction).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::AcesFitted, Msaa::Off, from(Vec3::new(0.0, 0.5, 0.9))));
    commands.spawn((DirectionalLight::default(), from(Vec3::new(-1.0, 0.6, 0.4))));
    Ok(())
}
