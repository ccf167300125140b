#!/bin/sh
# An example autograder. Prints a CSV row for each image: file, marks of 10, verdict.
# Usage: scripts/grade.sh SCENE IMAGE...
scene=$1
shift
for image in "$@"; do
    verdict=$("${CLOSE2GL:-close2gl}" diagnose "$scene" "$image" --size 640x480 | head -n 1)
    case $verdict in
        "The image matches") marks=10 ;;
        "Explained by"*) marks=6 ;;
        Unexplained) marks=2 ;;
        *) marks=0 verdict=Unreadable ;;
    esac
    echo "$image,$marks,$verdict"
done
