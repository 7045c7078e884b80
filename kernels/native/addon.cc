// The Node-API side of the native kernels. It is compiled for any x86-64 processor, and asks what this one has.
#define NAPI_VERSION 8
#include <node_api.h>

#include <algorithm>

#include "interface.h"
#include "pool.h"

namespace {

// One for each JavaScript thread that loads the addon.
struct Instance {
  char* memory = nullptr;
  void (*runTask)(const Task&) = nullptr;
  Pool pool;
};

// attach(view, allowAvx512): works from now on in the memory that a typed array starts, which must never move.
// Returns the name of the instruction set, or undefined if the processor has neither.
napi_value attach(napi_env env, napi_callback_info info) {
  size_t count = 2;
  napi_value values[2];
  void *data, *memory;
  bool allowAvx512;
  if (napi_get_cb_info(env, info, &count, values, nullptr, &data) != napi_ok ||
      napi_get_typedarray_info(env, values[0], nullptr, nullptr, &memory, nullptr, nullptr) != napi_ok ||
      napi_get_value_bool(env, values[1], &allowAvx512) != napi_ok) {
    napi_throw_type_error(env, nullptr, "attach takes a typed array and a boolean.");
    return nullptr;
  }
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return nullptr;
  const bool wide = allowAvx512 && __builtin_cpu_supports("avx512f");
  Instance& instance = *static_cast<Instance*>(data);
  instance.memory = static_cast<char*>(memory);
  instance.runTask = wide ? runWithAvx512 : runWithAvx2;
  napi_value name;
  napi_create_string_utf8(env, wide ? "avx512" : "avx2", NAPI_AUTO_LENGTH, &name);
  return name;
}

// run(address): does the job at that address, whose layout `src/tensor/wasm/routines.ts` gives.
napi_value run(napi_env env, napi_callback_info info) {
  size_t given = 1;
  napi_value value;
  void* data;
  uint32_t address;
  if (napi_get_cb_info(env, info, &given, &value, nullptr, &data) != napi_ok ||
      napi_get_value_uint32(env, value, &address) != napi_ok || !static_cast<Instance*>(data)->runTask) {
    napi_throw_type_error(env, nullptr, "run takes an address, after attach.");
    return nullptr;
  }
  Instance& instance = *static_cast<Instance*>(data);
  const double* job = reinterpret_cast<double*>(instance.memory + address);
  const int routine = job[0], threads = job[3];
  const long count = job[1], span = job[2], scratch = job[4], scratchBytes = job[5];
  std::atomic<long> next{0};
  const auto work = [&](int seat) {
    double* own = reinterpret_cast<double*>(instance.memory + scratch + seat * scratchBytes);
    for (long start; (start = next.fetch_add(span)) < count;) {
      instance.runTask({routine, instance.memory, job + 6, start, std::min(count, start + span), own});
    }
  };
  if (threads > 1) instance.pool.run(threads, std::ref(work));
  else work(0);
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  Instance* instance = new Instance;
  napi_add_env_cleanup_hook(env, [](void* data) { delete static_cast<Instance*>(data); }, instance);
  const napi_property_descriptor functions[] = {
      {"attach", nullptr, attach, nullptr, nullptr, nullptr, napi_default, instance},
      {"run", nullptr, run, nullptr, nullptr, nullptr, napi_default, instance},
  };
  napi_define_properties(env, exports, 2, functions);
  return exports;
}
