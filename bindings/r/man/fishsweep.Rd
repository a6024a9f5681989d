\name{fishsweep}
\alias{fishsweep}
\title{Call the Command}
\description{
  Calls any subcommand of \command{fishsweep}, such as \command{init}, \command{check} or
  \command{fit}, and prints its output.
}
\usage{
fishsweep(...)
}
\arguments{
  \item{...}{The command's arguments, a word each. They need no quoting.}
}
\details{
  The command is the one named by the option \code{fishsweep.command} or the environment variable
  \env{FISHSWEEP}. Otherwise it is looked for on the \env{PATH}, then in \file{~/.cargo/bin} and
  \file{~/.local/bin}.

  Throughout the package, errors carry the command's message and have the class
  \code{fishsweep_error}. Those from bad input are also \code{fishsweep_input_error}. Warnings have
  the class \code{fishsweep_warning}.
}
\value{The lines of output, invisibly.}
\examples{
if (nzchar(Sys.which("fishsweep"))) fishsweep("init")
}
