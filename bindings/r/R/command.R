# Finding the command and calling it. Its messages become R's conditions.

fishsweep <- function(...) {
  arguments <- unlist(lapply(list(...), as.character))
  lines <- call_command(arguments)
  writeLines(lines)
  invisible(lines)
}

find_command <- function() {
  chosen <- getOption("fishsweep.command", Sys.getenv("FISHSWEEP"))
  # RStudio does not always inherit the PATH that cargo and pip have added to.
  usual <- c("fishsweep", "~/.cargo/bin/fishsweep", "~/.local/bin/fishsweep")
  found <- Sys.which(path.expand(native(if (nzchar(chosen)) chosen else usual)))
  if (!any(nzchar(found))) {
    fail(
      "cannot find the fishsweep command", if (nzchar(chosen)) paste0(" at ", chosen),
      "\nInstall it, or give its path with options(fishsweep.command = \"...\")."
    )
  }
  unname(found[nzchar(found)][1])
}

# Returns the lines of standard output.
call_command <- function(arguments, quiet = FALSE) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  files <- as.list(file.path(scratch, c("out", "err", "pid", "status")))
  names(files) <- c("out", "err", "pid", "status")
  shown <- 0L
  show_progress <- function() {
    lines <- grep(PROGRESS, read_lines(files$err), value = TRUE)
    if (!quiet) for (line in lines[seq_along(lines) > shown]) message(line)
    shown <<- length(lines)
  }
  status <- execute(find_command(), native(arguments), files, show_progress)
  raise(grep(PROGRESS, read_lines(files$err), value = TRUE, invert = TRUE), status, quiet)
  read_lines(files$out)
}

PROGRESS <- "^(Resuming: |[0-9,]+ of [0-9,]+ runs? \\([0-9]+%\\))"

execute <- function(command, arguments, files, show_progress) {
  if (.Platform$OS.type == "windows") {
    return(system2(command, shQuote(arguments), stdout = files$out, stderr = files$err))
  }
  # In the background, so that R can show progress and pass an interrupt on.
  script <- paste(
    'home=$1; shift; "$@" >"$home/out" 2>"$home/err" & echo $! >"$home/pid";',
    'wait $!; echo $? >"$home/ending"; mv "$home/ending" "$home/status"'
  )
  words <- c("-c", script, "sh", dirname(files$out), command, arguments)
  on.exit(stop_command(files))
  system2("sh", shQuote(words), wait = FALSE)
  pause <- 0.002
  repeat {
    has_ended <- file.exists(files$status)
    show_progress()
    if (has_ended) return(as.integer(read_lines(files$status)))
    Sys.sleep(pause)
    pause <- min(1.2 * pause, 0.1)
  }
}

# After an interrupt, waits while the command makes its finished runs safe.
stop_command <- function(files) {
  is_asked <- FALSE
  deadline <- Sys.time() + 30
  while (!file.exists(files$status) && Sys.time() < deadline) {
    pid <- as.integer(read_lines(files$pid))
    if (!is_asked && length(pid) == 1L) is_asked <- tools::pskill(pid, tools::SIGTERM)
    Sys.sleep(0.02)
  }
  if (is_asked) message(paste(utils::tail(read_lines(files$err), 2L), collapse = "\n"))
}

raise <- function(lines, status, quiet) {
  starts <- grepl("^(warning: |error: |interrupted)", lines)
  texts <- vapply(split(lines, cumsum(starts)), paste, "", collapse = "\n")
  is_warning <- startsWith(texts, "warning: ")
  for (text in texts[is_warning]) warn(sub("^warning: ", "", text))
  rest <- sub("^error: ", "", texts[!is_warning])
  if (status != 0L) {
    if (length(rest) == 0L) rest <- paste("fishsweep ended with status", status)
    fail(paste(rest, collapse = "\n"), is_input = status == 2L)
  }
  if (!quiet) for (text in rest) message(text)
}

fail <- function(..., is_input = FALSE) {
  classes <- c(if (is_input) "fishsweep_input_error", "fishsweep_error")
  stop(errorCondition(paste0(...), class = classes))
}

refuse <- function(...) fail(..., is_input = TRUE)

warn <- function(...) warning(warningCondition(paste0(...), class = "fishsweep_warning"))

new_scratch <- function() {
  scratch <- tempfile("fishsweep")
  dir.create(scratch, recursive = TRUE)
  scratch
}

read_lines <- function(path) {
  if (file.exists(path)) readLines(path, warn = FALSE, encoding = "UTF-8") else character()
}

# In the C locale R would spell an accent as <U+00E9> or <c3><a9>. These two leave its bytes alone.
native <- function(text) {
  if (!is_c_locale()) return(enc2native(text))
  text <- utf8(text)
  Encoding(text) <- "unknown"
  text
}

utf8 <- function(text) {
  if (is_c_locale() && length(text) > 0L) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

is_c_locale <- function() Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
