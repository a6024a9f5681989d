# The R peers' side of the protocol of `peer_solver` in benches/solvers.py.
# `solve` takes a data frame of cases and rtol, and gives one column of final values per run.

serve <- function(solve) {
  input <- file("stdin", "r")
  while (length(line <- readLines(input, 1L))) {
    rtol <- as.numeric(sub(" .*", "", line))
    cases <- read.table(sub("^[^ ]* ", "", line), col.names = c("epsilon", "effort", paste0("start", 0:4)))
    start <- Sys.time()
    finals <- solve(cases, rtol)
    seconds <- as.numeric(Sys.time() - start, units = "secs") / nrow(cases)
    cat(sprintf("%.17g", c(seconds, finals)), "\n")
    flush(stdout())
  }
}
