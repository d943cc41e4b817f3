//! A planner's table of jobs. Decimals are scaled to whole numbers, so 0.1 + 0.2 is exactly 0.3.

use or_core::input::{Column, InputError, Schema, Source, Table, is_missing, parse_clock};

use crate::{Job, Jobs};

const MOST_DECIMALS: u32 = 18;
const SCHEMA: Schema = Schema::new(&["job", "processing", "due"])
    .optional(&["weight", "release"])
    .synonyms(&[
        (
            "job",
            &[
                "job id",
                "job name",
                "job no",
                "order",
                "order id",
                "order no",
                "work order",
                "task",
                "name",
                "id",
            ],
        ),
        (
            "processing",
            &["processing time", "process time", "duration", "run time", "hours", "minutes", "time", "p"],
        ),
        ("due", &["due date", "due time", "due at", "due by", "deadline", "d"]),
        ("weight", &["penalty", "late penalty", "late cost", "profit", "w"]),
        ("release", &["release date", "release time", "ready", "ready time", "earliest start", "r"]),
    ])
    .telling(&[
        "setup",
        "changeover",
        "line",
        "resource",
        "priority",
        "value",
        "revenue",
        "cost",
        "margin",
        "predecessor",
        "after",
        "start",
        "available",
        "arrival",
        "status",
    ])
    .index("job");
const TIME_ADVICE: &str = "give every time as a number in one unit, such as hours, and count due and release from the start of work";

/// The number of decimal places by which a table's numbers were shifted to make them whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scale(u32);

impl Scale {
    /// The number of places.
    pub fn decimals(self) -> u32 {
        self.0
    }

    /// `value` in the table's own unit, exactly and with no trailing zeros.
    pub fn text(self, value: u64) -> String {
        let one = 10_u64.pow(self.0);
        if value.is_multiple_of(one) {
            return (value / one).to_string();
        }
        let text = format!("{}.{:0places$}", value / one, value % one, places = self.0 as usize);
        text.trim_end_matches('0').to_owned()
    }

    /// `value` in the table's own unit, as the nearest floating-point number.
    pub fn number(self, value: u64) -> f64 {
        if value < 1 << f64::MANTISSA_DIGITS {
            return value as f64 / 10_u64.pow(self.0) as f64;
        }
        self.text(value).parse().unwrap_or(f64::NAN)
    }
}

/// Named jobs, from a table with the columns `job`, `processing`, `due`, and perhaps `weight` and `release`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobTable {
    /// The jobs, in the order of the rows.
    pub jobs: Jobs,
    /// The name of each.
    pub names: Vec<String>,
    /// How all times were made whole.
    pub time: Scale,
    /// How the weights were made whole.
    pub weight: Scale,
}

impl JobTable {
    /// Reads the table, and returns it with its warnings. A missing weight is 1, and a missing release 0.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &SCHEMA)?;
        table.require_rows()?;
        let names = table.column("job")?.unique_labels()?.into_iter().map(str::to_owned).collect();
        let mut times = [
            Numbers::read_times(&table, "processing", None)?,
            Numbers::read_times(&table, "due", None)?,
            Numbers::read_times(&table, "release", Some(0))?,
        ];
        let weights = Numbers::read(&table, "weight", Some(1))?;
        let mut warnings = table.warnings().to_vec();
        warnings.extend(unify_units(&mut times)?);
        let [processing, due, release] = times;
        let may_be_dates = due.column.clone().filter(Column::may_be_day_numbers);

        let (time, [processing, due, release]) =
            scale([(&processing, true), (&due, false), (&release, false)])?;
        let (weight, [whole_weights]) = scale([(&weights, true)])?;
        let job =
            |row: usize| Job::new(processing[row], due[row]).weight(whole_weights[row]).release(release[row]);
        let jobs =
            Jobs::new((0..table.len()).map(job)).map_err(|error| InputError::new(table.name(), error))?;

        // Due dates far beyond the end of all work are not counted from its start.
        let work: u64 = processing.iter().sum();
        if let Some(column) = may_be_dates.filter(|_| due.iter().all(|&due| due > 2 * work)) {
            let message =
                format!("the answer may be wrong: these look like a spreadsheet's dates; {TIME_ADVICE}");
            warnings.push(column.error(0, message).to_string());
        }
        if let Some(row) = weights.column.and_then(|column| column.texts().position(is_missing)) {
            warnings.push(table.error(row, "an empty weight counts as 1, here and below").to_string());
        }
        Ok((Self { jobs, names, time, weight }, warnings))
    }
}

/// `digits` with its last `places` after the point.
#[derive(Debug, Clone, Copy)]
struct Decimal {
    digits: u64,
    places: u32,
}

impl Decimal {
    /// Reads plain text such as `12.50` or `1.5e3`, or says what was expected.
    fn parse(text: &str) -> Result<Self, &'static str> {
        const TOO_LONG: &str = "a number of at most 18 digits and 18 decimal places";
        if let Ok(digits) = text.parse() {
            return Ok(Self { digits, places: 0 });
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole.trim_start_matches('-'), fraction].concat();
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self { digits: 0, places: 0 });
        }
        if text.starts_with('-') {
            return Err("a number of at least 0");
        }
        let exponent = i64::from(exponent.parse::<i32>().map_err(|_| TOO_LONG)?);
        let shift = exponent + (all.len() - significant.len()) as i64 - fraction.len() as i64;
        let places = u32::try_from((-shift).max(0)).ok().filter(|&places| places <= MOST_DECIMALS);
        let factor = u32::try_from(shift.max(0)).ok().and_then(|shift| 10_u64.checked_pow(shift));
        let digits = significant
            .parse::<u64>()
            .ok()
            .zip(factor)
            .and_then(|(digits, factor)| digits.checked_mul(factor));
        digits.zip(places).map(|(digits, places)| Self { digits, places }).ok_or(TOO_LONG)
    }
}

struct Numbers<'a> {
    table: &'a Table,
    column: Option<Column<'a>>,
    values: Vec<Decimal>,
}

impl<'a> Numbers<'a> {
    fn read(table: &'a Table, name: &str, default: Option<u64>) -> Result<Self, InputError> {
        let default = default.map(|digits| Decimal { digits, places: 0 });
        let column = match (table.optional_column(name)?, default) {
            (None, Some(default)) => {
                return Ok(Self { table, column: None, values: vec![default; table.len()] });
            }
            _ => table.column(name)?,
        };
        let parse = |(row, text): (usize, Option<String>)| {
            let value = text.map_or(default.ok_or("a number"), |text| Decimal::parse(&text));
            value.map_err(|expected| column.unexpected(row, expected))
        };
        let values =
            column.optional_number_texts()?.into_iter().enumerate().map(parse).collect::<Result<_, _>>()?;
        Ok(Self { table, column: Some(column), values })
    }

    fn read_times(table: &'a Table, name: &str, default: Option<u64>) -> Result<Self, InputError> {
        Self::read(table, name, default).map_err(|error| {
            let is_date =
                ["that is a date", "like a date"].iter().any(|words| error.message().contains(words));
            let has_clock =
                table.column(name).is_ok_and(|column| column.texts().any(|cell| parse_clock(cell).is_some()));
            error.because((is_date || has_clock).then_some(TIME_ADVICE))
        })
    }

    fn error(&self, row: usize, message: &str) -> InputError {
        self.column
            .as_ref()
            .map_or_else(|| self.table.error(row, message), |column| column.error(row, message))
    }
}

/// Converts times whose headings have different units to the shortest, and says so.
fn unify_units(times: &mut [Numbers<'_>; 3]) -> Result<Option<String>, InputError> {
    const SECONDS_AN_HOUR: u32 = 3600;
    let columns: Vec<Column<'_>> = times.iter().filter_map(|numbers| numbers.column.clone()).collect();
    let units: Vec<Option<u32>> = columns.iter().map(Column::seconds_in_unit).collect();
    // A day's work may be 8 hours or 24, so only units up to the hour convert.
    let is_convertible = units.iter().all(|unit| unit.is_some_and(|seconds| seconds <= SECONDS_AN_HOUR));
    if !is_convertible || units.iter().all(|&unit| unit == units[0]) {
        for (index, column) in columns.iter().enumerate() {
            columns[..index].iter().try_for_each(|earlier| column.require_unit_of(earlier))?;
        }
        return Ok(None);
    }
    let (shortest, finest) = units.iter().flatten().zip(&columns).min_by_key(|&(&unit, _)| unit).unzip();
    for numbers in times.iter_mut() {
        let unit = numbers.column.as_ref().and_then(Column::seconds_in_unit);
        let factor = unit.zip(shortest).map_or(1, |(unit, shortest)| unit / shortest);
        numbers.values.iter_mut().for_each(|value| value.digits = value.digits.saturating_mul(factor.into()));
    }
    let name = times[0].table.name();
    Ok(finest.map(|column| format!("{name}: all times were converted to the unit of {:?}", column.heading())))
}

/// Makes columns whole by one scale. The flag says that the limit is on the column's sum.
fn scale<const N: usize>(columns: [(&Numbers<'_>, bool); N]) -> Result<(Scale, [Vec<u64>; N]), InputError> {
    let cells = columns.iter().flat_map(|&(numbers, _)| {
        numbers.values.iter().enumerate().map(move |(row, value)| (value.places, numbers, row))
    });
    let finest = cells.rev().max_by_key(|cell| cell.0).filter(|cell| cell.0 > 0);
    let places = finest.map_or(0, |cell| cell.0);
    let mut scaled = [const { Vec::new() }; N];
    for ((numbers, is_summed), scaled) in columns.into_iter().zip(&mut scaled) {
        let mut total = 0_u64;
        for (row, value) in numbers.values.iter().enumerate() {
            let whole = value.digits.saturating_mul(10_u64.pow(places - value.places));
            total = if is_summed { total.saturating_add(whole) } else { whole };
            if total > Jobs::MAX_VALUE {
                let what = if is_summed { "the sum of this column" } else { "this number" };
                let cause = finest.map(|(_, finest, at)| {
                    format!(
                        " with the {places} decimal places of line {}; round the numbers",
                        finest.table.line(at)
                    )
                });
                return Err(
                    numbers.error(row, &format!("{what} needs over 18 digits{}", cause.unwrap_or_default()))
                );
            }
            scaled.push(whole);
        }
    }
    Ok((Scale(places), scaled))
}
