//! A set of WGSL files whose declarations every other file may use.
//!
//! In the program's own shaders, a variant replaces a declaration of an earlier file by marking its own with the
//! comment
//! `// @override`. Any other clash of names is an error, so nothing is shadowed by accident.
//!
//! Users' declarations have a namespace of their own. Custom code looks there first and built-in code does not, so a
//! built-in helper can never clash with a user's of the same name.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Fault, Item, Module};

#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub(super) modules: Vec<Arc<Module>>,
    /// The index of each declaration's module, and its index there.
    pub(super) names: HashMap<String, (usize, usize)>,
    pub(super) custom_names: HashMap<String, (usize, usize)>,
}

impl Scope {
    /// The program's own files, by name and text. It panics on a fault in them, which any test that uses them finds.
    pub fn of(files: &[(&str, &str)]) -> Self {
        Self::parse(files).unwrap_or_else(|fault| panic!("{fault}"))
    }

    fn parse(files: &[(&str, &str)]) -> Result<Self, Fault> {
        let mut scope = Self::default();
        for &(file, text) in files {
            let module = Module::parse(file, text.into())?;
            scope.check_module(&module)?;
            scope.add(Arc::new(module));
        }
        Ok(scope)
    }

    /// Fails if it declares a name that `base` has too, without marking that as an override.
    pub fn check_overrides_of(&self, base: &Self) -> Result<(), Fault> {
        self.modules.iter().try_for_each(|module| base.check_module(module))
    }

    fn check_module(&self, module: &Module) -> Result<(), Fault> {
        for item in module.items.iter().filter(|item| !item.is_override) {
            if let Some(&(earlier, _)) = self.names.get(&item.name) {
                let earlier = &self.modules[earlier].file;
                let message =
                    format!("`{}` is also declared in {earlier}; rename it, or mark it `// @override`", item.name);
                return Err(Fault::new(&module.file, Some(item.line), message));
            }
        }
        Ok(())
    }

    /// Its declarations replace any earlier ones of the same names.
    pub fn add(&mut self, module: Arc<Module>) {
        self.add_custom(module, |_| true);
    }

    /// The declarations for which `replaces` holds take the place of the built-in ones, for all code.
    pub fn add_custom(&mut self, module: Arc<Module>, replaces: impl Fn(&Item) -> bool) {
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
        let fault = Scope::parse(&[base, clash]).unwrap_err().to_string();
        assert!(fault.starts_with("variant.wgsl:2: `A` is also declared in base.wgsl"), "{fault}");
        assert!(Scope::of(&[clash]).check_overrides_of(&Scope::of(&[base])).is_err());

        let scope = Scope::of(&[base, ("variant.wgsl", "// Twice as much.\n// @override\nconst A = 2;")]);
        let mut linker = Linker::new(&[&scope]);
        linker.shared("A");
        assert!(linker.finish().text().contains("A = 2"));
    }
}
