//! What the driver needs from a model in continuous time, and from a method that steps it.

use crate::numerics::lanes::Lanes;

/// Time is cut into segments, within which the equations are smooth. It is counted from the start of
/// the segment, so that tiny steps after a late break are not lost to rounding.
#[derive(Clone, Copy)]
pub struct Time<L> {
    pub segment_start: L,
    pub elapsed: L,
}

/// What a system says at the start of a segment.
pub struct Segment<L: Lanes> {
    /// The time of the next break. It must be later than now, and may be infinite.
    pub until: L,
    /// The lanes in which something has jumped, so that the step size must be chosen anew.
    pub restarts: L::Mask,
}

/// One stage of a method: it gives the point at which f is wanted, and takes f there.
pub trait Probe<L> {
    /// `previous` is this state at the last point that was probed.
    fn state(&mut self, index: usize, previous: L) -> L;
    fn take(&mut self, index: usize, slope: L);
}

/// The equations dx/dt = f(t, x), with one run in each lane. Every method that does arithmetic on
/// lanes must be `#[inline(always)]`, or wrap it in `Lanes::enable`.
pub trait System<L: Lanes> {
    /// The length of x.
    fn states(&self) -> usize;

    /// Puts a run in a lane: its parameters, and its state at time 0 unless `start` sets that.
    fn load(&mut self, lane: usize, row: &[f64], noise_key: u64, state: &mut [L]);

    fn derivative(&mut self, time: Time<L>, state: &[L], slope: &mut [L]);

    /// `derivative` for a stage. A system that keeps its state in places of its own can save the
    /// copies to and from `scratch`, which has two values for each state.
    #[inline(always)]
    fn probe(&mut self, time: Time<L>, probe: &mut impl Probe<L>, scratch: &mut [L])
    where
        Self: Sized,
    {
        let (state, slope) = scratch.split_at_mut(self.states());
        for (index, value) in state.iter_mut().enumerate() {
            *value = probe.state(index, *value);
        }
        self.derivative(time, state, slope);
        for (index, &slope) in slope.iter().enumerate() {
            probe.take(index, slope);
        }
    }

    /// One of `Model::variables`, or NaN where it does not exist. `observe` has been called first.
    fn variable(&self, variable: usize, time: Time<L>, state: &[L]) -> L;

    /// Called once for all the lanes that have just been loaded.
    #[inline(always)]
    fn start(&mut self, _lanes: L::Mask, _state: &mut [L]) {}

    /// Called at time 0, at every break and at the end, and perhaps between breaks too. This is where
    /// schedules move on, noise is drawn and the state may jump. Other lanes must not change.
    /// `last_length` is the length of the segment that has ended.
    #[inline(always)]
    fn start_segment(
        &mut self,
        _: L::Mask,
        now: L,
        _last_length: L,
        _state: &mut [L],
    ) -> Segment<L> {
        Segment { until: now.splat(f64::INFINITY), restarts: now.below(now) }
    }

    /// Works out what several variables share.
    #[inline(always)]
    fn observe(&mut self, _: Time<L>, _state: &[L]) {}

    /// Like `observe`, for a total. A variable that jumps at an end of the segment must keep the value
    /// that it has inside, or the quadrature would search for that jump.
    #[inline(always)]
    fn observe_inside(&mut self, time: Time<L>, state: &[L]) {
        self.observe(time, state);
    }

    /// Sets the states that follow from the others, after a step. A system that has such states
    /// needs a stepper of its own, which interpolates them too.
    #[inline(always)]
    fn constrain(&self, _: Time<L>, _state: &mut [L]) {}

    /// Whether a state is an amount, which the solver must keep from going negative.
    #[inline(always)]
    fn is_nonnegative(&self, _state: usize) -> bool {
        false
    }

    /// Those of the lanes in which the equations could take such an amount to 0 in a finite time.
    #[inline(always)]
    fn can_run_out(&self, lanes: L::Mask) -> L::Mask {
        if (0..self.states()).any(|state| self.is_nonnegative(state)) {
            lanes
        } else {
            lanes & !lanes
        }
    }

    /// Groups of states that can recover from almost nothing, however large the other states are.
    /// `atol` shrinks with each. All the states together are such a group already.
    #[inline(always)]
    fn stocks(&self) -> &[Vec<usize>] {
        &[]
    }

    /// A limit for rates that can jump where the error control would not see it coming.
    #[inline(always)]
    fn longest_step(&self) -> Option<f64> {
        None
    }

    /// The same for the pieces in which a variable is integrated.
    #[inline(always)]
    fn longest_piece(&self, _variable: usize) -> Option<f64> {
        None
    }
}

/// A method with an error estimate of order 4 and an interpolant. The driver chooses its steps.
pub trait Stepper<L: Lanes, S: System<L>> {
    /// The rate of the fastest process, from which the size of a first step follows.
    fn fastest_rate(&mut self, system: &mut S, time: Time<L>, state: &[L]) -> L;

    /// Tries a step. Returns the lanes in which `change` and `error` can be trusted.
    fn step(&mut self, system: &mut S, time: Time<L>, size: L, state: &[L]) -> L::Mask;

    /// What the last step adds to a state.
    fn change(&self, state: usize) -> L;

    /// The size of the estimated error in `change`.
    fn error(&self, state: usize) -> L;

    /// An error of the last step that is in no state's `change`, in tolerances.
    #[inline(always)]
    fn other_error(&self, zero: L) -> L {
        zero
    }

    /// Called once after a step, before any `interpolate`.
    fn prepare_interpolation(&mut self, system: &S, size: L, state: &[L]);

    /// Goes to `share` of the last step, which began at `state`. `time` is that point's. The state
    /// there goes in `out`, unless `variable` does without it.
    fn interpolate(&mut self, system: &mut S, time: Time<L>, share: L, state: &[L], out: &mut [L]);

    /// `System::variable` at the point of the last `interpolate`.
    #[inline(always)]
    fn variable(&self, system: &S, variable: usize, time: Time<L>, out: &[L]) -> L {
        system.variable(variable, time, out)
    }
}

/// A method whose path within a step has the form of `rodas5p::interpolant`.
pub trait Interpolant<L> {
    /// A state's change and coefficients, after `Stepper::prepare_interpolation`.
    fn interpolant(&self, state: usize) -> (L, [L; 3]);
}
