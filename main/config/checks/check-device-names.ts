import type { Configuration } from '../../sdk/catalog.ts';
import type { Issue } from '../reading/reader.ts';
import { pathOf } from './check-farm.ts';

/** Windows' device names, which stay reserved whatever extension follows them. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9\xb9\xb2\xb3]) *(\.|$)/i;

/** Finds folders that have the name of a Windows device, on machines that the configuration shows to run Windows. */
export function* checkDeviceNames({ farm }: Configuration, platform = process.platform): Generator<Issue> {
  const windows = [...farm.workers.values()].filter(({ type, options }) =>
    type === 'local' ? platform === 'win32' : (Object(options) as { shell?: unknown }).shell === 'cmd',
  );
  for (const { name, baseDir } of windows) {
    if (baseDir === null && DEVICE.test(name))
      yield { path: ['workers', name], message: `${deviceNameError(name)}. Give the worker a baseDir` };
  }
  for (const builder of farm.builders.values()) {
    const device = builder.builddir.split('/').find((name) => DEVICE.test(name));
    const worker = windows.find(({ name }) => builder.workers.includes(name));
    if (device === undefined || !worker) continue;
    yield {
      path: [...pathOf(builder), 'builddir'],
      message: `${deviceNameError(device)} on ${worker.name}. Give "${builder.name}" another builddir`,
    };
  }
  if (platform !== 'win32') return;
  for (const name of farm.repositories.keys()) {
    // A mirror's folder is the name with a suffix, so only a name with a dot, such as "aux.js", is still a device.
    if (DEVICE.test(`${name}-`))
      yield { path: ['repositories', name], message: `${deviceNameError(name)}. Rename the repository` };
  }
}

function deviceNameError(name: string): string {
  return `Windows takes "${name}" for a device, so it cannot name a folder`;
}
