//! Compares a Rust struct with naga's layout of the WGSL struct that it mirrors.

use super::{Linker, SharedScope};

/// Checks a struct's size, and each member's name, offset and size, given the text of the WGSL that declares it. The
/// members must all be listed, in order. Rust's own padding fields are left out.
macro_rules! assert_layout {
    ($rust:ty, $wgsl_name:literal, $files:expr; $($member:ident),* $(,)?) => {
        let value = <$rust as bytemuck::Zeroable>::zeroed();
        let members = vec![$(
            (stringify!($member).to_owned(), std::mem::offset_of!($rust, $member), size_of_val(&value.$member))
        ),*];
        assert_eq!((size_of::<$rust>(), members), $crate::wgsl::struct_layout::layout_of($wgsl_name, &$files));
    };
}
pub(crate) use assert_layout;

/// The struct's size, and the name, offset and size of each member.
pub fn layout_of(name: &str, files: &[&str]) -> (usize, Vec<(String, usize, usize)>) {
    let scope = SharedScope::of(&Vec::from_iter(files.iter().map(|text| ("test", *text))));
    let mut linker = Linker::new(&[&scope]);
    linker.shared(name);
    let module = linker.finish().validate().unwrap();
    let (_, declared) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).expect("it is declared");
    let naga::TypeInner::Struct { members, span } = &declared.inner else { panic!("{name} is not a struct") };
    let describe = |member: &naga::StructMember| {
        let size = module.types[member.ty].inner.size(module.to_ctx());
        (member.name.clone().unwrap(), member.offset as usize, size as usize)
    };
    (*span as usize, members.iter().map(describe).collect())
}
