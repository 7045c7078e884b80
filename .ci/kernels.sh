#!/bin/sh
# The tensor tests on WebAssembly alone, on AVX2 and on the best that the processor has; then building and falling back.
set -eu
cd "$(dirname "$0")/.."
command -v c++ >/dev/null || .ci/apt-install g++
npm run build:native
for kernels in 0 avx2 1; do
  CORBO_NATIVE=$kernels node dist/cli/main.js info
  CORBO_NATIVE=$kernels npx vitest run test/tensor/wasm.test.ts test/tensor/memory.test.ts test/tensor/threads.test.ts
done
npm run test:kernels
