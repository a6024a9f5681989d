# `Rscript desolve.R LIBRARY CASES RTOL...` follows the protocol of stiff_peers.py.
# LIBRARY is stage.c, compiled.

arguments <- commandArgs(trailingOnly = TRUE)
dyn.load(arguments[1])
cases <- unname(as.matrix(read.table(arguments[2])))

solve_case <- function(case, rtol) {
  path <- deSolve::lsoda(
    case[3:7], c(0, 20), "derivative", case[1:2], rtol, rtol * 1e-3,
    jacfunc = "jacobian", jactype = "fullusr", dllname = "stage", initfunc = "initialise",
    maxsteps = 1e6
  )
  path[2, 2:6]
}

invisible(solve_case(cases[1, ], 1e-3))
for (rtol in as.numeric(arguments[-(1:2)])) {
  start <- Sys.time()
  finals <- apply(cases, 1, solve_case, rtol)
  seconds <- as.numeric(Sys.time() - start, units = "secs") / nrow(cases)
  cat(sprintf("%.17g", c(seconds, finals)), "\n")
}
