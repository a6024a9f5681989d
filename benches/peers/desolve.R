# deSolve on the stiff workload: `Rscript desolve.R serving.R LIBRARY`. LIBRARY is stage.c, compiled.

arguments <- commandArgs(trailingOnly = TRUE)
source(arguments[1])
dyn.load(arguments[2])

solve_case <- function(case, rtol) {
  path <- deSolve::lsoda(
    case[3:7], c(0, 20), "derivative", case[1:2], rtol, rtol * 1e-3,
    jacfunc = "jacobian", jactype = "fullusr", dllname = "stage", initfunc = "initialise",
    maxsteps = 1e6
  )
  path[2, 2:6]
}

serve(function(cases, rtol) apply(unname(as.matrix(cases)), 1, solve_case, rtol))
