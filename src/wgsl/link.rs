//! The linker: gathers the declarations that a shader needs, and no others, by following the names that each mentions.
//!
//! A node's private declarations get its kind as a prefix, and a generic declaration is copied for each set of
//! placeholder bindings that it is used with.

use std::collections::HashMap;
use std::ops::Range;

use super::names::NameAllocator;
use super::{LineSource, PlaceholderBindings, Shader, SharedScope, WgslFile};

/// The name of a node's main function. In a shader it takes the name of the node's kind.
pub const MAIN: &str = "eval";

/// If a host declares this function, each turn of a loop in custom code calls it with the loop's number, from 1, and
/// returns if it gives true.
const LOOP_GUARD: &str = "is_loop_overrun";

/// A copy of a declaration that the shader needs. Copies sort as a reader wants them: shared code in
/// the order of its files, then each kind of node.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct DeclarationKey<'a> {
    kind: Option<&'a str>,
    scope_and_module: (usize, usize),
    item: usize,
    variant: String,
}

struct Instantiation<'a> {
    key: DeclarationKey<'a>,
    module: &'a WgslFile,
    bindings: PlaceholderBindings,
}

pub struct Linker<'a> {
    scopes: Vec<&'a SharedScope>,
    pub names: NameAllocator,
    linked: HashMap<DeclarationKey<'a>, String>,
    waiting: Vec<Instantiation<'a>>,
    /// Where each guarded loop is.
    loops: Vec<LineSource>,
}

impl<'a> Linker<'a> {
    pub fn new(scopes: &[&'a SharedScope]) -> Self {
        let mut names = NameAllocator::default();
        scopes.iter().flat_map(|scope| scope.names.keys()).for_each(|name| names.reserve(name));
        Self { scopes: scopes.into(), names, linked: HashMap::new(), waiting: Vec::new(), loops: Vec::new() }
    }

    /// Includes the shared declaration of this name, if there is one, and hands the name back.
    pub fn shared(&mut self, name: &str) -> String {
        self.shared_with(name, &PlaceholderBindings::default())
    }

    /// A shared declaration serves several bindings only if its own name has the placeholders, and
    /// one that is written out for these bindings comes before it.
    pub fn shared_with(&mut self, name: &str, bindings: &PlaceholderBindings) -> String {
        self.resolve(name, bindings, false)
    }

    /// As [`Self::shared`], for a name in custom code.
    pub fn custom(&mut self, name: &str) -> String {
        self.resolve(name, &PlaceholderBindings::default(), true)
    }

    fn resolve(&mut self, name: &str, bindings: &PlaceholderBindings, from_custom_code: bool) -> String {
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
        let key = DeclarationKey { kind: None, scope_and_module: (at, module), item, variant: bound.clone() };
        self.include(key, &scope.modules[module], bindings, |names| {
            if is_custom {
                return names.global(&bound);
            }
            names.reserve(&bound);
            bound
        })
    }

    /// Includes a declaration from the file of a kind of node, and returns its name in the shader.
    pub fn private(
        &mut self,
        kind: &'a str,
        module: &'a WgslFile,
        name: &str,
        bindings: &PlaceholderBindings,
    ) -> String {
        let Some(item) = module.index(&bindings.apply(name)).or_else(|| module.index(name)) else {
            return self.resolve(name, bindings, module.is_custom);
        };
        let variant = if module.items[item].generic { bindings.suffix() } else { String::new() };
        let wanted = prefixed(kind, &module.items[item].name, &variant);
        self.include(
            DeclarationKey { kind: Some(kind), scope_and_module: (0, 0), item, variant },
            module,
            bindings,
            |names| names.global(&wanted),
        )
    }

    fn include(
        &mut self,
        key: DeclarationKey<'a>,
        module: &'a WgslFile,
        bindings: &PlaceholderBindings,
        name: impl FnOnce(&mut NameAllocator) -> String,
    ) -> String {
        let first_use = |key: &DeclarationKey<'a>| {
            self.waiting.push(Instantiation { key: key.clone(), module, bindings: bindings.clone() });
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
        for (text, Instantiation { key, module, .. }) in texts {
            let line = module.items[key.item].first_line;
            shader.accessed_members.push(module.items[key.item].accessed_members.clone());
            shader.push(&text, LineSource::File { file: module.file.clone(), line, kind: key.kind.map(String::from) });
            shader.push("", LineSource::Generated);
        }
        shader
    }

    fn write(&mut self, instance: &Instantiation<'a>) -> String {
        let Instantiation { key, module, .. } = instance;
        let item = &module.items[key.item];
        let is_guarded = module.is_custom && self.scopes.iter().any(|scope| scope.names.contains_key(LOOP_GUARD));
        let mut text = String::new();
        let mut copied = item.range.start;
        for &body in item.loop_bodies.iter().filter(|_| is_guarded) {
            text += &self.renamed(instance, copied..body);
            copied = body;
            let line = module.text[..body].matches('\n').count() + 1;
            self.loops.push(LineSource::File { file: module.file.clone(), line, kind: key.kind.map(String::from) });
            // A `break` would let an endless loop reach the function's end, where there may be no `return`.
            let returns = self.renamed(instance, item.returns_range.clone()).replace('\n', " ");
            let zero = if returns.is_empty() { returns } else { format!("{returns}()") };
            text += &format!(" if {}({}u) {{ return {zero}; }}", self.shared(LOOP_GUARD), self.loops.len());
        }
        text + &self.renamed(instance, copied..item.range.end)
    }

    /// A part of a declaration, with the name in the shader of each thing that it mentions.
    fn renamed(&mut self, Instantiation { key, module, bindings }: &Instantiation<'a>, part: Range<usize>) -> String {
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
