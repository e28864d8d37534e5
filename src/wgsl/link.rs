//! Gathers the declarations that a shader needs, and no others.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::names::Names;
use super::{Bindings, Item, Module, Shader, Source};

/// The name of a node's main function. In a shader it takes the name of the node's kind.
pub const MAIN: &str = "eval";

/// If a host declares this function, each turn of a loop in custom code calls it with the loop's number, from 1, and
/// returns if it gives true.
const LOOP_GUARD: &str = "is_loop_overrun";

/// Files whose declarations every other file may use. A later file wins a name.
///
/// Users' declarations have a namespace of their own. Custom code looks there first and built-in code does not, so a
/// built-in helper can never clash with a user's of the same name.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    modules: Vec<Arc<Module>>,
    /// The index of each declaration's module, and its index there.
    names: HashMap<String, (usize, usize)>,
    custom_names: HashMap<String, (usize, usize)>,
}

impl Scope {
    /// The program's own files, by name and text.
    pub fn of(files: &[(&str, &str)]) -> Self {
        let mut scope = Self::default();
        for &(file, text) in files {
            scope.add(Arc::new(Module::parse(file, text.into()).expect("the program's own WGSL is well formed")));
        }
        scope
    }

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

/// A copy of a declaration that the shader needs. Copies sort as a reader wants them: shared code in
/// the order of its files, then each kind of node.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key<'a> {
    kind: Option<&'a str>,
    scope_and_module: (usize, usize),
    item: usize,
    variant: String,
}

struct Instance<'a> {
    key: Key<'a>,
    module: &'a Module,
    bindings: Bindings,
}

pub struct Linker<'a> {
    scopes: Vec<&'a Scope>,
    pub names: Names,
    linked: HashMap<Key<'a>, String>,
    waiting: Vec<Instance<'a>>,
    /// Where each guarded loop is.
    loops: Vec<Source>,
}

impl<'a> Linker<'a> {
    pub fn new(scopes: &[&'a Scope]) -> Self {
        let mut names = Names::default();
        scopes.iter().flat_map(|scope| scope.names.keys()).for_each(|name| names.reserve(name));
        Self { scopes: scopes.into(), names, linked: HashMap::new(), waiting: Vec::new(), loops: Vec::new() }
    }

    /// Includes the shared declaration of this name, if there is one, and hands the name back.
    pub fn shared(&mut self, name: &str) -> String {
        self.shared_with(name, &Bindings::default())
    }

    /// A shared declaration serves several bindings only if its own name has the placeholders, and
    /// one that is written out for these bindings comes before it.
    pub fn shared_with(&mut self, name: &str, bindings: &Bindings) -> String {
        self.resolve(name, bindings, false)
    }

    /// As [`Self::shared`], for a name in custom code.
    pub fn custom(&mut self, name: &str) -> String {
        self.resolve(name, &Bindings::default(), true)
    }

    fn resolve(&mut self, name: &str, bindings: &Bindings, from_custom_code: bool) -> String {
        let bound = bindings.apply(name).into_owned();
        let find = |name: &str, is_custom: bool| {
            self.scopes.iter().enumerate().rev().find_map(|(at, scope)| {
                let names = if is_custom { &scope.custom_names } else { &scope.names };
                Some((at, *scope, *names.get(name)?, is_custom))
            })
        };
        let built_in = || find(&bound, false).or_else(|| find(name, false));
        let found = match from_custom_code {
            true => find(&bound, true).or_else(|| find(name, true)).or_else(built_in),
            // A user may add an option to a built-in node's choice, with the helper that its placeholder then names.
            false => built_in().or_else(|| find(&bound, true).filter(|_| bound != name)),
        };
        let Some((at, scope, (module, item), is_custom)) = found else { return bound };
        let key = Key { kind: None, scope_and_module: (at, module), item, variant: bound.clone() };
        self.include(key, &scope.modules[module], bindings, |names| {
            if is_custom {
                return names.global(&bound);
            }
            names.reserve(&bound);
            bound
        })
    }

    /// Includes a declaration from the file of a kind of node, and returns its name in the shader.
    pub fn private(&mut self, kind: &'a str, module: &'a Module, name: &str, bindings: &Bindings) -> String {
        let Some(item) = module.index(&bindings.apply(name)).or_else(|| module.index(name)) else {
            return self.resolve(name, bindings, module.is_custom);
        };
        let variant = if module.items[item].generic { bindings.suffix() } else { String::new() };
        let wanted = prefixed(kind, &module.items[item].name, &variant);
        self.include(Key { kind: Some(kind), scope_and_module: (0, 0), item, variant }, module, bindings, |names| {
            names.global(&wanted)
        })
    }

    fn include(
        &mut self,
        key: Key<'a>,
        module: &'a Module,
        bindings: &Bindings,
        name: impl FnOnce(&mut Names) -> String,
    ) -> String {
        let first_use = |key: &Key<'a>| {
            self.waiting.push(Instance { key: key.clone(), module, bindings: bindings.clone() });
            name(&mut self.names)
        };
        self.linked.entry(key).or_insert_with_key(first_use).clone()
    }

    /// Everything included, and everything that needs in turn.
    pub fn finish(mut self) -> Shader {
        let mut texts = Vec::new();
        while let Some(instance) = self.waiting.pop() {
            texts.push((self.write(&instance), instance));
        }
        texts.sort_by(|(_, a), (_, b)| a.key.cmp(&b.key));
        let mut shader = Shader::default();
        shader.guarded_loops = self.loops;
        for (text, Instance { key, module, .. }) in texts {
            let line = module.items[key.item].first_line;
            shader.push(&text, Source::File { file: module.file.clone(), line, kind: key.kind.map(String::from) });
            shader.push("", Source::Generated);
        }
        shader
    }

    fn write(&mut self, instance: &Instance<'a>) -> String {
        let Instance { key, module, .. } = instance;
        let item = &module.items[key.item];
        let is_guarded = module.is_custom && self.scopes.iter().any(|scope| scope.names.contains_key(LOOP_GUARD));
        let mut text = String::new();
        let mut copied = item.range.start;
        for &body in item.loop_bodies.iter().filter(|_| is_guarded) {
            text += &self.renamed(instance, copied..body);
            copied = body;
            let line = module.text[..body].matches('\n').count() + 1;
            self.loops.push(Source::File { file: module.file.clone(), line, kind: key.kind.map(String::from) });
            // A `break` would let an endless loop reach the function's end, where there may be no `return`.
            let returns = self.renamed(instance, item.returns_range.clone()).replace('\n', " ");
            let zero = if returns.is_empty() { returns } else { format!("{returns}()") };
            text += &format!(" if {}({}u) {{ return {zero}; }}", self.shared(LOOP_GUARD), self.loops.len());
        }
        text + &self.renamed(instance, copied..item.range.end)
    }

    /// A part of a declaration, with the name in the shader of each thing that it mentions.
    fn renamed(&mut self, Instance { key, module, bindings }: &Instance<'a>, part: Range<usize>) -> String {
        let mut text = String::new();
        let mut copied = part.start;
        for mention in module.items[key.item].mentions.iter().filter(|mention| part.contains(&mention.start)) {
            let name = &module.text[mention.clone()];
            text.push_str(&module.text[copied..mention.start]);
            text.push_str(&match key.kind {
                Some(kind) => self.private(kind, module, name, bindings),
                None => self.resolve(name, bindings, module.is_custom),
            });
            copied = mention.end;
        }
        text + &module.text[copied..part.end]
    }
}

/// Puts the kind before a private name, in that name's own style.
fn prefixed(kind: &str, name: &str, suffix: &str) -> String {
    let capitalised =
        |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>();
    if let Some(output) = name.strip_prefix(MAIN).filter(|rest| rest.is_empty() || rest.starts_with('_')) {
        format!("{kind}{output}{suffix}")
    } else if !name.contains(char::is_lowercase) {
        format!("{kind}_{name}{suffix}").to_uppercase()
    } else if name.starts_with(char::is_uppercase) {
        format!("{kind}_{name}{suffix}").split(['/', '_']).map(capitalised).collect()
    } else {
        format!("{kind}_{name}{suffix}")
    }
}
