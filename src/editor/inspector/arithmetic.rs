//! Evaluates what is typed into a number field, such as `0,5`, `2*512`, `1/3`, `2^10` or `1.5 km`, with a recursive
//! descent parser.

/// Brackets nest no deeper than this.
const MAX_DEPTH: usize = 32;

/// A comma is a decimal point. The field's own unit may follow, and for metres so may `km`, `cm` and `mm`.
pub fn evaluate(text: &str, unit: &str) -> Option<f64> {
    let multiples = [("km", 1e3), ("cm", 1e-2), ("mm", 1e-3)].into_iter().filter(|_| unit == "m");
    let mut units = multiples.chain([(unit, 1.0), ("", 1.0)]);
    let (text, scale) = units.find_map(|(suffix, scale)| Some((text.trim().strip_suffix(suffix)?, scale)))?;
    let plain: String = text.replace(',', ".").replace('−', "-").replace(['×', 'x'], "*").split_whitespace().collect();
    let mut reader = ExpressionParser { rest: &plain, depth: 0 };
    // Twelve digits drop the dust of binary fractions, so that 0.1*3 is saved as 0.3.
    let number: f64 = format!("{:.12e}", reader.sum()? * scale).parse().ok()?;
    (reader.rest.is_empty() && number.is_finite()).then_some(number)
}

struct ExpressionParser<'a> {
    rest: &'a str,
    depth: usize,
}

impl ExpressionParser<'_> {
    fn take(&mut self, signs: &[char]) -> Option<char> {
        let sign = self.rest.chars().next().filter(|sign| signs.contains(sign))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = self.product()?;
        while let Some(sign) = self.take(&['+', '-']) {
            sum += if sign == '+' { self.product()? } else { -self.product()? };
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<f64> {
        let mut product = self.power()?;
        while let Some(sign) = self.take(&['*', '/']) {
            product = if sign == '*' { product * self.power()? } else { product / self.power()? };
        }
        Some(product)
    }

    fn power(&mut self) -> Option<f64> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
        let power = match self.take(&['-', '+', '(']) {
            Some('-') => -self.power()?,
            Some('+') => self.power()?,
            bracket => {
                let base =
                    if bracket.is_some() { self.sum().filter(|_| self.take(&[')']).is_some()) } else { self.number() }?;
                if self.take(&['^']).is_some() { base.powf(self.power()?) } else { base }
            }
        };
        self.depth -= 1;
        Some(power)
    }

    fn number(&mut self) -> Option<f64> {
        let is_part = |(at, letter): (usize, char)| {
            "0123456789.eE".contains(letter) || "+-".contains(letter) && self.rest[..at].ends_with(['e', 'E'])
        };
        let (digits, rest) = self.rest.split_at(self.rest.char_indices().take_while(|&letter| is_part(letter)).count());
        self.rest = rest;
        digits.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::evaluate;

    #[test]
    fn what_people_type_is_understood() {
        let cases =
            [("0,5", 0.5), ("2*512", 1024.0), (" 1 / 4 ", 0.25), ("2+3*4", 14.0), ("-(2+3)*4", -20.0), ("-2^2", -4.0)];
        let more = [
            ("2^-1", 0.5),
            ("1e-3", 0.001),
            ("1,5 km", 1500.0),
            ("40 m", 40.0),
            ("0.1*3", 0.3),
            ("10-2-3", 5.0),
            ("12 000", 12e3),
        ];
        for (text, number) in cases.into_iter().chain(more) {
            assert_eq!(evaluate(text, "m"), Some(number), "{text}");
        }
        assert_eq!(evaluate("45°", "°"), Some(45.0));
    }

    #[test]
    fn nonsense_is_no_number() {
        for text in ["", "two", "1/0", "2*", "(1", "1)", "1.2.3", "3 km", "1e999", "é", &"(".repeat(100_000)] {
            assert_eq!(evaluate(text, "°"), None, "{text}");
        }
    }
}
