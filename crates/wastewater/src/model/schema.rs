//! One declaration of each setting gives its field, default, checks and line in the model file.

use std::ops::RangeInclusive;

use or_core::Invalid;

/// Declares a table of the model file. A setting reads `name: Type = default`, then optionally
/// `, allowed RANGE` for what is not an error and `, usual RANGE` for what is not a warning.
macro_rules! section {
    (
        $(#[doc = $about:literal])*
        pub struct $section:ident {
            $(
                $(#[doc = $doc:literal])*
                $name:ident: $kind:ty = $default:expr $(, allowed $allowed:expr)? $(, usual $usual:expr)?;
            )*
        }
    ) => {
        $(#[doc = $about])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields, expecting = "a table of settings")]
        #[non_exhaustive]
        pub struct $section {
            $($(#[doc = $doc])* pub $name: $kind,)*
        }

        impl Default for $section {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl $section {
            pub(crate) fn schema(&self) -> $crate::model::Schema<'_> {
                $crate::model::Schema(vec![$($crate::model::schema::Field {
                    name: stringify!($name),
                    doc: &[$($doc),*],
                    value: $crate::model::schema::Setting::value(&self.$name),
                    allowed: None$(.or(Some($allowed)))?,
                    usual: None$(.or(Some($usual)))?,
                },)*])
            }
        }

        impl $crate::model::schema::Setting for $section {
            fn value(&self) -> $crate::model::schema::Value<'_> {
                $crate::model::schema::Value::Section(self.schema())
            }
        }
    };
}

/// Declares a section that ends with a cost curve, which by default is `$printed`.
macro_rules! unit_section {
    ($(#[doc = $about:literal])* pub struct $section:ident priced as $printed:ident { $($settings:tt)* }) => {
        section! {
            $(#[doc = $about])*
            pub struct $section {
                $($settings)*
                /// Cost to build, as a sum of terms (paper).
                investment: Vec<$crate::model::Term> = $printed.investment.to_vec();
                /// Cost to run for a year, without energy, as a sum of terms (paper).
                operation: Vec<$crate::model::Term> = $printed.operation.to_vec();
                /// Further yearly cost, as a fraction of the investment (paper).
                upkeep: f64 = $printed.upkeep, allowed 0.0..=1.0;
            }
        }

        impl $section {
            pub(crate) fn curve(&self) -> $crate::model::Curve<'_> {
                $crate::model::Curve { investment: &self.investment, operation: &self.operation, upkeep: self.upkeep }
            }
        }
    };
}

/// The settings of one section, in the order of the file.
pub(crate) struct Schema<'a>(pub Vec<Field<'a>>);

pub(crate) struct Field<'a> {
    pub name: &'static str,
    pub doc: &'static [&'static str],
    pub value: Value<'a>,
    pub allowed: Option<RangeInclusive<f64>>,
    pub usual: Option<RangeInclusive<f64>>,
}

pub(crate) enum Value<'a> {
    Absent,
    Number(&'a f64),
    Numbers(&'a [f64]),
    /// Anything else, as TOML writes it.
    Literal(&'a dyn Literal),
    Section(Schema<'a>),
}

pub(crate) trait Setting {
    fn value(&self) -> Value<'_>;
}

pub(crate) trait Literal {
    fn to_toml(&self) -> String;
}

impl<T: Literal> Setting for T {
    fn value(&self) -> Value<'_> {
        Value::Literal(self)
    }
}

impl Setting for f64 {
    fn value(&self) -> Value<'_> {
        Value::Number(self)
    }
}

impl<T: Setting> Setting for Option<T> {
    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Absent, Setting::value)
    }
}

impl Literal for bool {
    fn to_toml(&self) -> String {
        self.to_string()
    }
}

impl Literal for u32 {
    fn to_toml(&self) -> String {
        self.to_string()
    }
}

impl Literal for String {
    fn to_toml(&self) -> String {
        let escaped = self.chars().map(|letter| match letter {
            '"' | '\\' => format!("\\{letter}"),
            _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
            _ => letter.to_string(),
        });
        format!("\"{}\"", escaped.collect::<String>())
    }
}

impl Schema<'_> {
    /// Every number, with its section and field.
    fn numbers(&self) -> impl Iterator<Item = (&'static str, &Field<'_>, f64)> {
        let sections = self.0.iter().filter_map(|section| match &section.value {
            Value::Section(schema) => Some((section.name, schema)),
            _ => None,
        });
        let fields =
            sections.flat_map(|(section, schema)| schema.0.iter().map(move |field| (section, field)));
        fields.flat_map(|(section, field)| {
            let numbers = match field.value {
                Value::Number(number) => std::slice::from_ref(number),
                Value::Numbers(numbers) => numbers,
                _ => &[],
            };
            numbers.iter().map(move |&number| (section, field, number))
        })
    }

    /// Fails on the first number outside its allowed range.
    pub fn check(&self) -> Result<(), Invalid> {
        self.numbers().try_for_each(|(section, field, number)| {
            let (low, high) = field.allowed.clone().unwrap_or(f64::NEG_INFINITY..=f64::INFINITY).into_inner();
            Invalid::unless_within("", number, low, high)
                .map(drop)
                .map_err(|invalid| Invalid::new(format!("{section}.{}", field.name), invalid.reason()))
        })
    }

    /// A warning for each number outside its usual range.
    pub fn unusual(&self) -> Vec<String> {
        self.numbers()
            .filter_map(|(section, field, number)| {
                let (low, high) = field.usual.clone().filter(|usual| !usual.contains(&number))?.into_inner();
                Some(format!("{section}.{} is {number}; the usual range is {low} to {high}", field.name))
            })
            .collect()
    }

    pub fn to_toml(&self) -> String {
        self.0.iter().map(Field::to_toml).collect()
    }
}

impl Field<'_> {
    fn to_toml(&self) -> String {
        let name = self.name;
        let mut comment: String = self.doc.iter().map(|line| format!("#{line}\n")).collect();
        if let Some(usual) = &self.usual {
            comment = format!("{} Usually {} to {}.\n", comment.trim_end(), usual.start(), usual.end());
        }
        match &self.value {
            Value::Absent => format!("{comment}# {name} =\n"),
            Value::Number(number) => format!("{comment}{name} = {number:?}\n"),
            Value::Numbers(numbers) => format!("{comment}{name} = {numbers:?}\n"),
            Value::Literal(literal) => format!("{comment}{name} = {}\n", literal.to_toml()),
            Value::Section(schema) => format!("\n{comment}[{name}]\n{}", schema.to_toml()),
        }
    }
}
