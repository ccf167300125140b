#!/bin/sh
# An example autograder for one scene. Prints a CSV row for each image: file, marks of 10, verdict.
# For a whole assignment, see `close2gl grade`.
# Usage: scripts/grade.sh SCENE IMAGE...

# Prints a CSV cell that a spreadsheet will take as text.
cell() {
    case $1 in
        [=+@-]* | [[:space:]]*) set -- "'$1" ;;
    esac
    case $1 in
        # The x keeps a final line break from being dropped.
        *[,\"[:cntrl:]]*) quoted=$(printf '%sx' "$1" | sed 's/"/""/g') && printf '"%s"' "${quoted%x}" ;;
        *) printf '%s' "$1" ;;
    esac
}

scene=$1
shift
for image in "$@"; do
    found=$("${CLOSE2GL:-close2gl}" diagnose --size 640x480 --json -- "$scene" "$image")
    marks=$(printf '%s\n' "$found" | sed -n 's/^  "marks": \([0-9]*\).*/\1/p')
    verdict=$(printf '%s\n' "$found" | sed -n 's/^  "headline": "\(.*\)",$/\1/p')
    cell "$image"
    printf ',%s,' "${marks:-0}"
    cell "${verdict:-Unreadable}"
    echo
done
