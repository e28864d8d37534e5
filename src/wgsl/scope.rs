//! A set of WGSL files whose declarations every other file may use.
//!
//! In the program's own shaders, a variant replaces a declaration of an earlier file by marking its own with the
//! comment `// @override`. Any other clash of names is an error, so nothing is shadowed by accident.
//!
//! Users' declarations have a namespace of their own. Custom code looks there first and built-in code does not, so a
//! built-in helper can never clash with a user's of the same name.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Declaration, SourceError, WgslFile};

#[derive(Clone, Debug, Default)]
pub struct SharedScope {
    pub(super) modules: Vec<Arc<WgslFile>>,
    /// The index of each declaration's module, and its index there.
    pub(super) names: HashMap<String, (usize, usize)>,
    pub(super) custom_names: HashMap<String, (usize, usize)>,
}

impl SharedScope {
    /// The program's own files, by name and text. It panics on a fault in them, which any test that uses them finds.
    pub fn of(files: &[(&str, &str)]) -> Self {
        Self::parse(files).unwrap_or_else(|fault| panic!("{fault}"))
    }

    fn parse(files: &[(&str, &str)]) -> Result<Self, SourceError> {
        let mut scope = Self::default();
        for &(file, text) in files {
            let module = WgslFile::parse(file, text.into())?;
            scope.check_module(&module)?;
            scope.add(Arc::new(module));
        }
        Ok(scope)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Fails if it declares a name that `base` has too, without marking that as an override.
    pub fn check_overrides_of(&self, base: &Self) -> Result<(), SourceError> {
        self.modules.iter().try_for_each(|module| base.check_module(module))
    }

    fn check_module(&self, module: &WgslFile) -> Result<(), SourceError> {
        for item in module.items.iter().filter(|item| !item.is_override) {
            if let Some(&(earlier, _)) = self.names.get(&item.name) {
                let earlier = &self.modules[earlier].file;
                let message =
                    format!("`{}` is also declared in {earlier}; rename it, or mark it `// @override`", item.name);
                return Err(SourceError::new(&module.file, Some(item.line), message));
            }
        }
        Ok(())
    }

    /// Its declarations replace any earlier ones of the same names.
    pub fn add(&mut self, module: Arc<WgslFile>) {
        self.add_custom(module, |_| true);
    }

    /// The declarations for which `replaces` holds take the place of the built-in ones, for all code.
    pub fn add_custom(&mut self, module: Arc<WgslFile>, replaces: impl Fn(&Declaration) -> bool) {
        for (index, item) in module.items.iter().enumerate() {
            self.custom_names.remove(&item.name);
            let names = if replaces(item) { &mut self.names } else { &mut self.custom_names };
            names.insert(item.name.clone(), (self.modules.len(), index));
        }
        self.modules.push(module);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::Linker;

    #[test]
    fn only_a_declared_override_may_replace_a_name() {
        let base = ("base.wgsl", "const A = 1;");
        let clash = ("variant.wgsl", "\nconst A = 2;");
        let fault = SharedScope::parse(&[base, clash]).unwrap_err().to_string();
        assert!(fault.starts_with("variant.wgsl:2: `A` is also declared in base.wgsl"), "{fault}");
        assert!(SharedScope::of(&[clash]).check_overrides_of(&SharedScope::of(&[base])).is_err());

        let scope = SharedScope::of(&[base, ("variant.wgsl", "// Twice as much.\n// @override\nconst A = 2;")]);
        let mut linker = Linker::new(&[&scope]);
        linker.shared("A");
        assert!(linker.finish().text().contains("A = 2"));
    }
}
