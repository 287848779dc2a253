import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';

export type Tool = 'node' | 'python' | 'go' | 'java';

/** Node's releases with long-term support, the newest first. */
const NODE_LTS = new Map(
  'krypton jod iron hydrogen gallium fermium erbium dubnium carbon boron argon'
    .split(' ')
    .map((name, index) => [name, String(24 - 2 * index)]),
);

const NEWEST = /^(latest|current|node|stable)$/;
const NUMBER = /^v?(\d+(?:\.\d+){0,3})(?:\.[x*]){0,2}(?:\+\d+)?$/;
const COMPARISON = /(\^|~=|~|>=|<=|==|>|<|=)\s*v?(\d+(?:\.\d+){0,2})(?:\.[x*]){0,2}[\s,]*/gy;

/** Whether a version asks for the newest release, which the worker's own is unlikely to be. */
export function isNewest(written: string): boolean {
  return NEWEST.test(written.toLowerCase());
}

/** Turns a version as a setup action takes it into one as a builder's `tools` takes it. */
export function toToolVersion(tool: Tool, written: string): string {
  const text = written.trim().toLowerCase();
  if (isNewest(text) || text === '*' || text === 'x') return '*';
  const version = (tool === 'node' ? ltsOf(text) : undefined) ?? NUMBER.exec(text)?.[1] ?? rangeOf(text);
  // Java 8 is also called 1.8.
  if (version !== undefined) return tool === 'java' ? version.replace(/^1\.(?=\d)/, '') : version;
  throw new UserError(
    'invalid',
    `${tool} ${JSON.stringify(written.slice(0, 60))} is no version that the farm can provide. Give a released one, such as 22, 3.12.x or ">=1.21".`,
  );
}

function ltsOf(text: string): string | undefined {
  const [, name = '', back] = /^lts\/(?:([a-z]+)|\*|-(\d))$/.exec(text) ?? [];
  if (!text.startsWith('lts/')) return undefined;
  return text === 'lts/*' || back ? [...NODE_LTS.values()][Number(back ?? 0)] : NODE_LTS.get(name);
}

/** Reads npm's ranges and Python's. Of several alternatives it takes the last, which is by custom the newest. */
function rangeOf(text: string): string | undefined {
  const last = text.split('||').at(-1)?.trim() ?? '';
  const comparisons = [...last.matchAll(COMPARISON)];
  if (last === '' || comparisons.map(([whole]) => whole).join('') !== last) return NUMBER.exec(last)?.[1];
  return comparisons.map(([, operator = '', version = '']) => boundsOf(operator, version)).join(',');
}

function boundsOf(operator: string, version: string): string {
  const parts = version.split('.').map(Number);
  /** The first version that differs within its first `length` parts. */
  const next = (length: number): string =>
    [...parts.slice(0, length - 1), (parts[length - 1] ?? 0) + 1].join('.');
  const bounds: Record<string, string> = {
    '^': `>=${version},<${next(1)}`,
    '~': `>=${version},<${next(Math.min(parts.length, 2))}`,
    '~=': `>=${version},<${next(Math.max(parts.length - 1, 1))}`,
    '>=': `>=${version}`,
    '>': `>=${next(parts.length)}`,
    '<': `<${version}`,
    '<=': `<${next(parts.length)}`,
  };
  return bounds[operator] ?? version;
}

/** Where a version stands in a file of each name. The first pattern that matches wins. */
const IN_FILES: Record<string, (tool: Tool) => RegExp[]> = {
  '.tool-versions': (tool) => [new RegExp(`^${tool}(?:js|lang)?[ \\t]+(?:[a-z]+-)*(\\S+)`, 'm')],
  'package.json': () =>
    ['volta', 'engines'].map(
      (field) => new RegExp(`"${field}"\\s*:\\s*\\{[^}]{0,1000}?"node"\\s*:\\s*"([^"]+)"`),
    ),
  'pyproject.toml': () => [/^requires-python *= *["']([^"']+)/m, /^python *= *["']([^"']+)/m],
  Pipfile: () => [/^python_full_version *= *["']([^"']+)/m, /^python_version *= *["']([^"']+)/m],
  'go.mod': () => [/^toolchain go(\S+)/m, /^go (\S+)/m],
  'go.work': () => [/^toolchain go(\S+)/m, /^go (\S+)/m],
  '.sdkmanrc': () => [/^java *= *([\d.]+)/m],
};

/** The version that a file such as `.nvmrc` or `go.mod` names. */
export function versionInFile(tool: Tool, path: string, text: string): string {
  const name = posix.basename(path);
  const patterns = (Object.hasOwn(IN_FILES, name) && IN_FILES[name]?.(tool)) || [/^ *([^#\s].*)/m];
  const version = patterns.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  if (version === undefined) throw new UserError('invalid', `${path} names no version of ${tool}.`);
  return version.trim();
}
