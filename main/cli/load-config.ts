import type { Loaded } from '../config/load.ts';

/** Reads a farm.yaml. The loader is imported on demand, so that other commands start without the catalog. */
export async function loadConfig(file: string, onRead?: (file: string) => void): Promise<Loaded> {
  const [{ loadFile }, { builtIns }] = await Promise.all([
    import('../config/load.ts'),
    import('../built-ins.ts'),
  ]);
  return loadFile(file, builtIns, onRead);
}
