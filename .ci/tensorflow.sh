#!/bin/sh
# The tensorflow backend on TensorFlow's CPU device, on Node 20 and Node 24.
set -eu
cd "$(dirname "$0")/.."
cache="${XDG_CACHE_HOME:-$HOME/.cache}/corbo-ci/tensorflow"
version=2.22.0

if ! command -v c++ >/dev/null || ! python3 -c 'import ensurepip' 2>/dev/null; then
  .ci/apt-install g++ python3-venv
fi

# Only the wheel's C library and headers are used, so its Python dependencies are left out.
[ -x "$cache/venv/bin/pip" ] || python3 -m venv "$cache/venv"
"$cache/venv/bin/pip" install --quiet --disable-pip-version-check --no-deps --no-compile "tensorflow-cpu==$version"
for major in 20 24; do
  [ -x "$cache/node$major/node_modules/.bin/node" ] ||
    npm install --prefix "$cache/node$major" --no-audit --no-fund --loglevel=error "node@$major"
done

export CORBO_TENSORFLOW_DIR="$cache/binding"
rm -rf "$CORBO_TENSORFLOW_DIR"
node dist/cli/main.js gpu setup --python "$cache/venv/bin/python"
node dist/cli/main.js gpu setup --python "$cache/venv/bin/python" >/dev/null

# One binding serves both, since Node-API is stable. Each run takes one core.
test_on() {
  PATH="$cache/node$1/node_modules/.bin:$PATH"
  node --version | grep "^v$1\."
  npm run test:tensorflow
}
test_on 24 >"$cache/node24.log" 2>&1 &
background=$!
status=0
(test_on 20) || status=$?
wait $background || status=$?
cat "$cache/node24.log"
exit $status
