//! The tapes of one sweep, and the registers through which values go in and out of them.

use super::{
    amounts::Amounts,
    roots::Roots,
    source::{Folded, Scheduled, Source},
    step::{Step, StepTape},
};
use crate::{
    equations::{
        graph::{
            Id, Input, Node, Search, Searched, Stage, hold_switches, linearise, time_derivatives,
        },
        limits::{MAX_ELIMINATION, MAX_OPERATIONS},
        tape::{Code, Compiler, Operand, Register, Tape},
        unroll::{Defined, SymbolKind},
    },
    model::{Invalid, Method, Setup},
    numerics::{random::named_key, sparse_lu::Pattern},
    words,
};

#[derive(Debug, Clone, Copy)]
pub struct State {
    pub element: usize,
    pub register: Register,
    pub is_nonnegative: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct ScheduleRegisters {
    pub scheduled: Scheduled,
    pub now: Register,
    pub at_start: Register,
    pub slope: Register,
}

/// One element of the noise.
#[derive(Debug, Clone)]
pub struct Draw {
    pub name: String,
    /// From the name alone, so that adding other noise leaves this one's numbers as they were.
    pub stream: u64,
    pub is_uniform: bool,
    pub register: Register,
}

impl Draw {
    /// Its value in a run without noise.
    pub fn calm(&self) -> f64 {
        if self.is_uniform { 0.5 } else { 0.0 }
    }
}

/// The matrix of the stiff solver.
#[derive(Default)]
pub struct Matrix {
    pub pattern: Pattern,
    /// The rates, then the Jacobian's entries, then ∂f/∂t if that is not 0.
    pub tape: Tape,
    /// The place of each entry in the pattern, and the places that have none.
    pub places: Vec<u32>,
    pub empty_places: Vec<u32>,
    /// How many of the entries are in the rates' own rows.
    pub own_entries: usize,
    pub has_drift: bool,
    /// If so, no entry can be infinite or NaN where the rates are finite.
    pub is_polynomial: bool,
}

pub struct Program {
    pub code: Code,
    /// Each swept slot that is read.
    pub parameters: Vec<(usize, Register)>,
    /// Whether a parameter that is not swept is negative.
    pub has_fixed_negative: bool,
    pub schedules: Vec<ScheduleRegisters>,
    pub noise: Vec<Draw>,
    /// For each variable that has a lag: its value at the start of this year, and of earlier ones.
    pub histories: Vec<Vec<Register>>,
    pub time: Register,
    pub reads_time: bool,
    /// Whether something happens at each year's end.
    pub has_years: bool,
    pub segment_start: Register,
    pub states: Vec<State>,
    /// Those with a rate, and those with a `next`.
    pub moving: Vec<State>,
    pub jumping: Vec<State>,
    pub amounts: Amounts,
    /// Whether a rate can jump when a state crosses a value.
    pub has_switch: bool,
    /// What `observe` gives, and those of them that can jump like that, in rising order.
    pub variables: Vec<usize>,
    pub switched: Vec<usize>,
    /// An autocorrelation for each of `noise`.
    pub correlations: Tape,
    /// Each state and then each lagged variable, at time 0.
    pub start: Tape,
    /// The next value of each of `jumping`. In yearly time the lagged variables follow.
    pub next: Tape,
    /// `variables`. In yearly time they come after all that `next` gives.
    pub observe: Tape,
    /// The same for totals, with the switches of time held as they are in the rates.
    pub integrands: Tape,
    /// In continuous time: the lagged variables, the rates, and the time of the next switch.
    pub lagged: Tape,
    pub rates: Tape,
    pub until: Tape,
    /// The other switches of time, each with its lines and the register for its value.
    pub searches: Vec<(Search, Vec<Operand>, Register)>,
    pub matrix: Matrix,
    /// The stiff solver's whole step, if the model is a polynomial and is not large.
    pub step: Option<StepTape>,
}

impl Program {
    pub fn new(source: &Source, setup: &Setup, variables: &[usize]) -> Result<Self, Invalid> {
        let (model, is_continuous) = (&source.model, source.model.is_continuous());
        let mut folded =
            Folded::new(source, &setup.parameters, setup.times.start, setup.solver.atol);
        let roots = Roots::new(source, &mut folded, variables);
        let Roots {
            states,
            mut rates,
            defined,
            mut next,
            mut observed,
            lagged,
            start,
            correlations,
        } = roots;
        let moving = states.iter().zip(&model.rates).filter(|(_, rate)| rate.is_some());
        let moving: Vec<Id> = moving.map(|(&state, _)| state).collect();

        // Every input needs its node before the compiler is made.
        let noise: Vec<Id> =
            (0..correlations.len() as u32).map(|each| folded.held(Input::Noise(each))).collect();
        let history =
            |(variable, longest)| (0..=longest).map(|years| Input::Lag(variable, years)).collect();
        let histories: Vec<Vec<Input>> = folded.lags.clone().into_iter().map(history).collect();
        let histories: Vec<Vec<Id>> = histories
            .into_iter()
            .map(|all| all.into_iter().map(|lag| folded.held(lag)).collect())
            .collect();
        let Folded { mut graph, schedules, .. } = folded;
        let schedule_inputs = |each| {
            let inputs =
                [Input::Schedule(each), Input::ScheduleAtStart(each), Input::ScheduleSlope(each)];
            inputs.map(|input| graph.input(input, Stage::Segment))
        };
        let schedule_inputs: Vec<[Id; 3]> =
            (0..schedules.len() as u32).map(schedule_inputs).collect();
        let clock = [
            graph.input(Input::Time, Stage::Time),
            graph.input(Input::SegmentStart, Stage::Segment),
        ];

        // The stops are those of the whole model, so that asking for a variable changes no number,
        // and a total misses no pulse.
        rates.extend(defined.iter().filter(|_| is_continuous));
        let first_integrand = rates.len();
        rates.extend(observed.iter().filter(|_| is_continuous && setup.has_totals()));
        let (until, searched) = hold_switches(&mut graph, &mut rates);
        let integrands = rates.split_off(first_integrand);
        rates.truncate(moving.len());
        let has_years = !(next.is_empty() && noise.is_empty() && histories.is_empty());
        let (mut matrix, mut linearised, mut step) = (Matrix::default(), Vec::new(), None);
        if is_continuous && setup.solver.method == Method::Rosenbrock {
            let rows =
                linearise(&mut graph, &rates, &moving, 3 * MAX_OPERATIONS).ok_or_else(too_dense)?;
            let drift = time_derivatives(&mut graph, &rates);
            matrix = Matrix::of(&rows)?;
            matrix.own_entries = rows[..rates.len()].iter().map(Vec::len).sum();
            matrix.is_polynomial =
                graph.needed_by(&rates).into_iter().all(|id| graph.is_polynomial_step(id));
            matrix.has_drift = drift.iter().any(|&id| graph.value(id) != Some(0.0));
            linearised.extend(rates.iter().chain(rows.iter().flatten().map(|(_, id)| id)));
            linearised.extend(drift.iter().filter(|_| matrix.has_drift));
            step = Step::new(&mut graph, &moving, &rates, &rows, &drift, &matrix.pattern);
        }
        if !is_continuous {
            next.extend(&lagged);
            observed.splice(0..0, next.clone());
        }
        graph.finish();

        let mut compiler = Compiler::new(&graph);
        let states = states.iter().zip(&source.is_nonnegative).enumerate();
        let states: Vec<State> = states
            .map(|(element, (&id, &is_nonnegative))| State {
                element,
                register: compiler.keep(id),
                is_nonnegative,
            })
            .collect();
        let [rates, until, lagged, start, next, observe, integrands] =
            [&rates[..], &[until], &lagged, &start, &next, &observed, &integrands]
                .map(|outputs| compiler.tape(outputs));
        matrix.tape = compiler.tape(&linearised);
        let search = |Searched { search, lines, input }| {
            (search, compiler.tape(&lines).outputs, compiler.keep(input))
        };
        let searches = searched.into_iter().map(search).collect();
        let all_correlations = compiler.tape(&correlations);
        let step = step.map(|nodes| nodes.compile(&mut compiler));
        compiler.write_earlier_stages();

        let mut correlations = Tape { outputs: Vec::new(), ..all_correlations.clone() };
        let mut draws = Vec::new();
        for (symbol, given) in model.scope.of_kind(SymbolKind::Noise).zip(&source.definition.noise)
        {
            for element in symbol.elements.clone() {
                if compiler.reads(noise[element]) {
                    let (name, register) =
                        (model.scope.written(symbol, element), compiler.keep(noise[element]));
                    draws.push(Draw {
                        stream: named_key(0, &name),
                        name,
                        is_uniform: given.is_uniform,
                        register,
                    });
                    correlations.outputs.push(all_correlations.outputs[element]);
                }
            }
        }
        let mut parameters = Vec::new();
        for id in 0..graph.len() as Id {
            if let (Node::Input(Input::Parameter(slot)), true) = (graph[id], compiler.reads(id)) {
                parameters.push((slot as usize, compiler.keep(id)));
            }
        }
        let schedules = schedules.into_iter().zip(schedule_inputs).map(|(scheduled, inputs)| {
            let [now, at_start, slope] = inputs.map(|id| compiler.keep(id));
            ScheduleRegisters { scheduled, now, at_start, slope }
        });
        let schedules = schedules.collect();
        let histories =
            histories.iter().map(|all| all.iter().map(|&id| compiler.keep(id)).collect()).collect();
        let reads_time = compiler.reads(clock[0]);
        let [time, segment_start] = clock.map(|id| compiler.keep(id));
        let having = |all: &[Option<Defined>]| {
            states.iter().filter(|state| all[state.element].is_some()).copied().collect()
        };
        let mut fixed = setup.parameters.fixed.clone();
        setup.parameters.swept.iter().for_each(|&slot| fixed[slot] = 0.0);
        Ok(Self {
            code: compiler.into_code(),
            noise: draws,
            moving: having(&model.rates),
            jumping: having(&model.nexts),
            amounts: source.amounts.clone(),
            has_switch: source.switch().is_some(),
            variables: variables.to_vec(),
            switched: source.switched(variables),
            parameters,
            has_fixed_negative: fixed.iter().any(|&value| value < 0.0),
            schedules,
            histories,
            time,
            reads_time,
            has_years,
            segment_start,
            states,
            correlations,
            start,
            next,
            observe,
            integrands,
            lagged,
            rates,
            until,
            searches,
            matrix,
            step,
        })
    }

    pub fn has_swept_correlation(&self) -> bool {
        self.correlations.outputs.iter().any(|output| matches!(output, Operand::Register(_)))
    }

    /// Whether one run's autocorrelations are possible.
    pub fn check(&self, row: &[f64]) -> Result<(), Invalid> {
        if self.noise.is_empty() {
            return Ok(());
        }
        let mut registers = self.code.new_registers(0.0);
        self.parameters.iter().for_each(|&(slot, register)| *registers.at(register) = row[slot]);
        registers.run(&self.code.each_run);
        for (draw, &correlation) in self.noise.iter().zip(&self.correlations.outputs) {
            let value = registers.get(correlation);
            if !(-1.0..=1.0).contains(&value) {
                let problem = format!(
                    "the autocorrelation of `{}` must be from -1 to 1, not {value}",
                    draw.name
                );
                return Err(Invalid::new("", problem, "change the parameter that sets it"));
            }
        }
        Ok(())
    }
}

impl Matrix {
    fn of(rows: &[Vec<(u32, Id)>]) -> Result<Self, Invalid> {
        let columns: Vec<Vec<u32>> =
            rows.iter().map(|row| row.iter().map(|entry| entry.0).collect()).collect();
        let pattern = Pattern::new(&columns, MAX_ELIMINATION).ok_or_else(too_dense)?;
        let (mut places, mut is_empty) = (Vec::new(), vec![true; pattern.entries()]);
        for (row, columns) in columns.iter().enumerate() {
            places.extend(columns.iter().map(|&column| pattern.place(row, column as usize) as u32));
        }
        places.iter().for_each(|&place| is_empty[place as usize] = false);
        let empty_places =
            (0..pattern.entries() as u32).filter(|&place| is_empty[place as usize]).collect();
        Ok(Self { pattern, places, empty_places, ..Self::default() })
    }
}

fn too_dense() -> Invalid {
    let most = words::quantity(MAX_ELIMINATION as f64);
    Invalid::new(
        "",
        format!(
            "so many states depend on each other that a step of the stiff solver would pass its limit of {most} operations"
        ),
        "use `solver: {method: runge-kutta}`, which needs no matrix, or fewer states",
    )
}
