//! Makes naga's HLSL compile in every version of the language.
//!
//! naga writes WGSL's `select` as `(c ? a : b)`, which HLSL 2021, DXC's default, refuses for a vector condition. Its
//! replacement, `select(c, a, b)`, is missing from earlier versions. So each becomes a macro that expands to either.

const PRELUDE: &str = "\
#if __HLSL_VERSION >= 2021
#define TERRAIN_SELECT(condition, accept, reject) select(condition, accept, reject)
#else
#define TERRAIN_SELECT(condition, accept, reject) ((condition) ? (accept) : (reject))
#endif

";

/// A pair of parentheses whose end has not been reached.
#[derive(Default)]
struct Group {
    /// With its own inner groups already rewritten.
    text: String,
    /// Where its own `?` and `:` are in that text.
    operators: Vec<usize>,
    /// It holds the arguments of a call or the head of a loop, and not one expression.
    is_list: bool,
}

impl Group {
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

pub fn with_portable_selects(hlsl: &str) -> String {
    let mut outer: Vec<Group> = Vec::new();
    let mut group = Group::default();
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
