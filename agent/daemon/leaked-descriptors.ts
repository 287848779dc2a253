import { readdirSync, readFileSync } from 'node:fs';

const O_CLOEXEC = 0o2000000;

/**
 * The descriptors that any child of this process would inherit. On Linux, Electron leaks Chromium's files
 * and sockets to its children, and Node has no way to close them there. Other systems give none.
 */
export function leakedDescriptors(): number[] {
  return orElse([], () => readdirSync('/proc/self/fdinfo'))
    .map(Number)
    .filter((descriptor) => {
      // The descriptor that read the listing is in it, but has been closed by now.
      const info = orElse('', () => readFileSync(`/proc/self/fdinfo/${descriptor}`, 'utf8'));
      const flags = /^flags:\s*(\d+)/m.exec(info)?.[1];
      return flags !== undefined && (Number.parseInt(flags, 8) & O_CLOEXEC) === 0;
    });
}

function orElse<Value>(fallback: Value, read: () => Value): Value {
  try {
    return read();
  } catch {
    return fallback;
  }
}
