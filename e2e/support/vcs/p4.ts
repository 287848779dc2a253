// A stand-in for Perforce's client and server, written from the P4 Command Reference. Its P4PORT is a JSON file.
// It has the commands that Headrace uses, with tagged JSON output, and refuses every other command and flag.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import type { Depot } from './p4-depot.ts';

interface Client {
  root: string;
  view: [depot: string, folder: string][];
  /** For each file, by depot path: the changelist that it was synced to, and its local path. */
  have: Record<string, number>;
  places: Record<string, string>;
}

const argv = process.argv.slice(2);
const globals: Record<string, string> = {};
while (argv[0]?.startsWith('-')) {
  const flag = argv.shift();
  globals[flag] = ['-p', '-u', '-c'].includes(flag) ? argv.shift() : '';
}
const [command, ...rest] = argv;
const cwd = process.env.PWD;

function configured(folder = cwd): Record<string, string> {
  const file = join(folder, '.p4config');
  if (!existsSync(file)) return dirname(folder) === folder ? {} : configured(dirname(folder));
  return Object.fromEntries(
    readFileSync(file, 'utf8')
      .split('\n')
      .map((line) => line.split('=')),
  );
}
const port = globals['-p'] ?? configured().P4PORT;
const clientName = globals['-c'] ?? configured().P4CLIENT;
if (!port || !existsSync(port)) {
  console.error('Perforce client error:\n\tConnect to server failed; check $P4PORT.');
  process.exit(1);
}
const depot: Depot = JSON.parse(readFileSync(port, 'utf8'));
const clientFile = `${port}.client.${clientName}`;
const ticketFile = `${port}.ticket`;
const client: Client | undefined = existsSync(clientFile)
  ? JSON.parse(readFileSync(clientFile, 'utf8'))
  : undefined;

function say(object: object): void {
  console.log(JSON.stringify(object));
}
function fail(data: string): never {
  say({ data: `${data}\n`, generic: 1, severity: 3 });
  process.exit(1);
}
function put(file: string, content: string | Buffer): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}
function saveClient(value: Client): void {
  put(`${clientFile}.new`, JSON.stringify(value));
  renameSync(`${clientFile}.new`, clientFile);
}
function flags(switches: string, valued = '') {
  const option = (type) => (short) => [short, { type, short }];
  const options = Object.fromEntries([
    ...[...switches].map(option('boolean')),
    ...[...valued].map(option('string')),
  ]);
  const { values, positionals } = parseArgs({ args: rest, options, allowPositionals: true });
  return { ...values, files: positionals } as Record<string, string> & { files: string[] };
}

function localOf(path: string): string | undefined {
  const [from, to] = client.view.findLast(([prefix]) => path.startsWith(prefix)) ?? [];
  return from && join(client.root, to, decodeURIComponent(path.slice(from.length)));
}
/** A pattern that ends in "...", in depot, client or local syntax, and its range of changelists. */
function select(spec: string) {
  const [, prefix, range] = /^(.*)\.\.\.(.*)$/.exec(spec) ?? fail(`${spec} - the stand-in needs "..."`);
  const isDepot = prefix.startsWith('//') && !prefix.startsWith(`//${clientName}/`);
  if (!isDepot && !client) fail(`Client '${clientName}' unknown - use 'client' command to create it.`);
  const folder = prefix.startsWith('//') ? client?.root : cwd;
  const matches = (path: string) =>
    isDepot ? path.startsWith(prefix) : localOf(path)?.startsWith(`${folder}/`);
  const [last = Infinity, first = 0] = (range.match(/\d+/g) ?? []).map(Number).reverse();
  const changes = depot.changes.filter(({ number, files }) =>
    Object.keys(files).some(
      (path) => matches(path) && number >= first && number <= (range === '#have' ? client.have[path] : last),
    ),
  );
  const latest = new Map(
    changes.flatMap(({ number, files }) =>
      Object.keys(files)
        .filter(matches)
        .map((path) => [path, number]),
    ),
  );
  return {
    prefix,
    changes,
    present: new Map([...latest].filter(([path, number]) => contentOf(path, number))),
  };
}
function contentOf(path: string, number: number): Buffer | null {
  const content = depot.changes[number - 1].files[path];
  return content === null ? null : Buffer.from(content, 'base64');
}

const commands: Record<string, () => void> = {
  info: () =>
    say({ userName: globals['-u'] ?? 'tester', clientRoot: client?.root, clientCwd: cwd, clientHost: 'box' }),
  changes() {
    const { m = 'Infinity', files } = flags('', 'sm');
    for (const { number } of select(files[0]).changes.reverse().slice(0, Number(m)))
      say({ change: String(number) });
  },
  describe() {
    for (const change of flags('s').files) {
      const { user, desc, time, files } = depot.changes[Number(change) - 1];
      const listed = Object.keys(files).map((path, index) => [`depotFile${index}`, path]);
      say({ change, user, desc: `${desc}\n`, time: String(time), ...Object.fromEntries(listed) });
    }
  },
  dirs() {
    const { prefix, present } = select(flags('').files[0].replace(/\*$/, '...'));
    const names = [...present.keys()].flatMap(
      (path) => /^([^/]+)\//.exec(path.slice(prefix.length))?.[1] ?? [],
    );
    for (const name of new Set(names)) say({ dir: prefix + name });
  },
  client() {
    if (flags('i', 'd').d) return rmSync(clientFile);
    const form = readFileSync(0, 'utf8');
    const view = [...form.matchAll(/^\t"(.+)\.\.\." "\/\/[^/]+\/(.*)\.\.\."$/gm)].map(
      ([, from, to]): [string, string] => [from, to],
    );
    saveClient({ have: {}, places: {}, ...client, root: /^Root: (.*)/m.exec(form)[1], view });
  },
  sync() {
    const { f: isForced, files } = flags('fq');
    const { present } = select(files[0]);
    // Like the real server, a sync goes by the files that were sent, and not by what the folder holds.
    for (const [path, place] of Object.entries(client.places))
      if (!present.has(path)) rmSync(join(client.root, place), { force: true });
    for (const [path, number] of present)
      if (isForced || client.have[path] !== number) put(localOf(path), contentOf(path, number));
    const places = [...present.keys()].map((path) => [path, relative(client.root, localOf(path))]);
    saveClient({ ...client, have: Object.fromEntries(present), places: Object.fromEntries(places) });
  },
  clean() {
    flags('ed');
    for (const [path, number] of Object.entries(client.have)) put(localOf(path), contentOf(path, number));
  },
  where() {
    const [[from, to]] = client.view;
    say({ depotFile: `/${join(from, relative(join(client.root, to), cwd), '...')}` });
  },
  print() {
    const { o: target, files } = flags('q', 'o');
    const { prefix, present } = select(files[0]);
    for (const [path, number] of present)
      put(target.replace('...', decodeURIComponent(path.slice(prefix.length))), contentOf(path, number));
  },
  fstat() {
    for (const path of select(`${flags('').files[0]}#have`).present.keys())
      say({ depotFile: path, clientFile: localOf(path), haveRev: '1' });
  },
  reconcile() {
    flags('na');
    const had = new Set(Object.keys(client.have).map(localOf));
    for (const entry of readdirSync(cwd, { recursive: true, withFileTypes: true })) {
      const file = join(entry.parentPath, entry.name);
      // These files are left out, as if a P4IGNORE listed them.
      if (!entry.isDirectory() && !had.has(file) && !/\.(o|p4config)$/.test(file))
        say({ clientFile: file, action: 'add' });
    }
  },
};

if (command === 'login') {
  if (readFileSync(0, 'utf8') !== `${depot.password}\n`) {
    console.error('Password invalid.');
    process.exit(1);
  }
  put(ticketFile, '');
} else if (!('-ztag' in globals && '-Mj' in globals && command in commands)) {
  fail(`Unknown command.  Try 'p4 help' for info.`);
} else if (depot.password !== undefined && command !== 'info' && !existsSync(ticketFile)) {
  fail('Perforce password (P4PASSWD) invalid or unset.');
} else {
  commands[command]();
}
