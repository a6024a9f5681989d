#!/bin/sh
# Remakes the bundled fonts from a folder that holds DejaVu Sans. Needs fonttools.
# Every SVG embeds them, so they keep only Latin, Greek, Cyrillic, punctuation and common symbols.
set -eu
source=${1:?usage: subset.sh FOLDER_WITH_DEJAVU}
keep=20-7E,A0-17F,218-21B,391-3C9,400-45F,2010-2027,2030,2032,2070-208E,2190-2193,221A,221E,2211,2212,2248,2260,2264,2265,FFFD
for face in DejaVuSans DejaVuSans-Bold; do
  pyftsubset "$source/$face.ttf" --unicodes="$keep" --no-hinting --layout-features= \
    --drop-tables+=FFTM,MATH,kern --notdef-outline --output-file="$(dirname "$0")/$face.ttf"
done
