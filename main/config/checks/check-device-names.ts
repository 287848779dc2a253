import type { Configuration } from '../../sdk/catalog.ts';
import type { Fault } from '../reading/reader.ts';
import { pathOf } from './check-farm.ts';

/** An extension makes no difference. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i;

/** Folders that Windows would take for devices, on the machines that are known to run it before any connects. */
export function* checkDeviceNames({ farm }: Configuration, platform = process.platform): Generator<Fault> {
  const windows = [...farm.workers.values()].filter(({ type, options }) =>
    type === 'local' ? platform === 'win32' : (Object(options) as { shell?: unknown }).shell === 'cmd',
  );
  for (const { name, baseDir } of windows) {
    if (baseDir === null && DEVICE.test(name))
      yield { path: ['workers', name], message: `${refusalOf(name)}. Give the worker a baseDir` };
  }
  for (const builder of farm.builders.values()) {
    const device = builder.builddir.split('/').find((name) => DEVICE.test(name));
    const worker = windows.find(({ name }) => builder.workers.includes(name));
    if (device === undefined || !worker) continue;
    yield {
      path: [...pathOf(builder), 'builddir'],
      message: `${refusalOf(device)} on ${worker.name}. Give "${builder.name}" another builddir`,
    };
  }
  if (platform !== 'win32') return;
  for (const name of farm.repositories.keys()) {
    // A mirror's folder has a suffix, which saves all but names such as "aux.js".
    if (DEVICE.test(`${name}-`))
      yield { path: ['repositories', name], message: `${refusalOf(name)}. Rename the repository` };
  }
}

function refusalOf(name: string): string {
  return `Windows takes "${name}" for a device, so it cannot name a folder`;
}
