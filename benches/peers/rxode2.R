# rxode2 on the stiff workload: `Rscript rxode2.R serving.R`.
# All the runs go to rxode2 in one call, on one thread.

source(commandArgs(trailingOnly = TRUE))
rxode2::setRxThreads(1L)

model <- suppressMessages(rxode2::rxode2("
  x0(0) = start0
  x1(0) = start1
  x2(0) = start2
  x3(0) = start3
  x4(0) = start4
  d/dt(x0) = -0.8 * x0 + (5 * x2 + 10 * x3 + 7.5 * x4 - x0 * (0.5 + 0.1 * (x2 + x3 + x4) + 0.2 * x0)) / epsilon
  d/dt(x1) = 0.8 * x0 - (1 + 0.5 * effort) * x1
  d/dt(x2) = 0.8 * x1 - (1 + effort) * x2
  d/dt(x3) = 0.8 * x2 - (1 + effort) * x3
  d/dt(x4) = 0.8 * x3 - (1 + effort) * x4
"))
times <- rxode2::et(c(0, 20))

solve_cases <- function(cases, rtol) {
  path <- rxode2::rxSolve(
    model, cases, times,
    rtol = rtol, atol = rtol * 1e-3, maxsteps = 1e6, hmax = 0, cores = 1L, returnType = "matrix"
  )
  t(path[path[, "time"] == 20, paste0("x", 0:4)])
}

serve(solve_cases)
