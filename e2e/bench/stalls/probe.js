// Loaded into a master. Each message is answered with the longest stall since the one before, in milliseconds.
// A stall is counted in the thread's processor time, so that a wait for a core on a busy machine adds nothing.
import { setInterval } from 'node:timers';
import { isMainThread } from 'node:worker_threads';

const TICK_MS = 2;

function threadMs() {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

if (isMainThread) {
  // The master's children must not load this too.
  delete process.env.NODE_OPTIONS;
  let last = threadMs();
  let longest = 0;
  const tick = () => {
    const now = threadMs();
    longest = Math.max(longest, now - last);
    last = now;
  };
  setInterval(tick, TICK_MS).unref();
  process.on('message', () => {
    tick();
    process.send(longest);
    longest = 0;
  });
}
