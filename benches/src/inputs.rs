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

    fn operand(&mut self, depth: usize) -> String {
        let name = if self.chance(50) {
            self.phrase(2, "_")
        } else {
            self.pick(&["i", "n", "x", "lettuce", "fnord"]).into()
        };
        let atom = match self.random.usize(..20) + 4 * depth {
            0..3 => format!(
                "{name}({})",
                self.several(3, ", ", |writer| writer.formula(depth + 1))
            ),
            3..5 => format!("({})", self.formula(depth + 1)),
            5 => format!("{name}[{}]", self.formula(depth + 1)),
            _ if self.chance(30) => self.random.u32(..2000).to_string(),
            _ if self.chance(12) => format!("\"{}\\n\"", self.phrase(4, " ")),
            _ if self.chance(8) => name + " ^ 2",
            _ => name,
        };
        if self.chance(10) {
            format!("{}{atom}", self.pick(&["-", "!"]))
        } else {
            atom
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        let mut text = self.operand(depth);
        while self.chance(52) {
            text += &format!(
                " {} {}",
                self.pick(&["+", "+", "-", "*", "/", "%"]),
                self.operand(depth)
            );
        }
        text
    }

    fn statement(&mut self, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let body = |writer: &mut Self| {
            format!(
                "{{\n{}{indent}}}",
                writer.several(4, "", |writer| writer.statement(depth + 1))
            )
        };
        let comparison = |writer: &mut Self| {
            format!(
                "{} {} {}",
                writer.formula(1),
                writer.pick(&["<", "==", "!=", ">="]),
                writer.formula(1)
            )
        };
        let text = match self.random.usize(..if depth < 4 { 12 } else { 8 }) {
            _ if depth == 0 => format!(
                "fn {}({}) {}",
                self.phrase(2, "_"),
                self.phrase(3, ", "),
                body(self)
            ),
            0..3 => format!("let {} = {};", self.phrase(2, "_"), self.formula(0)),
            3..5 => format!("{} = {};", self.phrase(1, ""), self.formula(0)),
            5..7 => format!("print({});", self.formula(0)),
            7 => format!("return {};", self.formula(0)),
            8 => format!(
                "if {} {} else {}",
                self.several(2, " || ", comparison),
                body(self),
                body(self)
            ),
            9 => format!("if {} {}", comparison(self), body(self)),
            _ => format!(
                "while {} {}",
                self.several(2, " && ", comparison),
                body(self)
            ),
        };
        match self.random.u8(..20) {
            0..3 => format!("{indent}// {}\n{indent}{text}\n", self.phrase(9, " ")),
            3 => format!("{indent}/* {} */\n{indent}{text}\n", self.phrase(9, " * ")),
            _ => format!("{indent}{text}\n"),
        }
    }

    fn triples(&mut self) -> String {
        let properties = self.several(6, " ;\n    ", |writer| {
            let objects = writer.several(2, ", ", |writer| match writer.random.u8(..10) {
                0..3 => format!("ex:{}", writer.phrase(2, "-")),
                3..5 => format!("<https://{}/{}>", writer.domain(), writer.phrase(3, "/")),
                5..7 => format!(
                    "\"{}\"{}",
                    writer.phrase(8, " "),
                    writer.pick(&["", "@en", "^^xsd:string"])
                ),
                7 => format!("[ a ex:{} ]", writer.phrase(1, "")),
                _ => format!("{:.2}", writer.random.f64() * 100.0),
            });
            format!("ex:{} {objects}", writer.phrase(1, ""))
        });
        let remark = if self.chance(20) {
            format!("# {}\n", self.phrase(8, " "))
        } else {
            String::new()
        };
        format!("{remark}ex:{} {properties} .\n", self.phrase(2, "_"))
    }

    fn log_line(&mut self) -> String {
        let [month, day, hour] = [12, 28, 23].map(|most| self.random.u8(1..=most));
        let (level, code) = (
            self.pick(&["INFO", "WARN", "DEBUG"]),
            self.random.u32(..100_000),
        );
        format!(
            "2026-{month:02}-{day:02}T{hour:02}:15:00Z {level} [{}] {} id={code} {}",
            self.phrase(2, "-"),
            self.phrase(10, " "),
            self.uri()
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

pub fn script(size: usize) -> String {
    Writer::new(ENGLISH).fill(size, "\n", |writer| writer.statement(0))
}

pub fn turtle(size: usize) -> String {
    "@prefix ex: <https://example.com/> .\n".to_owned()
        + &Writer::new(ENGLISH).fill(size, "\n", Writer::triples)
}

pub fn log(size: usize) -> String {
    Writer::new(ENGLISH).fill(size, "\n", Writer::log_line)
}
