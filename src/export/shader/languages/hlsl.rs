//! Translates the shader to HLSL that compiles in every version of the language.
//!
//! naga writes WGSL's `select` as `(c ? a : b)`, which HLSL 2021, DXC's default, refuses for a vector condition. Its
//! replacement, `select(c, a, b)`, is missing from earlier versions. So each becomes a macro that expands to either.

use naga::back::hlsl;
use naga::valid::ModuleInfo;

use super::{ENTRY_POINT, LanguageBackend, TranslationResult};

pub const BACKEND: LanguageBackend = LanguageBackend {
    title: "HLSL",
    file: "terrain.hlsl",
    entry_point: ENTRY_POINT,
    is_binary: false,
    translate: Some(translate),
};

const PRELUDE: &str = "\
#if __HLSL_VERSION >= 2021
#define TERRAIN_SELECT(condition, accept, reject) select(condition, accept, reject)
#else
#define TERRAIN_SELECT(condition, accept, reject) ((condition) ? (accept) : (reject))
#endif

";

fn translate(module: &naga::Module, info: &ModuleInfo) -> TranslationResult<Vec<u8>> {
    let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    Ok(with_portable_selects(&text).into())
}

/// A pair of parentheses whose end has not been reached.
#[derive(Default)]
struct OpenParentheses {
    /// The text so far, with any inner parentheses already rewritten.
    text: String,
    /// The positions of its own `?` and `:` in that text.
    operators: Vec<usize>,
    /// Whether it holds the arguments of a call or the head of a loop, and not one expression.
    is_list: bool,
}

impl OpenParentheses {
    fn finish(self) -> String {
        match self.operators[..] {
            [question, colon] if !self.is_list => {
                let parts = [&self.text[..question], &self.text[question + 1..colon], &self.text[colon + 1..]];
                format!("(TERRAIN_SELECT({}))", parts.map(str::trim).join(", "))
            }
            _ => format!("({})", self.text),
        }
    }
}

fn with_portable_selects(hlsl: &str) -> String {
    let mut outer: Vec<OpenParentheses> = Vec::new();
    let mut group = OpenParentheses::default();
    for character in hlsl.chars() {
        match character {
            '(' => outer.push(std::mem::take(&mut group)),
            ')' => {
                let inner = std::mem::replace(&mut group, outer.pop().unwrap_or_default());
                group.text += &inner.finish();
            }
            _ => {
                if matches!(character, '?' | ':') {
                    group.operators.push(group.text.len());
                }
                group.is_list |= matches!(character, ',' | ';');
                group.text.push(character);
            }
        }
    }
    PRELUDE.to_owned() + &group.text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_conditional_expressions_are_rewritten() {
        let rewritten = |text| with_portable_selects(text).replace(PRELUDE, "").replace("TERRAIN_SELECT", "S");
        assert_eq!(rewritten("x = ((a < b) ? f(c, d) : (e ? 1 : 2)).y;"), "x = (S((a < b), f(c, d), (S(e, 1, 2)))).y;");
        for text in ["float4 main(float4 a : LOC0, float b : LOC1) : SV_Target0 {}", "for (;;) { f(a); }"] {
            assert_eq!(rewritten(text), text);
        }
    }
}
