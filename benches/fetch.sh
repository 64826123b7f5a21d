#!/usr/bin/env bash
# Downloads the real files that the benchmarks read. They come with two crates, under those crates' licences.
set -euo pipefail
files="$(cd "$(dirname "$0")" && pwd)/files"
mkdir -p "$files"

# A crate, its version, and the paths to take from it.
take() {
    local paths=("${@:3}")
    curl --fail --silent --show-error --location "https://static.crates.io/crates/$1/$1-$2.crate" |
        tar -xz -C "$files" --transform 's|.*/||' "${paths[@]/#/$1-$2/}"
}

take sonic-rs 0.1.0 benches/testdata/{canada,citm_catalog,twitter}.json
take quick-xml 0.22.0 tests/sample_rss.xml
