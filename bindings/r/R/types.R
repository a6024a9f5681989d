# The types of a Parquet file's columns, from its footer. CSV cannot tell them: a column may be all
# null, or hold text that looks like numbers.

# By the number of the physical type in the Parquet format.
TYPES <- c("0" = "logical", "2" = "integer", "5" = "double", "6" = "character")

parquet_types <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  end <- file.size(path) - 8
  seek(file, max(end, 0))
  size <- readBin(file, "integer", size = 4L, endian = "little")
  if (!identical(readBin(file, "raw", 4L), charToRaw("PAR1")) || size < 1L || size > end) {
    fail(path, " is damaged: it has no Parquet footer")
  }
  seek(file, end - size)
  # Field 2 of the footer lists the table and then its columns, with the type in 1 and the name in 4.
  schema <- thrift_struct(file, until = 2L)[["2"]][-1]
  types <- TYPES[vapply(schema, function(column) as.character(column[["1"]]), "")]
  if (anyNA(types)) fail(path, " has a column of a type that fishsweep does not write")
  names(types) <- vapply(schema, function(column) utf8(column[["4"]]), "")
  types
}

# As much of Thrift's compact protocol as a schema uses.
thrift_struct <- function(file, until = Inf) {
  fields <- list()
  id <- 0L
  while (id < until && (header <- thrift_byte(file)) != 0L) {
    id <- if (header >= 16L) id + header %/% 16L else thrift_varint(file) / 2
    fields[[as.character(id)]] <- thrift_value(file, header %% 16L)
  }
  fields
}

thrift_value <- function(file, kind) {
  switch(as.character(kind),
    "1" = TRUE,
    "2" = FALSE,
    "3" = thrift_byte(file),
    "4" = , "5" = , "6" = thrift_varint(file) / 2,
    "8" = rawToChar(readBin(file, "raw", thrift_varint(file))),
    "9" = {
      header <- thrift_byte(file)
      count <- if (header >= 240L) thrift_varint(file) else header %/% 16L
      lapply(seq_len(count), function(item) thrift_value(file, header %% 16L))
    },
    "12" = thrift_struct(file),
    fail("a Parquet footer is damaged")
  )
}

thrift_varint <- function(file) {
  byte <- thrift_byte(file)
  if (byte < 128L) byte else byte - 128 + 128 * thrift_varint(file)
}

thrift_byte <- function(file) as.integer(readBin(file, "raw", 1L))
