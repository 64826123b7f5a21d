//! Seeded inputs. Each is at least `size` bytes long, and not much longer.

use fastrand::Rng;

pub const ENGLISH: &[&str] = &[
    "harbour", "lamp", "violet", "north", "ledger", "spring", "copper", "map", "thread", "beacon",
    "orchard", "tide", "user", "panel",
];
pub const NOT_ASCII: &[&str] = &[
    "гавань",
    "лампа",
    "φως",
    "χάρτης",
    "港口",
    "地图与灯",
    "みなと",
    "등대",
    "naïve",
    "🌊🚢",
];

struct Writer {
    random: Rng,
    words: &'static [&'static str],
}

impl Writer {
    fn new(words: &'static [&'static str]) -> Self {
        Self {
            random: Rng::with_seed(7),
            words,
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn several(
        &mut self,
        most: usize,
        between: &str,
        mut each: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..self.random.usize(1..=most))
            .map(|_| each(self))
            .collect::<Vec<_>>()
            .join(between)
    }

    fn phrase(&mut self, most: usize, between: &str) -> String {
        self.several(most, between, |writer| writer.pick(writer.words).to_owned())
    }

    fn fill(
        &mut self,
        size: usize,
        between: &str,
        mut each: impl FnMut(&mut Self) -> String,
    ) -> String {
        let mut text = each(self);
        while text.len() < size {
            text += between;
            text += &each(self);
        }
        text
    }

    fn scalar(&mut self) -> String {
        match self.random.u8(..20) {
            0..4 => self.random.u32(..1_000_000).to_string(),
            4..8 => format!("{:.4}", self.random.f64() * 360.0 - 180.0),
            8 => format!("{:e}", f64::from(self.random.u8(1..)) / 1e9),
            9..12 => self.pick(&["true", "false"]).to_owned(),
            12 => format!(r#""the \"{}\"\n\u00b5""#, self.phrase(2, " ")),
            13..15 => format!("\"{}\"", self.phrase(14, " ")),
            _ => format!("\"{}\"", self.phrase(3, " ")),
        }
    }

    /// Indented by two spaces a level.
    fn record(&mut self, depth: usize) -> String {
        let [outer, inner, innermost] =
            [0, 1, 2].map(|more| format!("\n{}", "  ".repeat(depth + more)));
        let fields = self.several(9, ",", |writer| {
            let value = match writer.random.u8(..14) {
                0 if depth < 6 => writer.record(depth + 1),
                1 => format!(
                    "[{}{inner}]",
                    writer.several(4, ",", |writer| format!("{innermost}{}", writer.scalar()))
                ),
                2 if writer.chance(40) => writer.pick(&["null", "[]"]).to_owned(),
                _ => writer.scalar(),
            };
            format!(
                "{inner}\"{}\": {value}",
                writer.pick(&[
                    "id", "name", "kind", "state", "weight", "tags", "parent", "created"
                ])
            )
        });
        format!("{{{fields}{outer}}}")
    }

    fn term(&mut self, depth: usize) -> String {
        if depth < 5 && self.chance(20) {
            let rest = self.several(4, "", |writer| {
                format!("{}{}", writer.pick(&["+", "*"]), writer.term(depth + 1))
            });
            return format!("({}{rest})", self.term(depth + 1));
        }
        let digits = self.random.u32(1..=4);
        self.random.u32(..10_u32.pow(digits)).to_string()
    }

    fn domain(&mut self) -> String {
        format!(
            "{}{}.{}",
            self.pick(&["", "", "www.", "cdn."]),
            self.phrase(2, "-"),
            self.pick(&["com", "net", "example", "ac.nz"])
        )
    }

    fn uri(&mut self) -> String {
        let host = match self.random.u8(..20) {
            0 => return format!("mailto:{}@{}", self.phrase(2, "."), self.domain()),
            1 => std::net::Ipv4Addr::from(self.random.u32(..)).to_string(),
            2 => format!(
                "[{}]",
                std::net::Ipv6Addr::from(
                    0xFD00 << 112 | self.random.u128(..) >> self.random.u32(32..112)
                )
            ),
            _ => self.domain(),
        };
        let query = self.several(3, "&", |writer| {
            format!("{}={}", writer.phrase(1, ""), writer.phrase(2, "%2C"))
        });
        let parts = [
            (10, ":8443".to_owned()),
            (85, format!("/{}", self.phrase(4, "/"))),
            (45, format!("?{query}")),
            (15, format!("#{}", self.phrase(2, "_"))),
        ];
        let rest: String = parts
            .into_iter()
            .filter_map(|(percent, part)| self.chance(percent).then_some(part))
            .collect();
        format!(
            "{}://{host}{rest}",
            self.pick(&["https", "https", "https", "http"])
        )
    }

    fn address(&mut self) -> String {
        let local = if self.chance(5) {
            format!("\"{}\"", self.phrase(2, " "))
        } else {
            self.phrase(3, ".")
        };
        format!(
            "{local}{}@{}",
            if self.chance(3) { "(home (old))" } else { "" },
            self.domain()
        )
    }

    fn table(&mut self) -> String {
        let entries = self.several(8, "\n", |writer| {
            let value = match writer.random.u8(..10) {
                0 => format!("[ {} ]", writer.several(5, ", ", Self::scalar)),
                1 => format!(
                    "{{ at = 2026-03-01T10:20:30Z, size = {} }}",
                    writer.scalar()
                ),
                2 => format!("{}  # {}", writer.scalar(), writer.phrase(6, " ")),
                _ => writer.scalar(),
            };
            format!("{} = {value}", writer.phrase(2, "_"))
        });
        format!("[{}]\n{entries}\n", self.phrase(2, "."))
    }
}

pub fn json(size: usize, words: &'static [&'static str]) -> String {
    format!(
        "{{\n  \"rows\": [\n    {}\n  ]\n}}\n",
        Writer::new(words).fill(size, ",\n    ", |writer| writer.record(2))
    )
}

pub fn toml(size: usize) -> String {
    Writer::new(ENGLISH).fill(size, "\n", Writer::table)
}

pub fn arithmetic(size: usize) -> String {
    Writer::new(ENGLISH).fill(size, "", |writer| writer.term(0) + writer.pick(&["+", "*"])) + "1"
}

pub fn sums(size: usize) -> String {
    Writer::new(ENGLISH).fill(size - 1, "", |writer| {
        format!("{}{}", writer.random.digit(10), writer.pick(&["+", "*"]))
    }) + "1"
}

pub fn uris(count: usize) -> Vec<String> {
    let mut writer = Writer::new(ENGLISH);
    (0..count).map(|_| writer.uri()).collect()
}

pub fn addresses(count: usize) -> Vec<String> {
    let mut writer = Writer::new(ENGLISH);
    (0..count).map(|_| writer.address()).collect()
}
