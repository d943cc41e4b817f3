//! A linear bilevel program, and how to build one.

use std::collections::HashSet;
use std::fmt;
use std::ops::RangeBounds;

use or_core::lp::{Constraint, INFINITE, Model, Variable};
use or_core::{Invalid, Sense};

/// Who chooses a variable, or must obey a constraint.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// Decides first.
    Leader,
    /// Answers with an optimum of its own program.
    Follower,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Leader => "leader",
            Self::Follower => "follower",
        })
    }
}

/// The coefficients of a follower's variable in the two objectives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    /// In the leader's objective.
    pub leader: f64,
    /// In the follower's objective.
    pub follower: f64,
}

/// Optimise the leader's objective over all variables, subject to every constraint, where the
/// follower's variables must be optimal for the follower once the leader's are fixed.
///
/// The follower sees its own constraints and the bounds of its own variables. It ignores the
/// leader's constraints, even those on its variables: the leader must decide so that they hold.
/// Methods that return no `Result` panic on a handle from a larger problem.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Problem {
    model: Model,
    follower_sense: Sense,
    /// `None` for a variable of the leader.
    follower_costs: Vec<Option<f64>>,
    row_levels: Vec<Level>,
    #[serde(skip)]
    variable_names: Names,
    #[serde(skip)]
    constraint_names: Names,
}

impl Problem {
    /// An empty problem, with the direction of each objective.
    pub fn new(leader: Sense, follower: Sense) -> Self {
        Self {
            model: Model::new(leader),
            follower_sense: follower,
            follower_costs: Vec::new(),
            row_levels: Vec::new(),
            variable_names: Names::default(),
            constraint_names: Names::default(),
        }
    }

    /// Hands part of `model` to a follower: these variables, with its costs, and these constraints.
    /// The model's objective is the leader's. Integer variables are refused.
    pub fn from_model(
        model: Model,
        follower: Sense,
        costs: impl IntoIterator<Item = (Variable, f64)>,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Result<Self, Invalid> {
        refuse_integers(&model)?;
        let mut problem = Self::new(model.sense(), follower);
        problem.follower_costs = vec![None; model.variables().len()];
        problem.row_levels = vec![Level::Leader; model.constraints().len()];
        let foreign = || Invalid::new("follower", "has a handle from another model");
        for (variable, cost) in costs {
            let slot = problem.follower_costs.get_mut(variable.index()).ok_or_else(foreign)?;
            let item = format!("variable {}", model.name(variable));
            if slot.replace(follower_cost(&item, cost)?).is_some() {
                return Err(Invalid::new(item, "is given to the follower twice"));
            }
        }
        for constraint in constraints {
            *problem.row_levels.get_mut(constraint.index()).ok_or_else(foreign)? = Level::Follower;
        }
        for variable in model.variables() {
            problem.variable_names.claim("variable", &model.name(variable), || Ok(()))?;
        }
        for constraint in model.constraints() {
            problem.constraint_names.claim("constraint", &model.constraint_name(constraint), || Ok(()))?;
        }
        Ok(Self { model, ..problem })
    }

    /// Adds a variable that the leader chooses, with its coefficient in the leader's objective.
    pub fn add_leader_variable(
        &mut self,
        name: &str,
        cost: f64,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Variable, Invalid> {
        self.add_variable(name, cost, None, bounds)
    }

    /// Adds a variable that the follower chooses within `bounds`.
    pub fn add_follower_variable(
        &mut self,
        name: &str,
        costs: Costs,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Variable, Invalid> {
        let own = follower_cost(&format!("variable {name}"), costs.follower)?;
        self.add_variable(name, costs.leader, Some(own), bounds)
    }

    /// Adds a constraint that the leader must see to. It may hold variables of both levels.
    pub fn add_leader_constraint(
        &mut self,
        name: &str,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Constraint, Invalid> {
        self.add_constraint(name, Level::Leader, terms, bounds)
    }

    /// Adds a constraint of the follower's program, in which the leader's variables are constants.
    pub fn add_follower_constraint(
        &mut self,
        name: &str,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Constraint, Invalid> {
        self.add_constraint(name, Level::Follower, terms, bounds)
    }

    /// Sets the constant of the leader's objective.
    pub fn set_offset(&mut self, offset: f64) -> Result<(), Invalid> {
        self.model.set_offset(offset)
    }

    /// All variables and constraints with the leader's objective. Solved as it stands, this is the
    /// high-point relaxation, in which the leader chooses everything.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The direction of the follower's objective.
    pub fn follower_sense(&self) -> Sense {
        self.follower_sense
    }

    /// Who chooses a variable.
    pub fn level(&self, variable: Variable) -> Level {
        self.follower_costs[variable.index()].map_or(Level::Leader, |_| Level::Follower)
    }

    /// Whose constraint this is.
    pub fn constraint_level(&self, constraint: Constraint) -> Level {
        self.row_levels[constraint.index()]
    }

    /// The follower's variables in order, each with its coefficient in the follower's objective.
    pub fn follower_variables(&self) -> impl Iterator<Item = (Variable, f64)> {
        self.model
            .variables()
            .zip(&self.follower_costs)
            .filter_map(|(variable, &cost)| Some((variable, cost?)))
    }

    /// The follower's constraints in order.
    pub fn follower_constraints(&self) -> impl Iterator<Item = Constraint> {
        self.model.constraints().filter(|&row| self.constraint_level(row) == Level::Follower)
    }

    fn add_variable(
        &mut self,
        name: &str,
        cost: f64,
        follower_cost: Option<f64>,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Variable, Invalid> {
        let variable =
            self.variable_names.claim("variable", name, || self.model.add_variable(cost, bounds))?;
        self.model.set_name(variable, name);
        self.follower_costs.push(follower_cost);
        Ok(variable)
    }

    fn add_constraint(
        &mut self,
        name: &str,
        level: Level,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Constraint, Invalid> {
        let row =
            self.constraint_names.claim("constraint", name, || self.model.add_constraint(terms, bounds))?;
        self.model.set_constraint_name(row, name);
        self.row_levels.push(level);
        Ok(row)
    }
}

/// The names in use. Answers and files identify items by name, so none may repeat.
#[derive(Clone, Default)]
struct Names(HashSet<String>);

impl Names {
    /// Takes `name` if it is free and `add` succeeds.
    fn claim<T>(
        &mut self,
        kind: &str,
        name: &str,
        add: impl FnOnce() -> Result<T, Invalid>,
    ) -> Result<T, Invalid> {
        if name.is_empty() || self.0.contains(name) {
            return Err(Invalid::new(format!("{kind} {name:?}"), "needs a name of its own"));
        }
        let added = add().map_err(|error| Invalid::new(format!("{kind} {name}"), error.reason()))?;
        self.0.insert(name.to_owned());
        Ok(added)
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} names", self.0.len())
    }
}

fn follower_cost(item: &str, cost: f64) -> Result<f64, Invalid> {
    if cost.abs() < INFINITE {
        Ok(cost)
    } else {
        Err(Invalid::new(item, format!("expected a follower's cost smaller than 1e20, found {cost}")))
    }
}

fn refuse_integers(model: &Model) -> Result<(), Invalid> {
    const NAMED: usize = 5;
    let integers = || model.variables().filter(|&variable| model.is_integer(variable));
    let names = integers().take(NAMED).map(|variable| model.name(variable)).collect::<Vec<_>>().join(", ");
    let item = match integers().count() {
        0 => return Ok(()),
        1 => format!("integer column {names}"),
        2..=NAMED => format!("integer columns {names}"),
        count => format!("integer columns {names} and {} more", count - NAMED),
    };
    Err(Invalid::new(item, "only continuous bilevel programs are solved"))
}
