// Measures one compiled program, alone in this process: node --expose-gc harness.mjs WARM_UP PROGRAM
import { getHeapSpaceStatistics } from "node:v8";

await import(process.argv[2]);
const { step, make } = await import(process.argv[3]);
const youngBytes = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === "new_space").space_used_size;

function loop(count) {
  let sum = 0;
  for (let i = 0; i < count; i++) sum = (sum + step(i)) | 0;
  return sum;
}

function time() {
  let sum = 0;
  const timed = (count) => {
    const start = performance.now();
    sum ^= loop(count);
    return performance.now() - start;
  };
  // Many short runs first, so that the loop is compiled as a whole and not just entered on the fly.
  for (let round = 0; round < 300; round++) timed(1000);
  let count = 10_000;
  while (timed(count) < 10) count *= 2;
  const best = Math.min(...Array.from({ length: 12 }, () => timed(count)));
  globalThis.gc();
  const before = youngBytes();
  sum ^= loop(10_000);
  return {
    value: (best * 1e6) / count,
    bytesPerStep: Math.round((youngBytes() - before) / 10_000),
    sum,
  };
}

function size() {
  const objects = Array.from({ length: 400_000 }, () => null);
  for (let i = 0; i < 1000; i++) make(i);
  const used = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed);
  const before = used();
  for (let i = 0; i < objects.length; i++) objects[i] = make(i);
  return { value: Math.round((used() - before) / objects.length / 8) * 8, sum: objects.length };
}

console.log(JSON.stringify(step ? time() : size()));
