// Threads that help the caller with one job at a time. `src/tensor/wasm/board.ts` has the same protocol.
#pragma once
#include <emmintrin.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

class Pool {
 public:
  ~Pool() {
    stopping = true;
    announce(int(helpers.size()));
    for (std::thread& helper : helpers) helper.join();
  }

  // Calls work(0) here, and work(1) to work(threads − 1) on the helpers that turn up before it returns.
  // So a helper that has no core is never waited for.
  void run(int threads, std::function<void(int seat)> work) {
    hire(threads - 1);
    job = std::move(work);
    seats = threads;
    nextSeat = 1;
    open = true;
    announce(threads - 1);
    job(0);
    open = false;
    spinUntil([&] { return active == 0; });
    while (active != 0) std::this_thread::yield();
  }

 private:
  // Jobs come in bursts, and waking a sleeping thread takes as long as a small job does.
  static constexpr std::chrono::microseconds SPIN{100};

  std::vector<std::thread> helpers;
  std::function<void(int)> job;
  int seats = 0;
  std::atomic<int> nextSeat{0}, active{0};
  std::atomic<unsigned> generation{0};
  std::atomic<bool> open{false}, stopping{false};
  std::mutex mutex;
  std::condition_variable announced;

  template <typename Condition>
  static void spinUntil(Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + SPIN;
    while (!condition() && std::chrono::steady_clock::now() < deadline) _mm_pause();
  }

  void hire(int count) {
    try {
      while (int(helpers.size()) < count) helpers.emplace_back([this, seen = generation.load()] { serve(seen); });
    } catch (const std::system_error&) {
      // The system allows no more threads. Those that there are do the work.
    }
  }

  void announce(int count) {
    {
      std::lock_guard<std::mutex> lock(mutex);
      generation++;
    }
    while (count-- > 0) announced.notify_one();
  }

  void serve(unsigned seen) {
    const auto hasNews = [&] { return generation != seen; };
    while (!stopping) {
      spinUntil(hasNews);
      if (!hasNews()) {
        std::unique_lock<std::mutex> lock(mutex);
        announced.wait(lock, hasNews);
      }
      seen = generation;
      active++;
      if (open) {
        const int seat = nextSeat++;
        if (seat < seats) job(seat);
      }
      active--;
    }
  }
};
