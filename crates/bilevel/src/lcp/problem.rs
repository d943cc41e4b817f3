//! The data of a complementarity problem, and its solution.

use std::fmt;

use or_core::{Invalid, Violation};

/// The largest size of a number in the data.
const LARGEST: f64 = 1e15;

/// A variable, numbered from 0. It is displayed as in the paper, numbered from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// The value of a row.
    W(usize),
    /// The complement of the `W` with the same number.
    Z(usize),
    /// A variable with no complement.
    Y(usize),
    /// `z0`, which makes the first basis feasible.
    Artificial,
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::W(at) => write!(f, "w{}", at + 1),
            Self::Z(at) => write!(f, "z{}", at + 1),
            Self::Y(at) => write!(f, "y{}", at + 1),
            Self::Artificial => f.write_str("z0"),
        }
    }
}

/// `q`, `M` and `N`. A column is given as pairs of a row and a coefficient; repeats add up.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Problem {
    pub(super) constants: Vec<f64>,
    pub(super) paired: Vec<Vec<(usize, f64)>>,
    pub(super) unpaired: Vec<Vec<(usize, f64)>>,
}

impl Problem {
    /// A problem with these constants `q`, and no columns yet.
    pub fn new(constants: &[f64]) -> Result<Self, Invalid> {
        for (row, &constant) in constants.iter().enumerate() {
            in_range(constant, || format!("the constant of {}", Symbol::W(row)))?;
        }
        Ok(Self { constants: constants.to_vec(), paired: Vec::new(), unpaired: Vec::new() })
    }

    /// The standard problem `w = q + M z`, from the rows of a square `M`.
    pub fn square(
        constants: &[f64],
        rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, Invalid> {
        let (rows, size) = (rows.into_iter().collect::<Vec<_>>(), constants.len());
        if rows.len() != size || rows.iter().any(|row| row.as_ref().len() != size) {
            return Err(Invalid::new("matrix", format!("expected {size} rows of {size} numbers")));
        }
        let mut problem = Self::new(constants)?;
        for column in 0..size {
            problem.add_paired(rows.iter().map(|row| row.as_ref()[column]).enumerate())?;
        }
        Ok(problem)
    }

    /// Adds a column of `M`. The first is the complement of the first row, and so on.
    pub fn add_paired(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Result<Symbol, Invalid> {
        let symbol = Symbol::Z(self.paired.len());
        if self.paired.len() == self.constants.len() {
            return Err(Invalid::new(symbol.to_string(), "has no row left to be its complement"));
        }
        self.paired.push(self.column(symbol, terms)?);
        Ok(symbol)
    }

    /// Adds a column of `N`.
    pub fn add_unpaired(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Result<Symbol, Invalid> {
        let symbol = Symbol::Y(self.unpaired.len());
        self.unpaired.push(self.column(symbol, terms)?);
        Ok(symbol)
    }

    /// The usual covering vector `p`: 1 where `q` is negative.
    pub(crate) fn covering(&self) -> Vec<f64> {
        self.constants.iter().map(|&constant| f64::from(constant < 0.0)).collect()
    }

    fn column(
        &self,
        symbol: Symbol,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<Vec<(usize, f64)>, Invalid> {
        let mut column: Vec<_> = terms.into_iter().filter(|&(_, value)| value != 0.0).collect();
        column.sort_by_key(|&(row, _)| row);
        column.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += later.1).is_some());
        for &(row, value) in &column {
            if row >= self.constants.len() {
                return Err(Invalid::new(
                    symbol.to_string(),
                    format!("has a term in row {row}, past the last"),
                ));
            }
            in_range(value, || format!("{symbol} in {}", Symbol::W(row)))?;
        }
        Ok(column)
    }
}

pub(super) fn in_range(value: f64, item: impl FnOnce() -> String) -> Result<(), Invalid> {
    if value.abs() <= LARGEST {
        Ok(())
    } else {
        Err(Invalid::new(item(), format!("expected a number of size at most 1e15, found {value}")))
    }
}

/// A complementary solution.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Solution {
    pub(super) w: Vec<f64>,
    pub(super) z: Vec<f64>,
    pub(super) y: Vec<f64>,
}

impl Solution {
    /// The value of each row.
    pub fn w(&self) -> &[f64] {
        &self.w
    }

    /// The variables that have a complement.
    pub fn z(&self) -> &[f64] {
        &self.z
    }

    /// The variables that have none.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// Checks signs, rows and complementarity on `problem`, to 1e-7 of the size of each row's terms.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        const TOLERANCE: f64 = 1e-7;
        let sizes = (problem.constants.len(), problem.paired.len(), problem.unpaired.len());
        Violation::unless((self.w.len(), self.z.len(), self.y.len()) == sizes, || "the sizes differ".into())?;
        let mut rows: Vec<_> =
            problem.constants.iter().map(|&constant| (constant, 1.0 + constant.abs())).collect();
        for (column, &value) in problem.paired.iter().zip(&self.z).chain(problem.unpaired.iter().zip(&self.y))
        {
            Violation::unless(value >= 0.0, || format!("a variable is {value}"))?;
            for &(row, coefficient) in column {
                rows[row] = (rows[row].0 + coefficient * value, rows[row].1 + (coefficient * value).abs());
            }
        }
        for (at, ((level, size), &stated)) in rows.into_iter().zip(&self.w).enumerate() {
            let must_vanish = self.z.get(at).is_some_and(|&complement| complement > TOLERANCE);
            let allowed = if must_vanish { 0.0 } else { stated.max(0.0) };
            Violation::unless((level - allowed).abs() <= TOLERANCE * size, || {
                format!("{} is {level} and should be {allowed}", Symbol::W(at))
            })?;
        }
        Ok(())
    }
}
